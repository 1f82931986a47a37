/**
 * Outlines the part of the pattern that the test under the cursor turns on. VS Code itself asks for
 * highlights only with the cursor on a word.
 */

import * as vscode from "vscode";
import { type DocumentHighlight, DocumentHighlightKind } from "vscode-languageclient";
import { debounced } from "./debounce";
import { toEditor, toProtocol } from "./ranges";
import type { Connection } from "./server/connection";
import { isServed } from "./server/served";

export function markParts(connection: Connection): vscode.Disposable {
  const outline = vscode.window.createTextEditorDecorationType({
    outline: "1px solid",
    outlineColor: new vscode.ThemeColor("faxp.part"),
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
  let pending = new vscode.CancellationTokenSource();

  async function mark(editor: vscode.TextEditor, token: vscode.CancellationToken) {
    const params = {
      textDocument: { uri: editor.document.uri.toString() },
      position: toProtocol(editor.selection).start,
    };
    const found = await connection
      .request<DocumentHighlight[] | null>("textDocument/documentHighlight", params, token)
      .catch(() => null);
    const parts = (found ?? []).filter(({ kind }) => kind === DocumentHighlightKind.Read);
    if (!token.isCancellationRequested) {
      editor.setDecorations(
        outline,
        parts.map(({ range }) => toEditor(range)),
      );
    }
  }

  const markSoon = debounced(100, () => {
    const editor = vscode.window.activeTextEditor;
    pending = new vscode.CancellationTokenSource();
    if (editor && isServed(editor.document) && connection.isRunning) {
      void mark(editor, pending.token);
    }
  });

  function refresh() {
    pending.cancel();
    markSoon();
  }

  return vscode.Disposable.from(
    outline,
    vscode.window.onDidChangeTextEditorSelection(refresh),
    vscode.workspace.onDidChangeTextDocument(({ document }) => isServed(document) && refresh()),
  );
}

/** What the two panels share: their page, and following a stretch of a file through edits. */

import * as vscode from "vscode";
import type { Edit } from "./protocol";
import { toEditor } from "./ranges";

/** Offsets in a file. */
export interface Stretch {
  start: number;
  end: number;
}

export function createView(root: vscode.Uri, title: string, script: string): vscode.WebviewPanel {
  const asset = (...path: string[]) => vscode.Uri.joinPath(root, ...path);
  const view = vscode.window.createWebviewPanel(
    `faxp.${script}`,
    title,
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    {
      enableScripts: true,
      retainContextWhenHidden: true,
      localResourceRoots: [asset("dist"), asset("media")],
    },
  );
  const { webview } = view;
  const address = (...path: string[]) => webview.asWebviewUri(asset(...path)).toString();
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource}`;
  webview.html = `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link rel="stylesheet" href="${address("media", "panel.css")}"></head>
    <body><main></main><script src="${address("dist", `${script}.js`)}"></script></body></html>`;
  view.iconPath = asset("media", "icon.png");
  return view;
}

/** Hides the hover, which would stay on top of the panel. Older versions lack the command. */
export async function hideHover(): Promise<void> {
  await vscode.commands.executeCommand("editor.action.hideHover").then(undefined, () => undefined);
}

/** Moves a stretch's ends so that it covers the same text after the changes. */
export function follow(
  stretch: Stretch,
  changes: readonly vscode.TextDocumentContentChangeEvent[],
): void {
  const lastFirst = [...changes].sort((a, b) => b.rangeOffset - a.rangeOffset);
  for (const { rangeOffset, rangeLength, text } of lastFirst) {
    const changedTo = rangeOffset + rangeLength;
    const growth = text.length - rangeLength;
    if (changedTo <= stretch.start) {
      stretch.start += growth;
      stretch.end += growth;
    } else if (rangeOffset < stretch.end) {
      stretch.start = Math.min(stretch.start, rangeOffset);
      stretch.end = Math.max(stretch.end, changedTo) + growth;
    }
  }
}

export function open(uri: string): Thenable<vscode.TextDocument> {
  return vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
}

export function offsets(document: vscode.TextDocument, range: vscode.Range): Stretch {
  return { start: document.offsetAt(range.start), end: document.offsetAt(range.end) };
}

export function rangeOf(document: vscode.TextDocument, { start, end }: Stretch): vscode.Range {
  return new vscode.Range(document.positionAt(start), document.positionAt(end));
}

export async function apply(uri: string, edits: Edit[]): Promise<void> {
  const edit = new vscode.WorkspaceEdit();
  for (const { range, newText } of edits) {
    edit.replace(vscode.Uri.parse(uri), toEditor(range), newText);
  }
  await vscode.workspace.applyEdit(edit);
}

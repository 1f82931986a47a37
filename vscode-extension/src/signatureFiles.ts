/** Colours `.rules` files of signatures, but only those that no other extension has claimed. */

import * as vscode from "vscode";

const SIGNATURE = /^[# \t]*(?:alert|drop|pass|reject|block)[ \t]+\w+[^\n(]{0,2000}\(/m;
const FIRST_LINES = new vscode.Range(0, 0, 300, 0);

export function colourSignatures(): vscode.Disposable {
  const seen = new Set<string>(); // A user who goes back to plain text is left there.

  function claim(document: vscode.TextDocument) {
    const name = document.uri.toString();
    if (document.languageId !== "plaintext" || !document.fileName.endsWith(".rules")) return;
    if (!seen.has(name) && SIGNATURE.test(document.getText(FIRST_LINES))) {
      seen.add(name);
      void vscode.languages.setTextDocumentLanguage(document, "faxp-signatures");
    }
  }

  vscode.workspace.textDocuments.forEach(claim);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(claim),
    vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
      for (const { input } of closed) {
        if (input instanceof vscode.TabInputText) seen.delete(input.uri.toString());
      }
    }),
  );
}

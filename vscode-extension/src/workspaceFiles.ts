import * as vscode from "vscode";

const MOST_FILES = 200;

/** Opens the workspace's `.faxp` files out of sight: the server knows only open files. */
export async function openRuleFiles(): Promise<vscode.TextDocument[]> {
  const uris = await vscode.workspace.findFiles("**/*.faxp", "**/node_modules/**", MOST_FILES);
  const opened = await Promise.allSettled(
    uris.map((uri) => vscode.workspace.openTextDocument(uri)),
  );
  return opened.flatMap((each) => (each.status === "fulfilled" ? [each.value] : []));
}

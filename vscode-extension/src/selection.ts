/** Explain Selection…: which text, against which rule. */

import * as vscode from "vscode";
import { asLabel } from "./labels";
import type { ExplainRequest, RuleChoice } from "./protocol";
import { toProtocol } from "./ranges";
import type { Connection } from "./server/connection";
import { openRuleFiles } from "./workspaceFiles";

/** Asks for the rule to explain the selection against. With none, the test under the cursor is meant. */
export async function askWhatToExplain(
  connection: Connection,
): Promise<ExplainRequest | undefined> {
  const editor = vscode.window.activeTextEditor;
  if (!editor) {
    throw new Error("Select some text in an editor first.");
  }
  const request = { uri: editor.document.uri.toString(), range: toProtocol(editor.selection) };
  if (editor.selection.isEmpty) {
    return request;
  }
  await openRuleFiles();
  const params = { textDocument: { uri: request.uri } };
  const rules = await connection.request<RuleChoice[]>("faxp/rules", params);
  if (!rules.length) {
    throw new Error("There is no rule to explain it against. Open a file that has one.");
  }
  const items = rules.map((rule) => ({
    rule,
    label: asLabel(rule.name),
    description: asLabel(vscode.workspace.asRelativePath(vscode.Uri.parse(rule.uri))),
    detail: asLabel(rule.pattern),
  }));
  const options = { placeHolder: "Explain the selection against…", matchOnDetail: true };
  const rule = (await vscode.window.showQuickPick(items, options))?.rule;
  return rule && { ...request, rule: rule.name, ruleUri: rule.uri, ruleLine: rule.line };
}

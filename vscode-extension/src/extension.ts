/** Puts the features together. The logic is the server's. */

import { readFileSync } from "node:fs";
import * as vscode from "vscode";
import { showHeat } from "./heatMap";
import { Panel } from "./panel";
import { markParts } from "./partMark";
import { askWhatToExplain } from "./selection";
import { Connection } from "./server/connection";
import { LANGUAGE_IDS, SETTINGS_FILES, needsTheServer, servedHasChanged } from "./server/served";
import { colourSignatures } from "./signatureFiles";
import { showTests } from "./testExplorer";
import { TrialPanel } from "./trialPanel";

let stop: (() => Promise<void>) | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const connection: Connection = new Connection(context, (request) => panel.show(request));
  const panel = new Panel(context.extensionUri, connection);
  const trials = new TrialPanel(context.extensionUri, connection);
  stop = () => connection.stop();
  void vscode.commands.executeCommand("setContext", "faxp.languages", LANGUAGE_IDS);

  const commands: Record<string, () => unknown> = {
    async explainSelection() {
      const request = await askWhatToExplain(connection);
      if (request) await panel.show(request);
    },
    async openExample() {
      const content = readFileSync(context.asAbsolutePath("dist/example.faxp"), "utf8");
      const example = await vscode.workspace.openTextDocument({ language: "faxp", content });
      await vscode.window.showTextDocument(example);
    },
    installServer: () => connection.install(),
    restartServer: () => connection.restart(),
    showLog: () => connection.showLog(),
  };

  function startFor(document: vscode.TextDocument) {
    if (!connection.isRunning && needsTheServer(document)) void connection.start();
  }

  async function readSettings() {
    if (!(await servedHasChanged())) return;
    if (connection.isRunning) await connection.restart();
    else vscode.workspace.textDocuments.forEach(startFor);
  }
  const settings = vscode.workspace.createFileSystemWatcher(SETTINGS_FILES);

  context.subscriptions.push(
    panel,
    trials,
    colourSignatures(),
    vscode.commands.registerCommand("faxp.tryString", trials.show.bind(trials)),
    showHeat(connection),
    markParts(connection),
    showTests(connection),
    ...Object.entries(commands).map(([name, run]) =>
      vscode.commands.registerCommand(`faxp.${name}`, run),
    ),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidSaveTextDocument(startFor),
    settings,
    settings.onDidCreate(readSettings),
    settings.onDidChange(readSettings),
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration("faxp.server.path") && connection.restart(),
    ),
  );
  void servedHasChanged().finally(() => vscode.workspace.textDocuments.forEach(startFor));
}

export async function deactivate(): Promise<void> {
  await stop?.();
}

/** The tests of `.faxp` files and of open files, in the Testing view. */

import * as vscode from "vscode";
import { debounced } from "./debounce";
import { asLabel } from "./labels";
import type { Range, Test, TestedRule } from "./protocol";
import { toEditor } from "./ranges";
import type { Connection } from "./server/connection";
import { isServed } from "./server/served";
import { openRuleFiles } from "./workspaceFiles";

type ItemsWithTests = [vscode.TestItem, Test][];

const lineage = (item: vscode.TestItem): vscode.TestItem[] =>
  item.parent ? [item, ...lineage(item.parent)] : [item];

export function showTests(connection: Connection): vscode.Disposable {
  const controller = vscode.tests.createTestController("faxp", "faxp");

  /** Brings a file's items up to date. */
  async function load(uri: vscode.Uri, run: boolean, token?: vscode.CancellationToken) {
    await vscode.workspace.openTextDocument(uri);
    const params = { textDocument: { uri: uri.toString() }, run };
    const rules = await connection.request<TestedRule[]>("faxp/tests", params, token);
    const loaded: ItemsWithTests = [];
    if (!rules.length) {
      controller.items.delete(uri.toString());
      return loaded;
    }
    const file =
      controller.items.get(uri.toString()) ??
      controller.createTestItem(uri.toString(), asLabel(vscode.workspace.asRelativePath(uri)), uri);
    controller.items.add(file);
    for (const [item, rule] of place(file, rules)) {
      loaded.push(...place(item, rule.tests));
    }
    return loaded;
  }

  /** Sets an item's children. One that is still there keeps its identity, and so its result. */
  function place<Entry extends { name: string; range: Range }>(
    parent: vscode.TestItem,
    entries: Entry[],
  ) {
    const seen = new Map<string, number>();
    const placed = entries.map((entry): [vscode.TestItem, Entry] => {
      seen.set(entry.name, (seen.get(entry.name) ?? 0) + 1);
      const id = `${entry.name} ${seen.get(entry.name)}`;
      const item =
        parent.children.get(id) ?? controller.createTestItem(id, asLabel(entry.name), parent.uri);
      item.range = toEditor(entry.range);
      return [item, entry];
    });
    parent.children.replace(placed.map(([item]) => item));
    return placed;
  }

  async function runTests(request: vscode.TestRunRequest, token: vscode.CancellationToken) {
    const run = controller.createTestRun(request);
    const chosen = request.include ?? [...controller.items].map(([, item]) => item);
    const isWanted = (item: vscode.TestItem) =>
      lineage(item).some((each) => chosen.includes(each)) &&
      !lineage(item).some((each) => request.exclude?.includes(each));
    for (const file of new Set(chosen.flatMap((item) => lineage(item).slice(-1)))) {
      if (!file.uri) continue;
      try {
        for (const [item, test] of await load(file.uri, true, token)) {
          if (isWanted(item)) record(run, item, test);
        }
      } catch (error) {
        if (!token.isCancellationRequested)
          run.errored(file, new vscode.TestMessage(String(error)));
      }
    }
    run.end();
  }

  const stale = new Set<vscode.TextDocument>();
  const loadSoon = debounced(300, () => {
    for (const document of stale) {
      if (!document.isClosed) load(document.uri, false).catch(() => undefined);
    }
    stale.clear();
  });

  function refresh(document: vscode.TextDocument) {
    if (connection.isRunning && isServed(document)) {
      stale.add(document);
      loadSoon();
    }
  }

  /** Drops a file's tests, or those of all files in a folder: only the folder is reported. */
  function forget(uri: vscode.Uri) {
    for (const [id] of [...controller.items]) {
      if (`${id}/`.startsWith(`${uri.toString()}/`)) controller.items.delete(id);
    }
  }

  controller.resolveHandler = async () => (await openRuleFiles()).forEach(refresh);
  controller.refreshHandler = () => controller.resolveHandler?.(undefined);
  controller.createRunProfile("Check", vscode.TestRunProfileKind.Run, runTests, true);
  const watcher = vscode.workspace.createFileSystemWatcher("**/*", true, true, false);
  return vscode.Disposable.from(
    controller,
    watcher,
    watcher.onDidDelete(forget),
    vscode.workspace.onDidChangeWorkspaceFolders(({ removed }) =>
      removed.forEach(({ uri }) => forget(uri)),
    ),
    connection.onDidStart(() => vscode.workspace.textDocuments.forEach(refresh)),
    vscode.workspace.onDidOpenTextDocument(refresh),
    vscode.workspace.onDidChangeTextDocument(({ document }) => refresh(document)),
    vscode.workspace.onDidCloseTextDocument(
      ({ isUntitled, uri }) => isUntitled && controller.items.delete(uri.toString()),
    ),
  );
}

function record(run: vscode.TestRun, item: vscode.TestItem, test: Test): void {
  const message = new vscode.TestMessage(test.message ?? "");
  if (item.uri) message.location = new vscode.Location(item.uri, toEditor(test.range));
  const lines = [`${test.outcome}: ${test.name}`, ...(test.message?.split("\n") ?? []), ""];
  run.appendOutput(lines.join("\r\n"), undefined, item);
  if (test.outcome === "passed") run.passed(item);
  else if (test.outcome === "failed") run.failed(item, message);
  else run.errored(item, message);
}

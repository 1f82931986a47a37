/** Shades each character of the visible test strings by its weight. */

import * as vscode from "vscode";
import { debounced } from "./debounce";
import { type Highlight, STEPS, stepOf } from "./protocol";
import { toEditor, toProtocol } from "./ranges";
import type { Connection } from "./server/connection";
import { isServed } from "./server/served";

const TOKEN_COLOURS = 3;
const GAP = "gap"; // Where something is missing.
const MARGIN_LINES = 30; // So that a little scrolling shows no bare strings.

const numbered = (name: string, count: number) =>
  Array.from({ length: count }, (_, index) => `${name}${index + 1}`);

function colourOf({ range, weight, matches, token, step, passed }: Highlight): string {
  if (token !== undefined && matches) return `token${(token % TOKEN_COLOURS) + 1}`;
  const isRightlyRejected = passed && !matches;
  if (toEditor(range).isEmpty) return isRightlyRejected ? "" : GAP;
  return isRightlyRejected ? "passed" : `${matches ? "match" : "reject"}${step ?? stepOf(weight)}`;
}

function decoration(colour: string): vscode.TextEditorDecorationType {
  return vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor(`faxp.${colour}`),
    // A string's own colour is often as orange as the shade.
    color: new vscode.ThemeColor("editor.foreground"),
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
}

export function showHeat(connection: Connection): vscode.Disposable {
  const colours = [
    ...numbered("match", STEPS),
    ...numbered("reject", STEPS),
    ...numbered("token", TOKEN_COLOURS),
    "passed",
  ];
  const decorations = new Map(colours.map((colour) => [colour, decoration(colour)]));
  const bar = { borderWidth: "0 0 0 3px", borderStyle: "solid" };
  const borderColor = new vscode.ThemeColor(`faxp.reject${STEPS}`);
  decorations.set(GAP, vscode.window.createTextEditorDecorationType({ ...bar, borderColor }));
  let pending = new vscode.CancellationTokenSource();

  async function shade(editor: vscode.TextEditor, token: vscode.CancellationToken) {
    const { document, visibleRanges } = editor;
    const settings = vscode.workspace.getConfiguration("faxp");
    const isOn = settings.get("heatMap", true);
    const first = Math.max((visibleRanges[0]?.start.line ?? 0) - MARGIN_LINES, 0);
    const last = (visibleRanges.at(-1)?.end.line ?? 0) + MARGIN_LINES;
    const params = {
      textDocument: { uri: document.uri.toString() },
      range: toProtocol(new vscode.Range(first, 0, last, 0)),
      weights: settings.get("weights", "cause"),
    };
    const found =
      isOn && connection.isRunning
        ? await connection.request<Highlight[]>("faxp/highlights", params, token).catch(() => [])
        : [];
    if (token.isCancellationRequested) return;
    for (const [colour, type] of decorations) {
      const ranges = found.filter((each) => colourOf(each) === colour).map((each) => each.range);
      editor.setDecorations(type, ranges.map(toEditor));
    }
  }

  const shadeSoon = debounced(60, () => {
    pending = new vscode.CancellationTokenSource();
    for (const editor of vscode.window.visibleTextEditors) {
      if (isServed(editor.document)) void shade(editor, pending.token);
    }
  });

  function refresh() {
    pending.cancel();
    shadeSoon();
  }

  return vscode.Disposable.from(
    ...decorations.values(),
    connection.onDidStart(refresh),
    connection.onDidCheck(refresh),
    vscode.window.onDidChangeVisibleTextEditors(refresh),
    vscode.workspace.onDidOpenTextDocument((document) => isServed(document) && refresh()),
    vscode.window.onDidChangeTextEditorVisibleRanges(
      ({ textEditor }) => isServed(textEditor.document) && refresh(),
    ),
    vscode.workspace.onDidChangeTextDocument(({ document }) => isServed(document) && refresh()),
    vscode.workspace.onDidChangeConfiguration((e) => e.affectsConfiguration("faxp") && refresh()),
  );
}

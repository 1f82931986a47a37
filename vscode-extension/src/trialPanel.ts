/** The side in the extension of the panel that tries strings. It follows the pattern through edits. */

import * as vscode from "vscode";
import { debounced } from "./debounce";
import type { Range, Trial, TrialSettings } from "./protocol";
import { toEditor, toProtocol } from "./ranges";
import type { Connection } from "./server/connection";
import { isServed } from "./server/served";
import { type Stretch, apply, createView, follow, hideHover, offsets, open, rangeOf } from "./views";
import type { FromTrial, ToTrial } from "./webview/messages";

interface Subject extends Stretch {
  uri: string;
  language?: string; // Set if the selected text itself is the pattern.
  settings?: TrialSettings;
  current?: Trial; // Dropped at each edit, so that no stale one is applied.
}

export class TrialPanel implements vscode.Disposable {
  private view?: vscode.WebviewPanel;
  private subject?: Subject;
  private pending = new vscode.CancellationTokenSource();
  private readonly updateSoon = debounced(80, () => this.update());
  private readonly listener = vscode.workspace.onDidChangeTextDocument((event) => {
    if (event.document.uri.toString() === this.subject?.uri && event.contentChanges.length) {
      follow(this.subject, event.contentChanges);
      this.outdate();
    }
  });

  constructor(
    private readonly root: vscode.Uri,
    private readonly connection: Connection,
  ) {}

  /** Opens the panel on the pattern at `place`, or else the selected one, or the cursor's. */
  async show(place?: { uri: unknown; range?: Range }): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    await hideHover();
    if (typeof place?.uri === "string" && place.range) {
      const document = await open(place.uri);
      this.subject = { uri: place.uri, ...offsets(document, toEditor(place.range)) };
    } else if (editor) {
      const { document, selection } = editor;
      const language = selection.isEmpty ? undefined : document.languageId;
      this.subject = { uri: document.uri.toString(), language, ...offsets(document, selection) };
    } else {
      throw new Error("Put the cursor on a pattern first, or select one.");
    }
    if (this.view) await this.start();
    this.view ??= this.createView();
    this.view.reveal(undefined, false);
  }

  dispose(): void {
    this.listener.dispose();
    this.view?.dispose();
  }

  private createView(): vscode.WebviewPanel {
    const view = createView(this.root, "Try a String", "trial");
    view.webview.onDidReceiveMessage((message: FromTrial) => this.handle(message));
    view.onDidDispose(() => {
      this.pending.cancel();
      this.view = this.subject = undefined;
    });
    return view;
  }

  private start(): Promise<void> {
    return this.send({ start: { isSelection: this.subject?.language !== undefined } });
  }

  private async send(message: ToTrial): Promise<void> {
    await this.view?.webview.postMessage(message);
  }

  private async handle(message: FromTrial): Promise<void> {
    const subject = this.subject;
    if (!subject) return;
    if (message.kind === "ready") return this.start();
    if (message.kind === "try") {
      subject.settings = message.settings;
      return this.outdate();
    }
    const line = subject.current?.lines?.find((each) => each.line === message.line);
    const edits =
      message.kind === "keep" ? line?.keep?.[message.as] : line?.repairs?.[message.index]?.edits;
    await apply(subject.uri, edits ?? []);
  }

  private outdate(): void {
    if (this.subject) this.subject.current = undefined;
    this.pending.cancel();
    this.updateSoon();
  }

  private async update(): Promise<void> {
    const { token } = (this.pending = new vscode.CancellationTokenSource());
    const subject = this.subject;
    if (!subject?.settings) return;
    try {
      const document = await open(subject.uri);
      const params = {
        ...subject.settings,
        language: subject.language,
        textDocument: { uri: subject.uri },
        range: toProtocol(rangeOf(document, subject)),
        fileText: isServed(document) ? undefined : document.getText(),
      };
      const trial = await this.connection.request<Trial>("faxp/try", params, token);
      if (token.isCancellationRequested) return;
      Object.assign(subject, offsets(document, toEditor(trial.anchor)), { current: trial });
      await this.send({ trial });
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      if (!token.isCancellationRequested) await this.send({ error: reason });
    }
  }
}

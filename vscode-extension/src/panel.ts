/** The Explain panel's side in the extension. It follows its string through edits. */

import * as vscode from "vscode";
import { debounced } from "./debounce";
import { type ExplainRequest, type Explanation, PAGE } from "./protocol";
import { toEditor, toProtocol } from "./ranges";
import type { Connection } from "./server/connection";
import { isServed } from "./server/served";
import { type Stretch, apply, createView, follow, hideHover, offsets, open, rangeOf } from "./views";
import type { FromView, ToView } from "./webview/messages";

interface Subject extends Stretch {
  request: ExplainRequest;
  current?: Explanation; // Dropped at each edit, so that no stale fix is applied.
}

export class Panel implements vscode.Disposable {
  private view?: vscode.WebviewPanel;
  private subject?: Subject;
  private pending = new vscode.CancellationTokenSource();
  private readonly updateSoon = debounced(150, () => this.update());
  private readonly listeners = vscode.Disposable.from(
    vscode.workspace.onDidChangeTextDocument((event) => this.follow(event)),
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration("faxp") && this.updateSoon(),
    ),
  );

  constructor(
    private readonly root: vscode.Uri,
    private readonly connection: Connection,
  ) {}

  async show(request: ExplainRequest): Promise<void> {
    await hideHover();
    const document = await open(request.uri);
    this.subject = { request, ...offsets(document, toEditor(request.range)) };
    this.view ??= this.createView();
    this.view.reveal(undefined, true);
    await this.update();
  }

  dispose(): void {
    this.listeners.dispose();
    this.view?.dispose();
  }

  private createView(): vscode.WebviewPanel {
    const view = createView(this.root, "Explain", "explanation");
    view.webview.onDidReceiveMessage((message: FromView) => this.handle(message));
    view.onDidDispose(() => (this.view = this.subject = undefined));
    return view;
  }

  private async handle(message: FromView): Promise<void> {
    const subject = this.subject;
    if (subject && "index" in message) {
      await apply(subject.request.uri, editsOf(subject.current, message.kind, message.index));
      return;
    }
    if (subject && message.kind === "wildcard") {
      subject.request = { ...subject.request, wildcard: message.wildcard, offset: 0 };
    } else if (subject && message.kind === "page") {
      subject.request = { ...subject.request, offset: message.offset };
    }
    await this.update();
  }

  private follow({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    const subject = this.subject;
    const uri = document.uri.toString();
    if (!subject || !contentChanges.length) return;
    if (uri === subject.request.uri) follow(subject, contentChanges);
    if (uri === subject.request.uri || uri === subject.request.ruleUri) {
      subject.current = undefined;
      subject.request = { ...subject.request, offset: 0 };
      this.pending.cancel();
      this.updateSoon();
    }
  }

  private async update(): Promise<void> {
    this.pending.cancel();
    const { token } = (this.pending = new vscode.CancellationTokenSource());
    const subject = this.subject;
    if (!subject) return;
    let message: ToView;
    try {
      const { uri, ruleUri, offset = 0 } = subject.request;
      const [document] = await Promise.all([open(uri), open(ruleUri ?? uri)]);
      const range = rangeOf(document, subject);
      const argument = {
        ...subject.request,
        ...{ range: toProtocol(range), show: false, details: true, limit: PAGE },
        text: isServed(document) ? undefined : document.getText(),
      };
      const params = { command: "faxp.explain", arguments: [argument] };
      const method = "workspace/executeCommand";
      const explanation = await this.connection.request<Explanation>(method, params, token);
      if (token.isCancellationRequested) return;
      Object.assign(subject, offsets(document, toEditor(explanation.details.range)));
      subject.current = explanation;
      message = { explanation, offset };
    } catch (error) {
      message = { error: error instanceof Error ? error.message : String(error) };
    }
    if (!token.isCancellationRequested) await this.view?.webview.postMessage(message);
  }
}

function editsOf(explanation: Explanation | undefined, kind: "fix" | "repair", index: number) {
  const details = explanation?.details;
  if (kind === "repair") return details?.repairs?.[index]?.edits ?? [];
  const newText = details?.fixes?.[index]?.newText;
  return details && typeof newText === "string" ? [{ range: details.range, newText }] : [];
}

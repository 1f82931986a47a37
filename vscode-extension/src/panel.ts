/** The Explain panel's side in the extension. It follows its string through edits. */

import * as vscode from "vscode";
import { debounced } from "./debounce";
import { type ExplainRequest, type Explanation, PAGE } from "./protocol";
import { toEditor, toProtocol } from "./ranges";
import { type Connection, isServed } from "./server/connection";
import type { FromView, ToView } from "./webview/messages";

interface Subject {
  request: ExplainRequest;
  // Offsets in the file.
  start: number;
  end: number;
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
    const asset = (...path: string[]) => vscode.Uri.joinPath(this.root, ...path);
    const view = vscode.window.createWebviewPanel(
      "faxp.explanation",
      "Explain",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [asset("dist"), asset("media")] },
    );
    const { webview } = view;
    const address = (...path: string[]) => webview.asWebviewUri(asset(...path)).toString();
    const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource}`;
    webview.html = `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <link rel="stylesheet" href="${address("media", "panel.css")}"></head>
      <body><main></main><script src="${address("dist", "webview.js")}"></script></body></html>`;
    view.iconPath = asset("media", "icon.png");
    webview.onDidReceiveMessage((message: FromView) => this.handle(message));
    view.onDidDispose(() => (this.view = this.subject = undefined));
    return view;
  }

  private async handle(message: FromView): Promise<void> {
    const subject = this.subject;
    if (subject && "index" in message) {
      const edit = new vscode.WorkspaceEdit();
      for (const { range, newText } of editsOf(subject.current, message.kind, message.index)) {
        edit.replace(vscode.Uri.parse(subject.request.uri), toEditor(range), newText);
      }
      await vscode.workspace.applyEdit(edit);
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
    const lastFirst = [...contentChanges].sort((a, b) => b.rangeOffset - a.rangeOffset);
    for (const { rangeOffset, rangeLength, text } of uri === subject.request.uri ? lastFirst : []) {
      const changedTo = rangeOffset + rangeLength;
      const growth = text.length - rangeLength;
      if (changedTo <= subject.start) {
        subject.start += growth;
        subject.end += growth;
      } else if (rangeOffset < subject.end) {
        subject.start = Math.min(subject.start, rangeOffset);
        subject.end = Math.max(subject.end, changedTo) + growth;
      }
    }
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
      const range = new vscode.Range(
        document.positionAt(subject.start),
        document.positionAt(subject.end),
      );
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

function open(uri: string): Thenable<vscode.TextDocument> {
  return vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
}

function offsets(document: vscode.TextDocument, range: vscode.Range) {
  return { start: document.offsetAt(range.start), end: document.offsetAt(range.end) };
}

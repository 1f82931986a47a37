/** Finding, starting and restarting the server. */

import * as vscode from "vscode";
import { LanguageClient, type LanguageClientOptions, State } from "vscode-languageclient/node";
import type { ExplainRequest } from "../protocol";
import { Environment } from "./environment";
import { fromSetting, onPath } from "./locate";
import { machine } from "./machine";
import { served } from "./served";

export class Connection {
  private readonly log = vscode.window.createOutputChannel("faxp", { log: true });
  private readonly environment: Environment;
  private readonly started = new vscode.EventEmitter<void>();
  private readonly checked = new vscode.EventEmitter<void>();
  // The files that a pattern or a test may come from.
  private readonly imported = vscode.workspace.createFileSystemWatcher(
    "**/{*.py,*.js,*.mjs,*.cjs,*.jsx,*.ts,*.tsx,*.pcap,*.pcapng,*.cap,pyproject.toml,faxp.toml}",
  );
  private client?: LanguageClient;
  private settled?: Promise<void>; // Starts and stops take turns.

  readonly onDidStart = this.started.event;
  /** The server has checked a visible file anew, perhaps because its imports changed. */
  readonly onDidCheck = this.checked.event;

  constructor(
    context: vscode.ExtensionContext,
    private readonly show: (request: ExplainRequest) => Promise<void>,
  ) {
    this.environment = new Environment(context, this.log);
  }

  get isRunning(): boolean {
    return this.client?.isRunning() ?? false;
  }

  /** Starts the server. It tries only once, so that a missing server is reported once. */
  start(): Promise<void> {
    return this.settled ?? this.restart();
  }

  restart(first?: () => Promise<void>): Promise<void> {
    this.settled = (this.settled ?? Promise.resolve())
      .then(() => this.stop())
      .then(first)
      .then(() => this.launch())
      .catch((error: unknown) => void this.showError(error));
    return this.settled;
  }

  install(): Promise<void> {
    return this.restart(() => this.environment.install());
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => this.log.warn(String(error)));
  }

  showLog(): void {
    this.log.show();
  }

  async request<Result>(method: string, params: object, token?: vscode.CancellationToken) {
    await this.start();
    if (!this.client?.isRunning()) {
      throw new Error('The server is not running. Run "faxp: Restart the Server".');
    }
    return token
      ? this.client.sendRequest<Result>(method, params, token)
      : this.client.sendRequest<Result>(method, params);
  }

  private async launch(): Promise<void> {
    const command = this.findServer();
    if (!command) {
      void this.offerToInstall();
      return;
    }
    this.log.info(`Starting ${command}`);
    const server = { command, args: ["--stdio"], options: { cwd: machine.home } };
    const client = (this.client = new LanguageClient("faxp", "faxp", server, this.options()));
    client.registerFeature({
      // So that a hover links to the panel.
      fillClientCapabilities: (offered) => (offered.experimental = { faxpPanel: true }),
      initialize: () => undefined,
      getState: () => ({ kind: "static" }),
      clear: () => undefined,
    });
    client.onDidChangeState(({ newState }) => {
      // Later, so that the client has told the server of the open files.
      if (newState === State.Running) void client.start().then(() => this.started.fire());
    });
    await client.start();
  }

  private findServer(): string | undefined {
    // VS Code leaves out an untrusted workspace's value: the manifest lists it as restricted.
    const setting = vscode.workspace.getConfiguration("faxp").get("server.path", "").trim();
    if (!setting) {
      return onPath("faxp-ls", machine)[0] ?? this.environment.server;
    }
    const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0] : undefined;
    const found = fromSetting(setting, machine, folder?.uri.fsPath);
    if (!found) {
      throw new Error("The setting faxp.server.path names no program. Mend it, or clear it.");
    }
    return found;
  }

  private options(): LanguageClientOptions {
    return {
      documentSelector: served(),
      outputChannel: this.log,
      markdown: { supportHtml: true, isTrusted: { enabledCommands: ["faxp.explain", "faxp.tryString"] } },
      initializationOptions: () => vscode.workspace.getConfiguration("faxp"),
      synchronize: { configurationSection: "faxp", fileEvents: this.imported },
      middleware: {
        handleDiagnostics: (uri, diagnostics, next) => {
          next(uri, diagnostics);
          const shown = vscode.window.visibleTextEditors.map(({ document }) => document.uri);
          if (shown.some((each) => each.toString() === uri.toString())) this.checked.fire();
        },
        executeCommand: (command, [request]: ExplainRequest[], next): unknown =>
          request?.show ? this.show(request) : next(command, [request]),
      },
    };
  }

  private async offerToInstall(): Promise<void> {
    const choice = await vscode.window.showInformationMessage(
      "faxp needs its server. Install it into a private Python environment? " +
        "pip will download the libraries that it uses.",
      "Install",
      "Set Its Path",
    );
    if (choice === "Install") {
      await this.install();
    } else if (choice) {
      await vscode.commands.executeCommand("workbench.action.openSettings", "faxp.server.path");
    }
  }

  private async showError(error: unknown): Promise<void> {
    if (!(error instanceof vscode.CancellationError)) {
      const message = error instanceof Error ? error.message : String(error);
      this.log.error(message);
      if (await vscode.window.showErrorMessage(message, "Show Log")) this.showLog();
    }
  }
}

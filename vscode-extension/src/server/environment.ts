/** The extension's own Python environment, with the bundled wheel in it. */

import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { whyPipFailed, whyVenvFailed } from "./installFailure";
import { inEnvironment, isRecentEnough, pythons } from "./locate";
import { machine } from "./machine";

export class Environment {
  private readonly wheel: string;
  private readonly folder: string;
  private readonly stamp: string;

  constructor(
    context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
  ) {
    const dist = context.asAbsolutePath("dist");
    this.wheel = join(dist, readdirSync(dist).find((name) => name.endsWith(".whl")) ?? "");
    this.folder = join(context.globalStorageUri.fsPath, "server");
    this.stamp = join(this.folder, "installed");
  }

  /** The server's path; undefined unless this version of the extension finished installing it. */
  get server(): string | undefined {
    const server = inEnvironment(this.folder, "faxp-ls", machine);
    const isCurrent = existsSync(this.stamp) && readFileSync(this.stamp, "utf8") === this.digest();
    return isCurrent && machine.canRun(server) ? server : undefined;
  }

  async install(): Promise<void> {
    const title = "Installing the faxp server";
    const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
    await vscode.window.withProgress(options, async (progress, token) => {
      const stop = new AbortController();
      token.onCancellationRequested(() => stop.abort());
      const step = async (
        message: string,
        whyItFailed: (output: string) => string,
        python: string,
        ...rest: string[]
      ) => {
        progress.report({ message });
        try {
          this.log.info(await run(python, rest, stop.signal));
        } catch (error) {
          if (stop.signal.aborted) throw new vscode.CancellationError();
          const output = outputOf(error);
          this.log.error(output);
          throw new Error(whyItFailed(output), { cause: error });
        }
      };
      mkdirSync(this.folder, { recursive: true });
      await step(
        "making an environment",
        whyVenvFailed,
        await findPython(),
        ...["-m", "venv", "--clear", this.folder],
      );
      await step(
        "downloading its libraries",
        whyPipFailed,
        inEnvironment(this.folder, "python", machine),
        ...["-m", "pip", "install", "--no-input", "--disable-pip-version-check", this.wheel],
      );
      writeFileSync(this.stamp, this.digest());
    });
  }

  private digest(): string {
    return createHash("sha256").update(readFileSync(this.wheel)).digest("hex");
  }
}

async function findPython(): Promise<string> {
  const probe = ["-c", "import platform; print(platform.python_version())"];
  let tooOld = "";
  for (const python of pythons(machine)) {
    const version = await run(python, probe, AbortSignal.timeout(20_000)).catch(() => "");
    if (isRecentEnough(version)) {
      return python;
    }
    tooOld ||= version;
  }
  const found = tooOld ? `only ${tooOld} is on PATH` : "none is on PATH";
  throw new Error(
    `faxp needs Python 3.11 or later, and ${found}. Install it from python.org or with your ` +
      'package manager, restart VS Code, and run "faxp: Install the Server".',
  );
}

/** What a failed program wrote, or else why it did not run. venv complains on standard output. */
function outputOf(error: unknown): string {
  const { stdout = "", stderr = "" } = error as { stdout?: string; stderr?: string };
  return `${stdout}\n${stderr}`.trim() || String(error);
}

/** Runs Python, and gives its output. `-I` and the folder keep it from importing from the workspace. */
async function run(python: string, rest: string[], signal: AbortSignal): Promise<string> {
  const options = { cwd: machine.home, signal, windowsHide: true, maxBuffer: 1 << 26 };
  return (await promisify(execFile)(python, ["-I", ...rest], options)).stdout.trim();
}

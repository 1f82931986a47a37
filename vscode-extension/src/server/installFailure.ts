/** Why a step of the installation failed, from its error output. Nothing here depends on VS Code. */

const LONGEST_QUOTE = 300;

// pip warns of each retry, and may well succeed afterwards.
const WARNING = /^\s*WARNING:.*$/gm;
const LAST_RETRY = /Retrying \(Retry\(total=0\b/;
const NO_CONNECTION =
  /Max retries exceeded|Read timed out|Connection (?:broken|reset|aborted)|ProxyError|incomplete-download/;
const BAD_CERTIFICATE = /CERTIFICATE_VERIFY_FAILED/;
const NO_SPACE = /No space left on device|Disk quota exceeded|not enough space on the disk/;
const NO_PERMISSION = /Permission denied|Access is denied|Read-only file system|\[WinError 5\]/;
const OTHER_PYTHON = /Package '([^']+)' requires a different Python: (\S+) not in '([^']+)'/;
const NO_RELEASE = /No matching distribution found for ([\w.-]+)/;
const FAILED_BUILD = /(?:Failed building wheel for|Could not build wheels for) ([\w.-]+)/;
const NO_COMPILER =
  /Visual C\+\+ \S+ or greater is required|command '[^']*(?:cc|\+\+|clang)' failed: No such file|can't find Rust compiler|Cargo, the Rust package manager, is not installed|Unknown compiler|invalid active developer path/;

export function whyPipFailed(output: string): string {
  const errors = output.replace(WARNING, "");
  const reason =
    storageFault(errors) ??
    buildFault(errors) ??
    pythonFault(errors) ??
    networkFault(output, errors) ?? // With no network, pip also says that it found no release.
    releaseFault(errors) ??
    lastError(errors);
  return `pip could not install the server. ${reason}`;
}

export function whyVenvFailed(output: string): string {
  const reason = /ensurepip is not\s+available|No module named '?(?:venv|ensurepip)/.test(output)
    ? "On Debian or Ubuntu, install python3-venv."
    : (storageFault(output) ?? lastError(output));
  return `Python could not make an environment. ${reason}`;
}

function storageFault(errors: string): string | undefined {
  if (NO_SPACE.test(errors)) return "The disk is full. Free some space, and try again.";
  // A firewall denies a connection in the same words.
  const denied = linesOf(errors).find((line) => NO_PERMISSION.test(line) && !NO_CONNECTION.test(line));
  return denied && `It lacks permission for a file or folder: ${quoted(denied)}`;
}

function buildFault(errors: string): string | undefined {
  const library = FAILED_BUILD.exec(errors)?.[1];
  const noWheel = `${library ?? "A library"} has no wheel for this platform and Python`;
  if (NO_COMPILER.test(errors)) {
    return `${noWheel}, and building it needs a compiler. Install one, or use another Python.`;
  }
  return library && `${noWheel}, and building it from source failed. The log says why.`;
}

function pythonFault(errors: string): string | undefined {
  const [, library, version, wanted] = OTHER_PYTHON.exec(errors) ?? [];
  if (!wanted) return undefined;
  const fault = wanted.includes("<") ? "does not fit" : "is too old";
  return `Python ${version} ${fault}: ${library} needs ${wanted}. Put such a Python first on PATH.`;
}

function networkFault(output: string, errors: string): string | undefined {
  if (!LAST_RETRY.test(output) && !NO_CONNECTION.test(errors)) return undefined;
  return BAD_CERTIFICATE.test(output)
    ? "It does not trust the package index's certificate. Behind a proxy, set pip's cert option."
    : "It could not reach the package index. Check your network or proxy.";
}

function releaseFault(errors: string): string | undefined {
  const library = NO_RELEASE.exec(errors)?.[1];
  if (!library) return undefined;
  // pip lists the releases that it passed over without saying whose they are.
  const guess = errors.includes("require a different python version")
    ? " This Python may be too old for it."
    : "";
  return `The package index has no wheel of ${library} for this platform and Python.${guess}`;
}

function lastError(errors: string): string {
  const lines = linesOf(errors);
  const last = lines.filter((line) => /^(?:[\w.]*error)\b/i.test(line)).at(-1) ?? lines.at(-1);
  return last ? `It said: ${quoted(last)}` : "It gave no reason.";
}

function linesOf(text: string): string[] {
  return text
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter(Boolean);
}

/** A line as a notification can show it: short, and with nothing that would become a link. */
function quoted(line: string): string {
  const text = line.replace(/^error: /i, "").replaceAll("](", "] (");
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}

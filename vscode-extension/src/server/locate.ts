/** Where programs are, on any system. Nothing here depends on VS Code. */

import { posix, win32 } from "node:path";

export interface Machine {
  isWindows: boolean;
  home: string;
  searchPath: string;
  canRun: (file: string) => boolean;
}

const pathsOf = (machine: Machine) => (machine.isWindows ? win32 : posix);

/** Every copy on PATH. A relative entry is skipped: it could lead into the workspace. */
export function onPath(name: string, machine: Machine): string[] {
  const paths = pathsOf(machine);
  const file = machine.isWindows && !name.endsWith(".exe") ? `${name}.exe` : name;
  return machine.searchPath
    .split(paths.delimiter)
    .map((folder) => folder.replace(/^"(.*)"$/, "$1"))
    .filter((folder) => paths.isAbsolute(folder))
    .map((folder) => paths.join(folder, file))
    .filter(machine.canRun);
}

/** The program that a setting names. `workspace` is given only if it is trusted. */
export function fromSetting(setting: string, machine: Machine, workspace?: string) {
  const paths = pathsOf(machine);
  if (!/[\\/]/.test(setting)) {
    return onPath(setting, machine)[0];
  }
  const written = setting
    .replace(/^~(?=[\\/])/, () => machine.home)
    .replace(/^\$\{workspaceFolder\}/, ".");
  const folder = paths.isAbsolute(written) ? "" : workspace;
  const file = folder === undefined ? undefined : paths.join(folder, written);
  return file && [file, `${file}.exe`].find(machine.canRun);
}

export function inEnvironment(folder: string, name: string, machine: Machine): string {
  return machine.isWindows
    ? win32.join(folder, "Scripts", `${name}.exe`)
    : posix.join(folder, "bin", name);
}

export function pythons(machine: Machine): string[] {
  const versioned = [14, 13, 12, 11].map((minor) => `python3.${minor}`);
  const names = [...(machine.isWindows ? ["py"] : []), "python3", "python", ...versioned];
  return names.flatMap((name) => onPath(name, machine));
}

export function isRecentEnough(version: string): boolean {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  return major > 3 || (major === 3 && minor >= 11);
}

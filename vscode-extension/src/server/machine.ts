import { accessSync, constants, lstatSync, statSync } from "node:fs";
import { homedir } from "node:os";
import type { Machine } from "./locate";

const isWindows = process.platform === "win32";

export const machine: Machine = {
  isWindows,
  home: homedir(),
  searchPath: process.env.PATH ?? "",
  canRun(file) {
    try {
      if (isWindows) {
        return !lstatSync(file).isDirectory(); // The Store's Python is a link that cannot be followed.
      }
      accessSync(file, constants.X_OK);
      return statSync(file).isFile();
    } catch {
      return false;
    }
  },
};

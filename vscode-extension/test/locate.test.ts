import { deepEqual, equal } from "node:assert/strict";
import { test } from "node:test";
import { fromSetting, inEnvironment, isRecentEnough, onPath, pythons } from "../src/server/locate";

function machineWith(isWindows: boolean, searchPath: string, ...files: string[]) {
  const home = isWindows ? "C:\\Users\\é" : "/Users/é";
  return { isWindows, home, searchPath, canRun: (file: string) => files.includes(file) };
}

void test("Windows paths", () => {
  const files = ["C:\\Program Files\\faxp-ls.exe", "C:\\Windows\\py.exe", "C:\\w\\v\\faxp-ls.exe"];
  const machine = machineWith(true, '"C:\\Program Files";C:\\Windows', ...files);
  deepEqual(onPath("faxp-ls", machine), [files[0]]);
  deepEqual(pythons(machine), [files[1]]);
  equal(fromSetting("${workspaceFolder}/v/faxp-ls", machine, "C:\\w"), files[2]);
  equal(inEnvironment("C:\\e", "python", machine), "C:\\e\\Scripts\\python.exe");
});

void test("macOS and Linux paths", () => {
  const machine = machineWith(false, "/a b:/c", "/c/faxp-ls", "/Users/é/faxp-ls");
  equal(fromSetting("faxp-ls", machine), "/c/faxp-ls");
  equal(fromSetting("~/faxp-ls", machine), "/Users/é/faxp-ls");
  equal(fromSetting("/d/faxp-ls", machine), undefined);
  equal(inEnvironment("/e", "python", machine), "/e/bin/python");
});

void test("nothing relative is run without a trusted workspace", () => {
  const machine = machineWith(false, ".::bin", "faxp-ls", "bin/faxp-ls", "/w/bin/faxp-ls");
  deepEqual(onPath("faxp-ls", machine), []);
  equal(fromSetting("bin/faxp-ls", machine), undefined);
  equal(fromSetting("bin/faxp-ls", machine, "/w"), "/w/bin/faxp-ls");
});

void test("Python versions", () => {
  deepEqual(["", "2.7.18", "3.9.2", "3.11.0", "4.0"].filter(isRecentEnough), ["3.11.0", "4.0"]);
});

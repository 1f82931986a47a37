// Fills dist/ with the bundles, the server's wheel, an example and the licences.
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
const bundles = [
  { entryPoints: { extension: "src/extension.ts" }, platform: "node", external: ["vscode"] },
  { entryPoints: ["src/webview/explanation.ts", "src/webview/trial.ts"], platform: "browser" },
];
const libraries = new Set();
for (const bundle of bundles) {
  const options = { ...bundle, bundle: true, minify: true, metafile: true, outdir: "dist" };
  for (const input of Object.keys((await build(options)).metafile.inputs)) {
    libraries.add(/^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? "..");
  }
}
const licences = [...libraries].sort().flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => /^licen[sc]e/i.test(name))
    .map((name) => `${folder === ".." ? "faxp" : folder}\n\n${readFileSync(`${folder}/${name}`)}`),
);
writeFileSync("dist/LICENSES.txt", licences.join("\n\n"));
cpSync("../examples/dates.faxp", "dist/example.faxp");

const python = process.env.PYTHON ?? (process.platform === "win32" ? "python" : "python3");
const wheel = ["-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", "dist", ".."];
if (spawnSync(python, wheel, { stdio: "inherit" }).status !== 0) {
  throw new Error(`${python} could not build the wheel: set PYTHON to Python 3.11 or later`);
}

/** Which files the server is told of. */

import * as vscode from "vscode";
import languages from "../../../server/faxp_ls/formats/languages.json";

const READ = Object.values(languages.read);
export const LANGUAGE_IDS = READ.flatMap((each) => each.vscode.split(" "));
const SUFFIXES = READ.flatMap((each) => each.suffixes.split(" "));
const KNOWN = ["file", "untitled"].flatMap((scheme) => [
  ...LANGUAGE_IDS.map((language) => ({ scheme, language })),
  { scheme, pattern: `**/*{${SUFFIXES.join(",")}}` },
]);
const ANY_FILE = { scheme: "file" };
export const SETTINGS_FILES = "**/{faxp.toml,pyproject.toml}";
const MOST_SETTINGS_FILES = 50;
const PLACES = /^\s*\[\[\s*(?:tool\.faxp\.)?patterns\s*\]\]/m;

// Most files of most languages have no pattern, and are no reason to start the server.
const ALWAYS = /^(?:faxp|python|javascript|typescript)|\.(?:rules|l|lex|lark)$/;
const SIGN = /regex|pattern|preg|grep|\bsed\b|=~|match|split|sub!?\(|%r|@rx|location|rewrite|exclude|<script/i;

let hasPlaces = false;

/** With `[[patterns]]` in the workspace, any file may have patterns. The server knows which. */
export const served = () => (hasPlaces ? [...KNOWN, ANY_FILE] : KNOWN);

export const isServed = (document: vscode.TextDocument) =>
  vscode.languages.match(served(), document) > 0;

export function needsTheServer(document: vscode.TextDocument): boolean {
  const isPlain = ALWAYS.test(document.languageId) || ALWAYS.test(document.fileName);
  return isServed(document) && (hasPlaces || isPlain || SIGN.test(document.getText()));
}

/** Reads the workspace's settings again, and tells whether that changes what is served. */
export async function servedHasChanged(): Promise<boolean> {
  const { findFiles, fs } = vscode.workspace;
  const files = await findFiles(SETTINGS_FILES, "**/node_modules/**", MOST_SETTINGS_FILES);
  const texts = await Promise.allSettled(files.map((file) => fs.readFile(file)));
  const had = hasPlaces;
  hasPlaces = texts.some(
    (each) => each.status === "fulfilled" && PLACES.test(new TextDecoder().decode(each.value)),
  );
  return had !== hasPlaces;
}

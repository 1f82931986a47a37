// Reads a JSON list of files, and prints what eslint-plugin-regexp's rules for possible errors find.
const { readFileSync } = require("fs");
const { Linter } = require("eslint");
const regexp = require("eslint-plugin-regexp");

const rules = Object.fromEntries(
  Object.entries(regexp.rules)
    .filter(([, rule]) => rule.meta.docs.category === "Possible Errors" && !rule.meta.deprecated)
    .map(([name]) => [`regexp/${name}`, "warn"]),
);
const config = { plugins: { regexp }, rules, linterOptions: { noInlineConfig: true } };
const found = JSON.parse(readFileSync(0, "utf8")).flatMap((path) =>
  new Linter()
    .verify(readFileSync(path, "utf8"), config)
    .filter(({ ruleId }) => ruleId?.startsWith("regexp/"))
    .map(({ ruleId, line, message }) => [path, line, ruleId.slice("regexp/".length), message]),
);
console.log(JSON.stringify(found));

// Reads a JSON list of patterns, and prints what recheck says of each.
const { check } = require("recheck");

async function main() {
  const answers = [];
  for (const source of JSON.parse(require("fs").readFileSync(0, "utf8"))) {
    const { status, complexity } = await check(source, "", { timeout: 2000 });
    answers.push(status === "vulnerable" ? complexity.type : status);
  }
  process.stdout.write(JSON.stringify(answers), () => process.exit());
}

main();

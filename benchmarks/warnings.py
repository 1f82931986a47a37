"""Warnings: beside recheck on RegexEval, and beside eslint-plugin-regexp on npm's own code."""

import json
import re
import shutil
import subprocess
from collections import Counter
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

from benchmarks.harness import Options, duration, progress, run_capped, table
from benchmarks.wire import SCRIPTS
from faxp.budget import UNLIMITED
from faxp.warnings import Exponential, Polynomial
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.warning_search import Undecided, growth_of, warnings_of

_PEERS = Path(__file__).with_name("peers")
_NEED = "Skipped: it needs make bench-peers"


def backtracking(options: Options) -> str:
    if not (options.data and (_PEERS / "node_modules").is_dir()):
        return f"{_NEED}, and --data."
    entries = json.loads((options.data / "patterns/regexeval.json").read_text("utf-8"))
    patterns = [entry["expression"] for entry in entries][: options.size(len(entries), 80)]
    started = perf_counter()
    theirs = _peer("recheck.cjs", patterns)
    their_time, started = perf_counter() - started, perf_counter()
    ours = [growth_of(RegexSpec(each), UNLIMITED) for each in progress(patterns, "Growth")]
    our_time = perf_counter() - started
    rewritten = [
        (found := warnings_of(RegexSpec(each), UNLIMITED)) and found.rewritten for each in patterns
    ]
    whole_time = perf_counter() - started

    faults = {at: each for at, each in enumerate(ours) if isinstance(each, Exponential)}
    witnesses = [(patterns[at], w) for at, each in faults.items() if (w := each.attack.witness)]
    tasks = [partial(partial, re.search, *each) for each in witnesses]
    hung = sum(run.seconds >= 1 for run in run_capped("Witnesses", tasks, 1, options.jobs))
    explosive = [at for at, status in enumerate(theirs) if status == "exponential"]
    undecided = [each for each in ours if isinstance(each, Undecided)]
    rows = [
        ("Exponential", len(faults), len(explosive)),
        ("Of those, found by the other too", *[sum(at in faults for at in explosive)] * 2),
        ("Witnesses that keep `re` busy for over 1 s", f"{hung} of {len(witnesses)}", ""),
        ("With a rewrite", sum(map(bool, rewritten)), ""),
        (
            "Polynomial",
            sum(isinstance(g, Polynomial) and g.degree > 1 for g in ours),
            theirs.count("polynomial"),
        ),
        ("Undecided", sum(each.may_explode for each in undecided), theirs.count("unknown")),
        (
            "Not exponential, with the degree undecided",
            sum(not u.may_explode for u in undecided),
            "",
        ),
        ("Time", duration(our_time), duration(their_time)),
        ("Time with rewrites and all other warnings", duration(whole_time), ""),
    ]
    return table((f"{len(patterns)} patterns", "faxp", "recheck 4.5"), rows)


def eslint(options: Options) -> str:
    npm = shutil.which("npm")
    if not (npm and (_PEERS / "node_modules").is_dir()):
        return f"{_NEED}."
    files = sorted(map(str, Path(npm).resolve().parents[1].rglob("*.js")))
    files = [each for each in files if Path(each).is_file()][: options.size(len(files), 100)]
    command = [str(SCRIPTS / "faxp"), "check", "--json", *files]
    checked = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    ours = {(file["path"], d["line"]) for file in checked["files"] for d in file["diagnostics"]}
    theirs = {(rule, path, line) for path, line, rule, _ in _peer("eslint.cjs", files)}
    lines = Counter(rule for rule, _, _ in theirs)
    shared = Counter(rule for rule, *place in theirs if tuple(place) in ours)
    rows: list[tuple[object, ...]] = [(f"`{r}`", lines[r], shared[r]) for r in sorted(lines)]
    rows.append(("Only faxp", 0, len(ours - {(path, line) for _, path, line in theirs})))
    return table(("Rule of eslint-plugin-regexp", "Lines that it marks", "faxp warns there"), rows)


def _peer(script: str, given: list[str]) -> Any:
    command = ["node", str(_PEERS / script)]
    done = subprocess.run(
        command, input=json.dumps(given), capture_output=True, text=True, check=True
    )
    return json.loads(done.stdout)

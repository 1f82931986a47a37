"""Warnings: on real slow patterns, beside recheck, and beside eslint-plugin-regexp."""

import json
import os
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


def slow_patterns(options: Options) -> str:
    """How many of the patterns that maintainers mended for being slow get a warning."""
    if not options.data:
        return "Skipped: it needs --data."
    rows = []
    entries = json.loads((options.data / "fixes/slow.json").read_text("utf-8"))
    specs = [
        RegexSpec(e["pattern"], e["flags"], flavor=e["flavor"], mode=e["mode"]) for e in entries
    ]
    specs = specs[: options.size(len(specs), 6)]
    growths = [growth_of(spec, UNLIMITED) for spec in progress(specs, "Growth")]
    kinds = [
        "Exponential"
        if isinstance(growth, Exponential)
        else "Quadratic"
        if isinstance(growth, Polynomial) and growth.degree == 2
        else "Of a higher degree"
        for growth in growths
    ]
    for kind in dict.fromkeys(sorted(kinds)):
        own = [spec for spec, each in zip(specs, kinds, strict=True) if each == kind]
        found = [[warnings_of(spec, UNLIMITED, degree) for spec in own] for degree in (3, 2)]
        warned = [sum(bool(w and (w.exponential or w.polynomial)) for w in some) for some in found]
        rows.append((kind, len(own), *warned, sum(bool(w and w.rewritten) for w in found[1])))
    header = ("Growth", "Patterns", "Warned of", "With `polynomial-degree = 2`", "With a rewrite")
    return table(header, rows)


def repositories(options: Options) -> str:
    """`faxp check` on whole repositories, beside eslint-plugin-regexp on their JavaScript."""
    if not (options.repositories and (_PEERS / "node_modules").is_dir()):
        return f"{_NEED}, and --repositories."
    rows = []
    for folder in progress(sorted(options.repositories.iterdir()), "Repositories"):
        started = _children_seconds()
        command = [str(SCRIPTS / "faxp"), "check", "--json", "."]
        checked = json.loads(subprocess.run(command, cwd=folder, capture_output=True).stdout)
        ours = _children_seconds() - started
        paths = [folder / file["path"] for file in checked["files"]]
        scripts = [str(each) for each in paths if each.suffix in (".js", ".mjs", ".cjs")]
        ratio = ""
        if 2 * len(scripts) > len(paths):  # The peer reads no other language.
            _peer("eslint.cjs", scripts)
            ratio = f"{ours / (_children_seconds() - started - ours):.2f}"
        warnings = sum(len(file["diagnostics"]) for file in checked["files"])
        counts = (f"{count:,}" for count in checked["patterns"].values())
        rows.append((folder.name, *counts, warnings, duration(ours), ratio))
    header = ("Repository", "Checked", "Undecided", "Skipped", "Warnings", "Processor time")
    return table((*header, "To eslint-plugin-regexp's"), rows)


def _children_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _peer(script: str, given: list[str]) -> Any:
    command = ["node", str(_PEERS / script)]
    done = subprocess.run(
        command, input=json.dumps(given), capture_output=True, text=True, check=True
    )
    return json.loads(done.stdout)

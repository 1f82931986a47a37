"""How often a repair fixes the kind of bug, on real bugs and on textbook ones.

It reads only what `faxp check --json` prints.
"""

import json
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Options, progress, table
from benchmarks.repair_cases import TEXTBOOK, WRITTEN, Case, everyday_halves, read_cases, with_flags
from benchmarks.wire import SCRIPTS

_HEADING = ("Bugs", "Fitted to", "Count", "The first is right", "One of three is", "No repair")


def measured_sets(data: Path) -> list[tuple[str, bool, list[Case]]]:
    """Each set of bugs with its name, and whether the weights are fitted to it."""
    fitted, left_out = everyday_halves(data)
    sets = []
    for is_fitted, cases in ((False, left_out), (True, fitted)):
        for name, wanted in (("rejections", True), ("false positives", False)):
            some = [case for case in cases if case.is_a_rejection is wanted]
            sets.append((f"Ordinary projects, {name}", is_fitted, some))
    return [
        *sets,
        ("Textbook, left out", False, read_cases(WRITTEN / "textbook-left-out.json")),
        ("Textbook", True, read_cases(TEXTBOOK)),
        ("Log filters, rejections", True, read_cases(data / "fixes/logs.json")),
        ("User agents, rejections", True, read_cases(data / "fixes/user-agents.json")),
        ("User agents, false positives", True, read_cases(data / "fixes/wrong-matches.json")),
    ]


def repair_quality(options: Options) -> str:
    if not options.data:
        return "Skipped: it needs --data."
    rows = []
    for name, is_fitted, cases in measured_sets(options.data):
        asked, scores = cases[:: options.size(1, 10)], []
        for case, repairs in zip(progress(asked, name), repairs_of(asked), strict=True):
            right = [case.is_right(each) for each in repairs]
            scores.append((any(right[:1]), any(right), not right))
        shares = (f"{sum(each) / len(scores):.1%}" for each in zip(*scores, strict=True))
        rows.append((name, "yes" if is_fitted else "no", len(scores), *shares))
    return table(_HEADING, rows)


def repairs_of(cases: list[Case]) -> list[list[str]]:
    """The repaired patterns that are offered for each bug's first failing test."""
    with TemporaryDirectory() as folder:
        for at, case in enumerate(cases):
            Path(folder, f"{at:05}.faxp").write_text(as_a_file(case), "utf-8")
        command = [str(SCRIPTS / "faxp"), "check", "--json", folder]
        printed = subprocess.run(command, capture_output=True, check=False).stdout
    files = sorted(json.loads(printed)["files"], key=lambda each: each["path"])
    tests = (file["rules"][0]["tests"][0] for file in files)
    return [[with_flags(r["pattern"], r["flags"]) for r in t.get("repairs", ())] for t in tests]


def as_a_file(case: Case) -> str:
    """A `.faxp` file with a bug's pattern, its failing tests, and then its passing ones."""
    pattern = case.pattern.replace("\n", r"\n").replace("\r", r"\r")
    lines = [f"mode: {case.mode}", f"r = /{pattern}/"]
    for text, matches in (case.failing | dict.fromkeys(case.keeps, True)).items():
        lines.append(f"{'match' if matches else 'reject'}: {json.dumps(text, ensure_ascii=False)}")
    return "\n".join(lines)

"""`faxp check`: every test in the given files and folders."""

import argparse
from collections import Counter
from pathlib import Path
from typing import Any

from faxp_ls.analysis.cases import name_of
from faxp_ls.analysis.insights import Investigator
from faxp_ls.analysis.repairs import find_repairs
from faxp_ls.analysis.review import Review, review
from faxp_ls.cli.console import BAD_INPUT, complain, print_json, wants_colour
from faxp_ls.cli.files import Unreadable, read_lines
from faxp_ls.formats.lines import Lines
from faxp_ls.formats.model import Problem, Severity
from faxp_ls.formats.registry import SUFFIXES, format_of
from faxp_ls.render.findings import Finding, findings, undecided_findings
from faxp_ls.render.prose import counted, visible
from faxp_ls.render.repairs import with_repairs
from faxp_ls.render.terminal import text_lines
from faxp_ls.render.tests import report_test

_REPAIR_SECONDS = 1.0


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="files or folders")
    parser.add_argument("--json", action="store_true")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from faxp_ls.cli.folders import files_in  # Slow to import, and `explain` has no need of it.

    tally: Counter[str] = Counter()
    entries = []

    def unreadable(path: object, message: str, line: int = 1) -> None:
        tally["unreadable"] += 1
        complain(f"{path}: {message}")
        diagnostic = {"line": line, "severity": "error", "code": "unreadable", "message": message}
        entries.append({"path": str(path), "rules": [], "diagnostics": [diagnostic]})

    def on_error(error: OSError) -> None:
        unreadable(error.filename, error.strerror or str(error))

    paths = [path for given in options.paths for path in files_in(given, on_error)]
    for path in dict.fromkeys(paths):
        try:
            lines, checked = _check(path, listing=options.json)
        except Unreadable as error:
            unreadable(path, str(error), error.line)
            continue
        found = [*findings(checked, Investigator()), *undecided_findings(checked)]
        found.sort(key=lambda finding: finding.problem.span)
        _count(tally, checked)
        if options.json:
            entries.append(_as_json(path, lines, checked, found))
        else:
            _print(path, lines, found)

    if options.json:
        print_json({"files": entries})
    else:
        print(_summary(tally))
    if tally["unreadable"]:
        return BAD_INPUT
    return 1 if tally["failed"] or tally["undecided"] or tally["error"] else 0


def _check(path: Path, *, listing: bool) -> tuple[Lines, Review]:
    known = format_of(path.name)
    if known is None and path.exists():
        raise Unreadable(f"faxp reads only {', '.join(SUFFIXES)} files")
    lines = read_lines(path, known)
    assert known is not None
    return lines, review(known.read(lines), listing=listing)


def _count(tally: Counter[str], checked: Review) -> None:
    tally["file"] += 1
    tally.update(problem.severity.value for problem in checked.problems)
    tally.update(verdict.outcome for verdict in checked.verdicts)


def _summary(tally: Counter[str]) -> str:
    parts = [f"{tally['passed']:,} passed"]
    parts += (f"{tally[word]:,} {word}" for word in ("failed", "undecided", "tried") if tally[word])
    parts += (counted(tally[severity], severity.value) for severity in Severity if tally[severity])
    return f"{counted(tally['file'], 'file')}: {', '.join(parts)}"


def _print(path: Path, lines: Lines, found: list[Finding]) -> None:
    for problem, verdict, insight in found:
        line, column = lines.locate(problem.span.start)
        place = f"{visible(str(path))}:{line + 1}:{column + 1}:"
        if verdict is None:
            print(place, f"{problem.severity}: {visible(problem.message)}")
        else:
            report = with_repairs(
                report_test(verdict, insight), find_repairs(verdict, seconds=_REPAIR_SECONDS)
            )
            headline, *body = text_lines(report, colour=wants_colour())
            print(f"{place} {headline}", *("  " + line for line in body), sep="\n")


def _as_json(path: Path, lines: Lines, checked: Review, found: list[Finding]) -> dict[str, Any]:
    def line_of(offset: int) -> int:
        return lines.locate(offset)[0] + 1

    def diagnostic(problem: Problem) -> dict[str, Any]:
        return {
            "line": line_of(problem.span.start),
            "severity": problem.severity,
            "code": problem.code,
            "message": problem.message,
        }

    rules = [
        {
            "name": name_of(reviewed.subject),
            "line": line_of(reviewed.subject.span.start),
            "status": reviewed.standing.status,
            "tests": [
                {
                    "line": line_of(verdict.case.test.span.start),
                    "expect": verdict.case.test.expect,
                    "matches": verdict.matches,
                    "ok": verdict.ok,
                }
                for verdict in reviewed.verdicts
            ],
        }
        for reviewed in checked.subjects
    ]
    return {
        "path": str(path),
        "rules": rules,
        "diagnostics": [diagnostic(f.problem) for f in found],
    }

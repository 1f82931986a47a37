"""What `faxp check` has to say of one file."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from faxp.errors import Span
from faxp_ls.analysis.cases import name_of
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.insights import Investigator
from faxp_ls.analysis.repairs import find_repairs
from faxp_ls.analysis.review import Reviewed, review
from faxp_ls.cli.files import Unreadable, read_file
from faxp_ls.formats.lines import Lines
from faxp_ls.formats.model import Problem
from faxp_ls.formats.registry import SUFFIXES, format_of
from faxp_ls.render.findings import Finding, findings, undecided_findings
from faxp_ls.render.prose import visible
from faxp_ls.render.repairs import with_repairs
from faxp_ls.render.terminal import text_lines
from faxp_ls.render.tests import report_test

_BUILDING_SECONDS = _REPAIR_SECONDS = 0.5


@dataclass
class Outcome:
    path: str
    tally: Counter[str] = field(default_factory=Counter)
    complaint: str = ""  # Why it could not be checked.
    printed: list[str] = field(default_factory=list)
    rules: list[dict[str, Any]] = field(default_factory=list)
    diagnostics: list[dict[str, Any]] = field(default_factory=list)


def unreadable(path: object, message: str, line: int = 1) -> Outcome:
    diagnostic = {"line": line, "severity": "error", "code": "unreadable", "message": message}
    return Outcome(str(path), Counter(unreadable=1), message, diagnostics=[diagnostic])


def check_file(path: Path, *, as_json: bool, colour: bool) -> Outcome:
    try:
        return _checked(path, as_json=as_json, colour=colour)
    except Unreadable as error:
        return unreadable(path, str(error), error.line)
    except Exception as error:
        return unreadable(path, logged(error, Span(0, 0)).message)


def _checked(path: Path, *, as_json: bool, colour: bool) -> Outcome:
    known = format_of(path.name)
    if known is None and path.exists():
        raise Unreadable(f"faxp reads only {', '.join(SUFFIXES)} files")
    saved = read_file(path, known)
    lines = saved.lines
    assert known is not None
    outcome = Outcome(str(path), Counter(file=1))
    said: dict[Problem, str] = {}  # Several chunks may point at one bad setting.
    for chunk in known.split(lines):
        checked = review(saved.without_guesses(known.read(lines, chunk)), listing=as_json)
        outcome.tally.update(each.severity.value for each in checked.problems if each not in said)
        outcome.tally.update(verdict.outcome for verdict in checked.verdicts)
        outcome.rules += (_rule(lines, each) for each in checked.subjects if as_json)
        for finding in (
            *findings(checked, Investigator(building=_BUILDING_SECONDS)),
            *undecided_findings(checked),
        ):
            said[finding.problem] = "" if as_json else _worded(finding, colour)

    for problem in sorted(said, key=lambda problem: problem.span):
        line, column = lines.locate(problem.span.start)
        if as_json:
            fields = {name: getattr(problem, name) for name in ("severity", "code", "message")}
            outcome.diagnostics.append({"line": line + 1, **fields})
        else:
            outcome.printed.append(f"{visible(str(path))}:{line + 1}:{column + 1}: {said[problem]}")
    return outcome


def _worded(finding: Finding, colour: bool) -> str:
    problem, verdict, insight = finding
    if verdict is None:
        return f"{problem.severity}: {visible(problem.message)}"
    is_hopeless = insight and not (insight.blame or insight.keywords or insight.explanation.fixes)
    repairs = [] if is_hopeless else find_repairs(verdict, _REPAIR_SECONDS)
    return "\n  ".join(
        text_lines(with_repairs(report_test(verdict, insight), repairs), colour=colour)
    )


def _rule(lines: Lines, reviewed: Reviewed) -> dict[str, Any]:
    def line_of(span: Span) -> int:
        return lines.locate(span.start)[0] + 1

    return {
        "name": name_of(reviewed.subject),
        "line": line_of(reviewed.subject.span),
        "status": reviewed.standing.status,
        "tests": [
            {
                "line": line_of(verdict.case.test.span),
                "expect": verdict.case.test.expect,
                "matches": verdict.matches,
                "ok": verdict.ok,
            }
            for verdict in reviewed.verdicts
        ],
    }

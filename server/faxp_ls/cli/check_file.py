"""What `faxp check` has to say of one file."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from faxp.budget import UNLIMITED
from faxp.errors import Span
from faxp.text import as_text
from faxp_ls.analysis.explaining import DiagnosisOrExplanation
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.checking.explainer import Explainer
from faxp_ls.checking.repairs import repairs_for
from faxp_ls.checking.review import Review, Reviewed, find_warnings, review
from faxp_ls.cli.annotations import Located, Region, located
from faxp_ls.cli.decoding import Unreadable, read_file
from faxp_ls.document.diagnostic import WARNING_CODES, Diagnostic, DiagnosticCode, Severity, warning
from faxp_ls.document.lines import Lines
from faxp_ls.document.lookup import name_of
from faxp_ls.document.silencing import Codes, Silencing
from faxp_ls.document.workspace import Home, Workspace
from faxp_ls.formats.registry import FORMATS, format_of
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.render.prose import visible
from faxp_ls.render.terminal import Terminal, text_lines

_BUILDING_SECONDS = 0.5


@dataclass
class CheckedFile:
    path: str
    tally: Counter[str] = field(default_factory=Counter)
    complaint: str = ""  # Why it could not be checked.
    printed: list[str] = field(default_factory=list)
    rules: list[dict[str, Any]] = field(default_factory=list)
    diagnostics: list[dict[str, Any]] = field(default_factory=list)
    located: list[Located] = field(default_factory=list)


def unreadable(path: object, message: str, line: int = 1) -> CheckedFile:
    """The outcome for a file that could not be checked, with `message` as its one error."""
    diagnostic = {
        "line": line,
        "severity": "error",
        "code": DiagnosticCode.UNREADABLE,
        "message": message,
    }
    located = Located(Region(line, 1, line, 1), DiagnosticCode.UNREADABLE, Severity.ERROR, message)
    return CheckedFile(
        str(path), Counter(unreadable=1), message, diagnostics=[diagnostic], located=[located]
    )


def check_file(
    path: Path, *, workspace: Workspace, as_json: bool, terminal: Terminal, off: Codes = frozenset()
) -> CheckedFile:
    """Runs a file's tests and seeks its warnings. Any failure becomes part of the outcome."""
    try:
        return _read_and_check(
            path, Home(path.resolve(), workspace), off, as_json=as_json, terminal=terminal
        )
    except Unreadable as error:
        return unreadable(path, str(error), error.line)
    except Exception as error:
        return unreadable(path, logged(error, Span(0, 0)).message)


def _read_and_check(
    path: Path, home: Home, off: Codes, *, as_json: bool, terminal: Terminal
) -> CheckedFile:
    """Checks a file chunk by chunk, and words its diagnostics. Raises `Unreadable`."""
    known = format_of(path.name)
    if known is None and path.exists():
        suffixes = ", ".join(suffix for each in FORMATS for suffix in each.suffixes.split())
        raise Unreadable(f"faxp reads only {suffixes} files")
    saved = read_file(path, known)
    lines = saved.lines
    assert known is not None
    outcome = CheckedFile(str(path), Counter(file=1))
    said: dict[Diagnostic, str] = {}  # Several chunks may point at one bad setting.
    silencing = Silencing(lines, home, off)
    for chunk in known.split(lines):
        document = saved.without_guesses(known.read(lines, chunk, home))
        checked = review(document, listing=as_json)
        faults = silencing.kept(checked.diagnostics) + find_warnings(document, silencing, UNLIMITED)
        outcome.tally.update(each.severity.value for each in faults if each not in said)
        outcome.tally.update(verdict.outcome for verdict in checked.verdicts)
        for each in (*faults, *_undecided_warnings(checked)):
            code = f" [{each.code}]" if each.code in WARNING_CODES else ""
            fix = f"\n  Fix    {terminal.prose([each.fix.title])}" if each.fix else ""
            said[each] = f"{each.severity}: {terminal.prose([each.message])}{code}{fix}"
        failed: dict[Span, dict[str, object]] = {}
        for each, verdict, found in checked.failures(Explainer(building=_BUILDING_SECONDS)):
            try:
                said[each], failed[verdict.case.test.span] = _failure_text_and_json(
                    verdict, found, terminal
                )
            except Exception as error:
                said[each] = terminal.prose([each.message])
                fault = logged(error, verdict.case.test.span)
                said[fault] = f"{fault.severity}: {fault.message}"
                failed[verdict.case.test.span] = {"causes": [], "repairs": []}
        if as_json:
            outcome.rules += (_rule_json(lines, each, failed) for each in checked.subjects)

    for diagnostic in sorted(said, key=lambda diagnostic: diagnostic.span):
        line, column = lines.locate(diagnostic.span.start)
        outcome.located.append(located(diagnostic, lines))
        if as_json:
            fields = {name: getattr(diagnostic, name) for name in ("severity", "code", "message")}
            if diagnostic.witness is not None:
                fields["witness"] = as_text(diagnostic.witness)
            outcome.diagnostics.append({"line": line + 1, **fields})
        else:
            outcome.printed.append(
                f"{visible(str(path))}:{line + 1}:{column + 1}: {said[diagnostic]}"
            )
    return outcome


def _failure_text_and_json(
    verdict: Verdict, found: DiagnosisOrExplanation | None, terminal: Terminal
) -> tuple[str, dict[str, object]]:
    """What is said of a failed test: as text, and as JSON."""
    text, repairs = verdict.query.text if verdict.query else "", repairs_for(verdict)
    report = kind_of(verdict).with_repairs(kind_of(verdict).report(verdict, found), repairs, text)
    told = kind_of(verdict).failure_json(verdict, found)
    told["repairs"] = [kind_of(verdict).repair_json(repair, text) for repair in repairs]
    return "\n  ".join(text_lines(report, terminal)), told


def _undecided_warnings(checked: Review) -> Iterator[Diagnostic]:
    """A warning for each undecided test that has no diagnostic yet.

    An editor does without these: it would mark every test of a half-typed pattern.
    """
    for verdict in checked.verdicts:
        if verdict.outcome == "undecided" and not verdict.diagnostic:
            message = f"this test is undecided: {verdict.why_undecided}"
            yield warning(verdict.case.test.string.span, DiagnosticCode.UNDECIDED, message)


def _rule_json(
    lines: Lines, reviewed: Reviewed, failed: Mapping[Span, dict[str, object]]
) -> dict[str, Any]:
    def line_of(span: Span) -> int:
        return lines.locate(span.start)[0] + 1

    return {
        "name": name_of(reviewed.subject),
        "line": line_of(reviewed.subject.span),
        "status": reviewed.support.status,
        "tests": [
            {
                "line": line_of(verdict.case.test.span),
                "expect": verdict.case.test.expect,
                "matches": verdict.matches,
                "ok": verdict.ok,
                **failed.get(verdict.case.test.span, {}),
            }
            for verdict in reviewed.verdicts
        ],
    }

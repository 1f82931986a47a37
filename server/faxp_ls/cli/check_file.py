"""What `faxp check` has to say of one file."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from faxp.budget import UNLIMITED, counting_steps
from faxp.errors import Span
from faxp.text import as_text
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.faults import logged
from faxp_ls.checking.coverage import Coverage, coverage_of
from faxp_ls.checking.explainer import Explainer
from faxp_ls.checking.review import Review, Reviewed, find_warnings, review
from faxp_ls.cli.annotations import Located, Region, located
from faxp_ls.cli.decoding import Unreadable, read_file
from faxp_ls.cli.failures import Failure, failure_of
from faxp_ls.cli.folders import saved_format
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, Severity, warning
from faxp_ls.document.edit_check import MOST_READ_AGAIN, EditChecker
from faxp_ls.document.lines import Lines
from faxp_ls.document.lookup import name_of
from faxp_ls.document.model import Document
from faxp_ls.document.project_settings import Codes, project_settings
from faxp_ls.document.silencing import Silencing
from faxp_ls.document.workspace import Home, Workspace
from faxp_ls.formats.editing import edit_checker
from faxp_ls.formats.registry import A_TEST_COMMENT, Format
from faxp_ls.render.prose import Code, Prose, plain, visible
from faxp_ls.render.terminal import Terminal

# Seconds on the clock of `counting_steps`. A diagram's steps are large, so it gets fewer.
_FOR_BUILDING, _FOR_CAUSES, _FOR_AN_EXPLANATION = 0.5, 0.45, 0.08
_BLOCK, _OVERLAP = 1 << 20, 1000


class Unchecked(NamedTuple):
    """A pattern that is undecided or skipped."""

    line: int
    column: int
    kind: Coverage
    reason: str


@dataclass
class CheckedFile:
    path: str
    tally: Counter[str] = field(default_factory=Counter)
    complaint: str = ""  # Why it could not be checked.
    printed: list[str] = field(default_factory=list)
    rules: list[dict[str, Any]] = field(default_factory=list)
    diagnostics: list[dict[str, Any]] = field(default_factory=list)
    located: list[Located] = field(default_factory=list)
    passed_over: str = ""  # Why it was not read.
    unchecked: list[Unchecked] = field(default_factory=list)
    is_idle: bool = False  # Like most files of its format, it has no pattern.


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
    known = None
    try:
        home = Home(Path(os.path.realpath(path)), workspace)
        named = Path(os.path.realpath(path.parent), path.name)
        known = saved_format(named, project_settings(Home(named)))
        with counting_steps():
            outcome = _read_and_check(path, known, home, off, as_json=as_json, terminal=terminal)
    except Unreadable as error:
        outcome = unreadable(path, str(error), error.line)
    except Exception as error:
        outcome = unreadable(path, logged(error, Span(0, 0)).message)
    if known and known.is_incidental and os.path.lexists(path):
        if outcome.complaint and not _has_tests(path):
            outcome = _passed_over(path, outcome.complaint)
        outcome.is_idle = outcome.tally == Counter(file=1)
    return outcome


def _has_tests(path: Path) -> bool:
    """Whether a file of any size and encoding has what reads like a test."""
    text = ""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                while data := file.read(_BLOCK):
                    text = text[-_OVERLAP:] + data.replace(b"\0", b"").decode("cp1252", "replace")
                    if A_TEST_COMMENT.search(text):
                        return True
    return False


def _read_and_check(
    path: Path, known: Format | None, home: Home, off: Codes, *, as_json: bool, terminal: Terminal
) -> CheckedFile:
    """Checks a file chunk by chunk, and words its diagnostics. Raises `Unreadable`."""
    if known is None and path.exists():
        raise Unreadable(
            "faxp does not know where this file's patterns are: say so with [[patterns]] in "
            "faxp.toml, or give one pattern to faxp explain"
        )
    saved = read_file(path, known)
    lines = saved.lines
    assert known is not None
    silencing = Silencing(lines, home, off, is_code=known.is_code)
    silencing.fault = ""  # The command names it once, and not for each file.
    if silencing.generated and not A_TEST_COMMENT.search(lines.text):
        return _passed_over(path, silencing.generated)
    check = _FileCheck(path, lines, silencing, terminal, as_json=as_json)
    for chunk in known.split(lines):
        document = known.read(lines, chunk, home)
        checker = edit_checker(known, lines, chunk, home, document, MOST_READ_AGAIN)
        document = saved.without_guesses(document)
        if document.passed_over and not document.unrun:
            return _passed_over(path, document.passed_over)
        check.add(document, checker)
    return check.finished()


def _passed_over(path: Path, reason: str) -> CheckedFile:
    return CheckedFile(str(path), Counter(["passed over"]), passed_over=reason)


class _FileCheck:
    """Gathers the outcome of one file, a chunk at a time."""

    def __init__(
        self, path: Path, lines: Lines, silencing: Silencing, terminal: Terminal, *, as_json: bool
    ) -> None:
        self._lines, self._silencing, self._terminal = lines, silencing, terminal
        self._as_json = as_json
        self._outcome = CheckedFile(str(path), Counter(file=1))
        self._said: dict[Diagnostic, Failure] = {}  # Several chunks may point at one bad setting.
        self._has_own_caches = False

    def add(self, document: Document, checker: EditChecker) -> None:
        """Runs the tests of one chunk, and seeks its warnings."""
        tally, checked = self._outcome.tally, review(document, listing=self._as_json)
        warnings = find_warnings(document, self._silencing, UNLIMITED)
        found = self._silencing.kept(checked.diagnostics) + warnings
        faults = [checker.with_its_fix_checked(each) for each in found]
        counted = (each for each in faults if each.code is not DiagnosticCode.UNDECIDED)
        tally.update(each.severity.value for each in counted if each not in self._said)
        tally.update("undecided" for _ in document.unrun)
        tally.update(verdict.outcome for verdict in checked.verdicts)
        for each in (*faults, *_undecided_warnings(checked)):
            self._said[each] = self._worded(each)
        for rule, coverage, reason in coverage_of(document, self._silencing, warnings):
            tally[f"patterns {coverage}"] += 1
            if coverage is not Coverage.CHECKED:
                line, column = self._lines.locate(rule.span.start)
                self._outcome.unchecked.append(Unchecked(line + 1, column + 1, coverage, reason))
        failed = self._explain_failures(checked, checker)
        if self._as_json:
            self._outcome.rules += (_rule_json(self._lines, e, failed) for e in checked.subjects)

    def finished(self) -> CheckedFile:
        outcome = self._outcome
        for diagnostic in sorted(self._said, key=lambda diagnostic: diagnostic.span):
            line, column = self._lines.locate(diagnostic.span.start)
            said = self._said[diagnostic]
            outcome.located.append(located(diagnostic, self._lines, said.details))
            if self._as_json:
                outcome.diagnostics.append({"line": line + 1, **_diagnostic_json(diagnostic)})
            else:
                place = f"{visible(outcome.path)}:{line + 1}:{column + 1}"
                outcome.printed.append(f"{place}: {said.text}")
        outcome.unchecked.sort()
        return outcome

    def _worded(self, found: Diagnostic) -> Failure:
        """A diagnostic that is no failed test, with its fix and the pattern that this gives."""
        code = f" [{found.code}]" if found.can_be_silenced else ""
        rows: list[tuple[str, Prose]] = []
        if found.fix:
            rows.append(("Fix", [found.fix.title]))
            if found.fix.pattern is not None:
                rows.append(("New", [Code(found.fix.pattern)]))
        prose = self._terminal.prose
        text = [f"{found.severity}: {prose([found.message])}{code}"]
        text += (f"{label:<6} {prose(words)}" for label, words in rows)
        details = (f"{label}: {plain(words)}" for label, words in rows)
        return Failure("\n  ".join(text), {}, tuple(details))

    def _explain_failures(
        self, checked: Review, checker: EditChecker
    ) -> dict[Span, dict[str, object]]:
        """Words each failed test, and gives the JSON of each by its span."""
        if not self._has_own_caches and any(verdict.failed for verdict in checked.verdicts):
            # What earlier files left there would save steps, and so move where a limit cuts.
            self._has_own_caches = True
            for cache in CACHES:
                cache.clear()
        explainer = Explainer(
            each=_FOR_AN_EXPLANATION, building=_FOR_BUILDING, for_causes=_FOR_CAUSES
        )
        failed = {}
        for diagnostic, verdict, found in checked.failures(explainer):
            span = verdict.case.test.span
            try:
                is_cut = span in explainer.without_causes
                failure = failure_of(verdict, found, self._terminal, is_cut=is_cut, checker=checker)
            except Exception as error:
                message = self._terminal.prose([diagnostic.message])
                failure = Failure(message, {"causes": [], "repairs": []})
                fault = logged(error, span)
                self._said[fault] = self._worded(fault)
            self._said[diagnostic], failed[span] = failure, failure.json
        return failed


def _diagnostic_json(found: Diagnostic) -> dict[str, object]:
    fields: dict[str, object] = {
        name: getattr(found, name) for name in ("severity", "code", "message")
    }
    if found.witness is not None:
        fields["witness"] = as_text(found.witness)
    if found.fix:
        fields["fix"] = {"title": found.fix.title, "pattern": found.fix.pattern}
    return fields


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

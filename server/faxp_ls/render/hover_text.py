"""Puts a hover's text together: the report on a test's string, and what its file adds."""

from collections import Counter

from faxp.toolkit import OF_THE_PATTERN_ALONE
from faxp_ls.analysis.results import CauseAnalysis, Finding, Verdict
from faxp_ls.document.lookup import name_of
from faxp_ls.document.model import Case, Expect
from faxp_ls.render.characters import is_unusual, name, quoted
from faxp_ls.render.prose import Code, Prose, capitalised, counted, listed, plain, shortened
from faxp_ls.render.report import Label, Report, Row
from faxp_ls.render.why import NO_REASON_IN_TIME

_MOST_NAMES = 3


def verdict_report(
    verdict: Verdict, found: Finding | None, cursor: int | None, reason: Prose
) -> Report:
    """The report on a test. A `reason` that is known already replaces that of the analysis."""
    subject: Prose = [Code(name_of(verdict.case.subject))]
    if verdict.matches is None:
        return Report(
            None, ["for ", *subject], [Row(Label.WHY, capitalised([verdict.cause + "."]))]
        )
    if verdict.matching:
        subject += [" by ", *_names(verdict.matching)]
    subject += unexpected(verdict)
    rows = [Row(Label.WHY, reason)] if reason else []
    passes = None if verdict.outcome == "tried" else verdict.ok
    if found is None:
        return Report(verdict.matches, subject, rows, passes=passes)
    if isinstance(found, CauseAnalysis):
        body = verdict.kind.cause_report(found, verdict.matches)
        near = [found.diagnosis.part] * bool(found.diagnosis.causes and verdict.explained[1:])
    else:
        mend = verdict.case.test.expect is Expect.REJECT
        body, near = (
            verdict.kind.explanation_report(found, mend=mend, cursor=cursor),
            [*found.details.nearest],
        )
    # A string that is rightly rejected needs no mending.
    rows += (
        row
        for row in body.rows[len(rows) :]
        if not (passes and row.label in (Label.STRING, Label.OR))
    )
    if nearest := tuple(verdict.explained[at].name for at in near):
        verb = "rule is " if len(nearest) == 1 else "rules are "
        rows.insert(1, Row(Label.NEAR, ["The nearest ", verb, *_names(nearest), "."]))
    if verdict.left_out:
        rows.append(
            Row(Label.NOTE, ["This explanation leaves out ", *_names(verdict.left_out), "."])
        )
    return body._replace(matches=verdict.matches, subject=subject, rows=rows, passes=passes)


def report_pending(case: Case, verdict: Verdict | None = None) -> Report:
    """For when the budget runs out before there is an explanation, or even a verdict."""
    note: Prose = ["cut short by the budget · faxp is still at work, so hover again soon"]
    if verdict:
        known = verdict.kind.report(verdict, None)
        return known._replace(
            rows=known.rows or [Row(Label.WHY, [NO_REASON_IN_TIME])], footnotes=[note]
        )
    subject: Prose = ["for ", Code(name_of(case.subject))]
    return Report(None, subject, footnotes=[note], title="No verdict yet")


def failure_message(verdict: Verdict, found: Finding | None) -> str:
    """A failed test in one short, plain sentence. An editor shows it above the hover."""
    rule, causes = (
        name_of(verdict.case.subject),
        found.diagnosis.causes if isinstance(found, CauseAnalysis) else [],
    )
    if verdict.matches:
        return f"{rule} matches this string, but should not."
    if not (found and causes) or causes[0].kind in OF_THE_PATTERN_ALONE:
        return f"{rule} does not match this string, but should."
    start, end = causes[0].text_span
    if end == start + 1 and is_unusual(found.query.text, start):
        return f"{rule} fails at {plain(name(found.query.text, start), quote='')}."
    if start < end:
        return f"{rule} fails at “{plain(quoted(found.query.text[start:end], 30), quote='')}”."
    return f"{rule} fails for want of “{shortened(causes[0].written, 30)}”."


def verdict_label(verdict: Verdict) -> str:
    """A few words, for the end of the test's line."""
    passes = verdict.ok if verdict.outcome in ("passed", "failed") else None
    label = Report(verdict.matches, [], passes=passes).headline.lower()
    label += " with other results" * verdict.differs
    if verdict.matching:
        label += " " + plain(_names(verdict.matching), quote="")
    return label + (" (test fails)" if verdict.failed else "")


def tally(verdicts: list[Verdict]) -> str:
    outcomes = Counter(verdict.outcome for verdict in verdicts)
    expected = len(verdicts) - outcomes["tried"]
    if not expected:
        return counted(len(verdicts), "try", "tries")
    mark = "✓" if outcomes["passed"] == expected else "✗" if outcomes["failed"] else "?"
    return f"{mark} {outcomes['passed']} of {expected} pass"


def unexpected(verdict: Verdict) -> Prose:
    if verdict.failed:
        return [", but should not" if verdict.matches else ", but should"]
    return [", as expected"] if verdict.outcome == "passed" and not verdict.matches else []


def _names(names: tuple[str, ...]) -> Prose:
    parts: list[Prose] = [[Code(rule)] for rule in names[:_MOST_NAMES]]
    return listed([*parts, [f"{len(names) - _MOST_NAMES} more"]] if names[_MOST_NAMES:] else parts)

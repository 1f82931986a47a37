"""Puts a hover's text together: the report on a test's string, and what its file adds."""

from collections import Counter

from faxp_ls.analysis.results import Analysis, Verdict
from faxp_ls.document.lookup import name_of
from faxp_ls.document.model import Case, Expect
from faxp_ls.render.prose import Code, Prose, capitalised, counted, joined, listed, plain
from faxp_ls.render.report import TITLES, Label, Report, Row
from faxp_ls.render.why import NO_REASON_IN_TIME

_MOST_NAMES = 3


def verdict_report(
    verdict: Verdict, analysis: Analysis | None, cursor: int | None, reason: Prose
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
    if analysis is None:
        return Report(verdict.matches, subject, rows)
    mend = verdict.case.test.expect is Expect.REJECT
    body = verdict.kind.explanation_report(analysis, mend=mend, cursor=cursor)
    rows += body.rows[len(rows) :]
    if nearest := tuple(verdict.explained[at].name for at in analysis.details.nearest):
        verb = "rule is " if len(nearest) == 1 else "rules are "
        rows.insert(1, Row(Label.NEAR, ["The nearest ", verb, *_names(nearest), "."]))
    if verdict.left_out:
        rows.append(
            Row(Label.NOTE, ["This explanation leaves out ", *_names(verdict.left_out), "."])
        )
    return body._replace(matches=verdict.matches, subject=subject, rows=rows)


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


def failure_message(verdict: Verdict, analysis: Analysis | None) -> str:
    """A failed test in one line, for its diagnostic."""
    report = verdict.kind.report(verdict, None)
    reason = report.row(Label.WHY) or (verdict.kind.reason(analysis).prose if analysis else [])
    title = report.title or TITLES[report.matches]
    return plain(joined([[title, " ", *report.subject, "."], reason], " "))


def verdict_label(verdict: Verdict) -> str:
    """A few words, for the end of the test's line."""
    label = Report(verdict.matches, []).headline.lower()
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
    return [", but should not" if verdict.matches else ", but should"] if verdict.failed else []


def _names(names: tuple[str, ...]) -> Prose:
    parts: list[Prose] = [[Code(rule)] for rule in names[:_MOST_NAMES]]
    return listed([*parts, [f"{len(names) - _MOST_NAMES} more"]] if names[_MOST_NAMES:] else parts)

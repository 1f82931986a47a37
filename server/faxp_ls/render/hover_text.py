"""Puts a hover's text together: the report on a test's string, and what its file adds."""

from collections import Counter

from faxp.causes import Diagnosis
from faxp_ls.analysis.explaining import DiagnosisOrExplanation
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.document.lookup import name_of
from faxp_ls.document.model import Case
from faxp_ls.render.characters import is_unusual, name, quoted
from faxp_ls.render.prose import Code, Prose, capitalised, counted, listed, plain, shortened
from faxp_ls.render.report import Label, Report, Row
from faxp_ls.render.why import NO_REASON_IN_TIME

_MOST_NAMES = 3
_STILL_AT_WORK = "cut short by the budget · faxp is still at work, so hover again soon"


def verdict_report(
    verdict: Verdict, found: DiagnosisOrExplanation | None, body: Report | None, why: Prose
) -> Report:
    """The report on a test, around the `body` that tells what is `found` of its string.

    A `why` that is known already replaces the body's own.
    """
    subject: Prose = [Code(name_of(verdict.case.subject))]
    if verdict.matches is None:
        return Report(
            None, ["for ", *subject], [Row(Label.WHY, capitalised([verdict.why_undecided + "."]))]
        )
    if verdict.matching:
        subject += [" by ", *_rule_names(verdict.matching)]
    subject += unexpected(verdict)
    rows = [Row(Label.WHY, why)] if why else []
    passes = None if verdict.outcome == "tried" else verdict.ok
    if found is None or body is None:
        return Report(verdict.matches, subject, rows, passes=passes)
    if isinstance(found, Diagnosis):
        is_of_several = len(verdict.explained) > 1
        near: tuple[int, ...] = (found.part,) if found.causes and is_of_several else ()
    else:
        near = found.nearest
    # A string that is rightly rejected needs no mending.
    rows += (
        row
        for row in body.rows[len(rows) :]
        if not (passes and row.label in (Label.STRING, Label.OR))
    )
    if nearest := tuple(verdict.explained[at].name for at in near):
        verb = "rule is " if len(nearest) == 1 else "rules are "
        rows.insert(1, Row(Label.NEAR, ["The nearest ", verb, *_rule_names(nearest), "."]))
    if verdict.left_out:
        rows.append(
            Row(Label.NOTE, ["This explanation leaves out ", *_rule_names(verdict.left_out), "."])
        )
    return body._replace(matches=verdict.matches, subject=subject, rows=rows, passes=passes)


def report_pending(case: Case, known: Report | None = None) -> Report:
    """The report for when the budget runs out: `known` is that of the verdict, if there is one."""
    note: Prose = [_STILL_AT_WORK]
    if known:
        return known._replace(
            rows=known.rows or [Row(Label.WHY, [NO_REASON_IN_TIME])], footnotes=[note]
        )
    subject: Prose = ["for ", Code(name_of(case.subject))]
    return Report(None, subject, footnotes=[note], title="No verdict yet")


def description_pending(known: Report | None = None) -> Report:
    """The report on a pattern for when the budget runs out: `known` is what there is so far."""
    known = known or Report(None, [], title="No description yet", has_mark=False)
    return known._replace(footnotes=[[_STILL_AT_WORK]])


def failure_message(verdict: Verdict, found: DiagnosisOrExplanation | None) -> str:
    """A failed test in one short, plain sentence. An editor shows it above the hover."""
    rule = name_of(verdict.case.subject)
    causes = found.causes if isinstance(found, Diagnosis) else []
    if verdict.matches:
        return f"{rule} matches this string, but should not."
    if not (found and causes) or causes[0].kind.is_of_pasting:
        return f"{rule} does not match this string, but should."
    if causes[0].guard and (causes[0].guard.is_of_all or not causes[0].places):
        return f"{rule} fails the test “{shortened(causes[0].written or '-w', 30)}”."
    start, end = causes[0].marked
    if end == start + 1 and is_unusual(found.text, start):
        return f"{rule} fails at {plain(name(found.text, start), quote='')}."
    if start < end:
        return f"{rule} fails at “{plain(quoted(found.text[start:end], 30), quote='')}”."
    return f"{rule} fails for want of “{shortened(causes[0].written, 30)}”."


def verdict_label(verdict: Verdict) -> str:
    """A test's verdict in a few words, for the hint at the end of its line."""
    passes = verdict.ok if verdict.outcome in ("passed", "failed") else None
    label = Report(verdict.matches, [], passes=passes).headline.lower()
    if verdict.differs:
        label += " with other results"
    if verdict.matching:
        label += " " + plain(_rule_names(verdict.matching), quote="")
    if verdict.failed:
        label += " (test fails)"
    return label


def tally(verdicts: list[Verdict]) -> str:
    """How many tests pass, as in "✓ 3 of 3 pass"; or the count of tries, if all are tries."""
    outcomes = Counter(verdict.outcome for verdict in verdicts)
    expected = len(verdicts) - outcomes["tried"]
    if not expected:
        return counted(len(verdicts), "try", "tries")
    mark = "✓" if outcomes["passed"] == expected else "✗" if outcomes["failed"] else "?"
    return f"{mark} {outcomes['passed']} of {expected} pass"


def unexpected(verdict: Verdict) -> Prose:
    """The clause that sets a verdict against its test, such as ", but should not"."""
    if verdict.failed:
        return [", but should not" if verdict.matches else ", but should"]
    return [", as expected"] if verdict.outcome == "passed" and not verdict.matches else []


def _rule_names(names: tuple[str, ...]) -> Prose:
    """The first few names of rules as a list in a sentence, with a count of the rest."""
    parts: list[Prose] = [[Code(rule)] for rule in names[:_MOST_NAMES]]
    if rest := len(names) - len(parts):
        parts.append([f"{rest} more"])
    return listed(parts)

"""What is said about a test: its string's report, and what the file around it adds."""

from collections import Counter
from dataclasses import replace

from faxp_ls.analysis.cases import name_of
from faxp_ls.analysis.results import Case, Insight, Token, Verdict
from faxp_ls.analysis.shadows import Overlap
from faxp_ls.formats.model import Expect, Rule
from faxp_ls.render.lexers import lexer_rows, outcome, overlap_rows, stream, token_rows
from faxp_ls.render.pitfalls import slip
from faxp_ls.render.prose import Code, Prose, capitalised, counted, joined, listed, plain
from faxp_ls.render.report import HEADLINES, Report, reason_for, report_insight
from faxp_ls.render.why import NO_REASON_IN_TIME

_MOST_NAMES = 3
_STREAM_TITLES = {True: "✓ Splits into tokens", False: "✗ Does not split into tokens"}


def report_test(verdict: Verdict, insight: Insight | None, cursor: int | None = None) -> Report:
    if verdict.is_stream:
        return report_tokens(verdict, None, None)
    subject: Prose = [Code(name_of(verdict.case.subject))]
    if verdict.matches is None:
        return Report(None, ["for ", *subject], rows=[("Why", capitalised([verdict.cause + "."]))])
    if verdict.matching:
        subject += [" by ", *_names(verdict.matching)]
    subject += _unexpected(verdict)
    cause = slip(verdict) or outcome(verdict)
    if insight is None:
        return Report(verdict.matches, subject, rows=[("Why", cause)] if cause else [])
    mend = verdict.case.test.expect is Expect.REJECT
    body = report_insight(insight, mend=mend, cursor=cursor)
    rows = [("Why", cause) if cause else body.rows[0], *body.rows[1:], *lexer_rows(verdict)]
    if nearest := tuple(verdict.explained[at].name for at in insight.clues.nearest):
        verb = "rule is " if len(nearest) == 1 else "rules are "
        rows.insert(1, ("Near", ["The nearest ", verb, *_names(nearest), "."]))
    if verdict.left_out:
        rows = [*rows, ("Note", ["This explanation leaves out ", *_names(verdict.left_out), "."])]
    return Report(verdict.matches, subject, body.heat, rows, body.footnotes)


def report_pending(case: Case, verdict: Verdict | None = None) -> Report:
    """For when the budget runs out before there is an explanation, or even a verdict."""
    note: Prose = ["cut short by the budget · faxp is still at work, so hover again soon"]
    if verdict:
        known = report_test(verdict, None)
        return replace(known, rows=known.rows or [("Why", [NO_REASON_IN_TIME])], footnotes=[note])
    subject: Prose = ["for ", Code(name_of(case.subject))]
    return Report(None, subject, footnotes=[note], title="? No verdict yet")


def report_tokens(verdict: Verdict, token: Token | None, insight: Insight | None) -> Report:
    """A lexer's tokens, and the story of one: by default, the first that no rule takes."""
    token = token or next((each for each in verdict.tokens if not each.rules), None)
    rows = token_rows(verdict.text, token) if token else []
    body = report_insight(insight) if insight else Report(None)
    rows += (row for row in body.rows if row[0] == "Shape")
    rows.append(("All", stream(verdict)))
    if verdict.cause:
        rows.append(("Note", capitalised([verdict.cause + "."])))
    name: Prose = [Code(name_of(verdict.case.subject))]
    if verdict.matches is None:
        return Report(None, ["for ", *name], body.heat, rows)
    subject = ["of ", *name] if verdict.case.subject.name else ["here"]
    subject += _unexpected(verdict)
    return Report(verdict.matches, subject, body.heat, rows, title=_STREAM_TITLES[verdict.matches])


def report_overlaps(rule: Rule, found: list[Overlap]) -> Report:
    return Report(None, [Code(rule.name)], rows=overlap_rows(rule, found), title="Overlaps of")


def failure_message(verdict: Verdict, insight: Insight | None) -> str:
    """One line, for a diagnostic."""
    report = report_test(verdict, None)
    reason = dict(report.rows).get("Why") or (reason_for(insight) if insight else [])
    return plain(joined([[report.headline[2:], " ", *report.subject, "."], reason], " "))


def verdict_label(verdict: Verdict) -> str:
    """A few words, for the end of the test's line."""
    label = HEADLINES[verdict.matches].lower()
    if verdict.matching:
        label += " " + plain(_names(verdict.matching)).replace("`", "")
    return label + (" (test fails)" if verdict.failed else "")


def tally(verdicts: list[Verdict]) -> str:
    outcomes = Counter(verdict.outcome for verdict in verdicts)
    expected = len(verdicts) - outcomes["tried"]
    if not expected:
        return counted(len(verdicts), "try", "tries")
    mark = "✓" if outcomes["passed"] == expected else "✗" if outcomes["failed"] else "?"
    return f"{mark} {outcomes['passed']} of {expected} pass"


def _unexpected(verdict: Verdict) -> Prose:
    return [", but should not" if verdict.matches else ", but should"] if verdict.failed else []


def _names(names: tuple[str, ...]) -> Prose:
    parts: list[Prose] = [[Code(rule)] for rule in names[:_MOST_NAMES]]
    return listed([*parts, [f"{len(names) - _MOST_NAMES} more"]] if names[_MOST_NAMES:] else parts)

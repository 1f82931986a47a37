"""What is wrong in a document, worded for diagnostics and for `faxp check`."""

from collections.abc import Iterator
from typing import NamedTuple

from faxp_ls.analysis.insights import Investigator
from faxp_ls.analysis.placing import blamed_span
from faxp_ls.analysis.pointing import unmet
from faxp_ls.analysis.results import Insight, Verdict
from faxp_ls.analysis.review import Review
from faxp_ls.analysis.shadows import Overlap
from faxp_ls.formats.model import Problem, Rule, Severity
from faxp_ls.render.lexers import shadow_message
from faxp_ls.render.prose import plain
from faxp_ls.render.tests import failure_message


class Finding(NamedTuple):
    problem: Problem
    verdict: Verdict | None = None
    insight: Insight | None = None


def findings(review: Review, investigator: Investigator) -> Iterator[Finding]:
    yield from map(Finding, review.problems)
    yield from (Finding(shadowed(*each)) for each in review.hidden)
    for verdict in review.verdicts:
        if verdict.failed:
            insight = investigator.insight(verdict)
            yield Finding(failure(verdict, insight), verdict, insight)


def failure(verdict: Verdict, insight: Insight | None) -> Problem:
    places = unmet(verdict, insight) if insight else []
    stop = "The nearest match stops at this part of the pattern."
    related = tuple((span, "This rule wins." if verdict.winner else stop) for span in places[:1])
    return Problem(
        blamed_span(verdict, insight),
        "test-failed",
        failure_message(verdict, insight),
        related=related,
    )


def shadowed(rule: Rule, hiders: list[Overlap]) -> Problem:
    related = tuple((each.rule.name_span, "This rule hides it.") for each in hiders)
    message = plain(shadow_message(rule, hiders))
    return Problem(rule.name_span, "shadowed", message, Severity.WARNING, related=related)


def undecided_findings(review: Review) -> Iterator[Finding]:
    """An editor does without these: it would mark every test while a pattern is half typed."""
    for verdict in review.verdicts:
        if verdict.outcome == "undecided" and not verdict.problem:
            message = f"this test is undecided: {verdict.cause}"
            yield Finding(
                Problem(verdict.case.test.string.span, "undecided", message, Severity.WARNING)
            )

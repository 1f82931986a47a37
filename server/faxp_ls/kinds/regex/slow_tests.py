"""Notes on the test strings that would keep the real engine busy."""

from collections.abc import Iterator

from faxp.budget import Budget
from faxp.syntax import flavor_named
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.verdict import Query
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, Severity
from faxp_ls.document.model import Case, RuleDef
from faxp_ls.kinds.regex.spec import RegexSpec

SHORTEST_SLOW, SHORT_TEXT = 15, 100


def slow_test_notes(rule: RuleDef, budget: Budget | None) -> Iterator[Diagnostic]:
    """A note on each of a rule's tests that the real engine would be slow on."""
    for test in rule.tests:
        is_long = test.string.span.end - test.string.span.start >= SHORTEST_SLOW
        query = judge(Case(test, rule)).query if is_long and budget else None
        if query and (words := slowness(query, budget)):
            yield Diagnostic(test.string.span, DiagnosticCode.SLOW_TEST, words, Severity.NOTE)


def slowness(query: Query, budget: Budget | None) -> str:
    """A sentence on how long the real engine would take on a query; empty unless it is slow."""
    spec = query.specs[0]
    if len(query.specs) > 1 or not isinstance(spec, RegexSpec) or len(query.text) < SHORTEST_SLOW:
        return ""
    from faxp_ls.kinds.regex.warning_search import real_seconds
    from faxp_ls.kinds.regex.wording.slowness import slow_sentence

    seconds = real_seconds(spec, query.text, budget, is_long=len(query.text) > SHORT_TEXT)
    flavor = flavor_named(spec.flavor)
    if not (seconds and flavor.backtracking):
        return ""
    return slow_sentence(flavor.title + flavor.backtracking.versions, seconds)

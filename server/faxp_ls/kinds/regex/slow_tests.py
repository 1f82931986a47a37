"""Notes on the test strings that would keep the real engine busy."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from faxp.budget import Budget
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.verdict import Query
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, Severity
from faxp_ls.document.model import Case, RuleDef
from faxp_ls.kinds.regex.spec import RegexSpec

if TYPE_CHECKING:  # It would load the search for warnings with every hover.
    from faxp_ls.kinds.regex.runtime import Runtime

SHORTEST_SLOW, SHORT_TEXT = 15, 100


def slow_test_notes(
    rule: RuleDef, budget: Budget | None, runtime: "Runtime"
) -> Iterator[Diagnostic]:
    """A note on each of a rule's tests that the real engine would be slow on."""
    for test in rule.tests:
        is_long = test.string.span.end - test.string.span.start >= SHORTEST_SLOW
        query = judge(Case(test, rule)).query if is_long and budget else None
        if query and (words := slowness(query, budget, runtime)):
            yield Diagnostic(test.string.span, DiagnosticCode.SLOW_TEST, words, Severity.NOTE)


def slowness(query: Query, budget: Budget | None, runtime: "Runtime | None" = None) -> str:
    """A sentence on how long the real engine would take on a query; empty unless it is slow."""
    spec = query.specs[0]
    if len(query.specs) > 1 or not isinstance(spec, RegexSpec) or len(query.text) < SHORTEST_SLOW:
        return ""
    from faxp_ls.kinds.regex.runtime import UNKNOWN_RUNTIME
    from faxp_ls.kinds.regex.warning_search import real_seconds
    from faxp_ls.kinds.regex.wording.slowness import slow_sentence

    seconds = real_seconds(spec, query.text, budget, is_long=len(query.text) > SHORT_TEXT)
    pattern, runtime = compiled((spec,)).pattern if seconds else None, runtime or UNKNOWN_RUNTIME
    if not pattern or runtime.is_linear(pattern):
        return ""
    return slow_sentence(pattern, seconds, runtime)

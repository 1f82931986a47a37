"""Tests for a rule that it does not have yet."""

from contextlib import suppress

from faxp import LimitError, limits
from faxp.budget import Budget
from faxp.examples import examples
from faxp.text import Text
from faxp_ls.analysis.compiling import compiled, support_of
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.verdict import Status
from faxp_ls.document.model import Case, Expect, RuleDef

_SECONDS = 0.3


def new_tests(rule: RuleDef) -> list[tuple[Expect, Text]]:
    """Strings that a regex matches or rejects and has no test for, each with its verdict."""
    if rule.spec is None or len(rule.spec.pattern) > limits.MAX_REPAIRED_PATTERN:
        return []
    if support_of(rule).status is not Status.EXACT:
        return []
    asked = [judge(Case(test, rule)).query for test in rule.tests if not test.is_implicit]
    queries = [query for query in asked if query]
    # New tests go under the last one, and so under its settings.
    specs = queries[-1].specs if queries else (rule.spec,)
    known = {query.text for query in queries}
    with suppress(LimitError):
        both = examples(compiled(specs), Budget(_SECONDS))
        by_verdict = zip((Expect.MATCH, Expect.REJECT), both, strict=True)
        return [
            (expect, text) for expect, texts in by_verdict for text in texts if text not in known
        ]
    return []

"""The repairs of a failing test, whatever its kind of rule."""

from collections.abc import Callable, Iterator

from faxp import limits
from faxp.repair import MOST_REPAIRS
from faxp_ls.analysis.repairs import Repair, within_limits
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.protocol import kind_of


def repairs_for(
    verdict: Verdict, most: int = MOST_REPAIRS, on_limit: Callable[[], object] = bool
) -> list[Repair]:
    """Edits to its rule that make a failing test pass, and break no other; the best first."""
    rule = verdict.case.subject
    if not (verdict.failed and isinstance(rule, RuleDef) and rule.pattern and rule.spec):
        return []
    if (
        len(rule.spec.pattern) > limits.MAX_REPAIRED_PATTERN
        or len(rule.tests) > limits.MAX_TESTS_KEPT
    ):
        on_limit()
        return []
    return within_limits(_lazy_repairs(rule, verdict), most, on_limit)


def _lazy_repairs(rule: RuleDef, verdict: Verdict) -> Iterator[Repair]:
    """A kind's repairs, begun only when asked for, so that `within_limits` meets any fault."""
    yield from kind_of(verdict).repairs(rule, verdict)

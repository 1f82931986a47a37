"""The repairs of a failing test, whatever its kind of rule."""

from collections.abc import Callable, Iterator

from faxp import limits
from faxp.repair import MOST_REPAIRS
from faxp_ls.analysis.repairs import Repair, within_limits
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.document.edit_check import EditChecker
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.protocol import kind_of


def repairs_for(
    verdict: Verdict,
    most: int = MOST_REPAIRS,
    on_limit: Callable[[], object] = bool,
    checker: EditChecker | None = None,
) -> list[Repair]:
    """Edits to its rule that make a failing test pass, and break no other; the best first.

    Whatever shows them to a user passes the file's `checker`, and gets only those that it confirms.
    """
    rule = verdict.case.subject
    if not (verdict.failed and isinstance(rule, RuleDef) and rule.pattern and rule.spec):
        return []
    if (
        len(rule.spec.pattern) > limits.MAX_REPAIRED_PATTERN
        or len(rule.tests) > limits.MAX_TESTS_KEPT
    ):
        on_limit()
        return []
    return within_limits(_lazy_repairs(rule, verdict, checker), most, on_limit)


def _lazy_repairs(rule: RuleDef, verdict: Verdict, checker: EditChecker | None) -> Iterator[Repair]:
    """A kind's repairs, begun only when asked for, so that `within_limits` meets any fault."""
    for repair in kind_of(verdict).repairs(rule, verdict):
        # The repair of a signature states only the keyword that it changes.
        intended = repair.pattern if rule.kind.has_groups else None
        if checker is None:
            yield repair
        elif edits := checker.of_rule(rule, repair.replacements, intended, repair.flags):
            yield repair._replace(replacements=edits)

"""Whether an edit brings a warning that the pattern did not have."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

from faxp import limits
from faxp.budget import UNLIMITED, Budget
from faxp.causes.slips import find_slips
from faxp.errors import Error
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree_index import TreeIndex
from faxp.warnings.backtracking import find_exponential
from faxp.warnings.conflicts import find_conflict
from faxp.warnings.dead_branches import find_dead_branches

_Count = Callable[[TreeIndex, Budget], int]

# How many warnings of each kind a pattern has. Only the first needs no automaton.
_COUNTS: tuple[_Count, ...] = (
    lambda index, _: sum(slip.is_sure for slip in find_slips(index)),
    lambda index, budget: find_conflict(index, budget) is not None,
    lambda index, budget: len(find_dead_branches(index, budget)),
    lambda index, budget: bool(
        index.pattern.flavor.backtracking and find_exponential(index.pattern, budget, witness=False)
    ),
)


def new_warning_test(index: TreeIndex) -> Callable[[Pattern], bool]:
    """A test for edits of this pattern. A warning that takes too long to decide does not count."""
    is_long = len(index.pattern.source.text) > limits.MAX_REWARNED_PATTERN
    before = cache(lambda count: _counted(count, index))

    def brings_one(edited: Pattern) -> bool:
        after = TreeIndex(edited)
        found = ((count, _counted(count, after)) for count in (_COUNTS[:1] if is_long else _COUNTS))
        return any(number and number > before(count) for count, number in found)

    return brings_one


def _counted(count: _Count, index: TreeIndex) -> int:
    with suppress(Error):
        return count(index, UNLIMITED.of_checks(limits.MAX_REWARNING_STEPS))
    return 0

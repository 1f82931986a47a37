"""The diagram method from end to end."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from faxp.budget import Budget
from faxp.explain.diagrams import matching, rejected
from faxp.explain.diagrams.bdd import FALSE, TRUE, Bdd
from faxp.explain.diagrams.minimal import MinimalSets
from faxp.explain.diagrams.paths import Paths, Zdd, smallest_first
from faxp.explain.family import Family
from faxp.explain.oracle import Oracle
from faxp.settings import Target

# NumPy takes as long for a level as this many steps of Python do, and longer still to import.
_WIDE_LEVEL = 80
_WIDE_IN_ALL = 20_000


def flip_function(oracle: Oracle, budget: Budget) -> tuple[Bdd, int]:
    """The singleton CXps flip the verdict whatever else is freed, so they are added last."""
    bdd = Bdd(len(oracle.positions), budget)
    build = matching.flip_function if oracle.question.matches else rejected.flip_function
    others, any_singleton = build(oracle, bdd), FALSE
    for position in sorted(oracle.singleton_cxps, reverse=True):
        any_singleton = bdd.node(position, any_singleton, TRUE)
    return bdd, bdd.either(any_singleton, others)


def families_of(
    bdd: Bdd, root: int, budget: Budget, *, matches: bool
) -> Iterator[tuple[Target, Family, list[float]]]:
    """Each kind, with its shares; the one that is likely to be quick comes first."""
    bdd.budget = budget
    levels = bdd.levels(root)
    # A match, or a near match, is one set of a family. Each set of the other family has to meet
    # all of those, and it is the one that grows large.
    small, large = (Target.AXP, Target.CXP) if matches else (Target.CXP, Target.AXP)
    for kind in (small, large):
        paths = _minimal(bdd, root, levels, kind, may_be_wide=kind is large)
        yield kind, Family(paths.count, partial(smallest_first, paths)), paths.shares


def _minimal(
    bdd: Bdd, root: int, levels: list[tuple[int, list[int]]], kind: Target, *, may_be_wide: bool
) -> Paths:
    sets = MinimalSets(bdd, kind)
    for done, level in enumerate(reversed(levels), 1):
        sets.add_level(*level)
        pace = sets.work / done
        if may_be_wide and pace > _WIDE_LEVEL and pace * (len(levels) - done) > _WIDE_IN_ALL:
            from faxp.explain.diagrams.wide import Unsuited, WideZdd

            may_be_wide = False
            with suppress(Unsuited):
                return WideZdd(bdd, levels, kind)
    return Zdd(sets.zdd, sets.of[root], weigh=kind is Target.AXP)

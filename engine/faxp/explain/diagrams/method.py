"""The diagram method from end to end."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial, reduce

from faxp.budget import Budget
from faxp.explain.diagrams import bdd_of_match, bdd_of_rejection, short_cxps
from faxp.explain.diagrams.bdd import FALSE, TRUE, Bdd
from faxp.explain.diagrams.path_counting import Paths, Zdd, smallest_first
from faxp.explain.diagrams.zdd import MinimalSets
from faxp.explain.family import Family, listed
from faxp.explain.oracle import Oracle
from faxp.settings import Target

# NumPy takes as long for a level as this many steps of Python do, and longer still to import.
_WIDE_LEVEL = 50
_WIDE_IN_ALL = 5_000


def find_families(oracle: Oracle, building: Budget) -> Iterator[tuple[Target, Family, list[float]]]:
    """The AXps and the CXps, the quicker first. `building` is the budget for the BDD."""
    bdd, singletons = Bdd(len(oracle.question.symbols), building), oracle.singleton_cxps
    # A match, or a near match, is one set of a family. Each set of the other family has to meet
    # all of those, and it is the one that grows large.
    if oracle.question.matches:
        kinds, root = [Target.AXP, Target.CXP], bdd_of_match.flip_function(oracle, bdd)
    else:
        kinds, root, ways = (
            [Target.CXP, Target.AXP],
            FALSE,
            bdd_of_rejection.ways_to_match(oracle, bdd),
        )
        if minimal := short_cxps.minimal_ways(bdd, ways):
            cxps = [short_cxps.positions_of(bdd, way) for starting in minimal for way in starting]
            yield kinds.pop(0), listed([*cxps, *zip(singletons)]), []
            ways, bdd.budget = minimal, oracle.budget
        for starting in reversed(ways):
            root = bdd.either(reduce(bdd.either, starting, FALSE), root)

    # The singleton CXps flip the verdict whatever else is freed, so they are added last.
    bdd.budget, any_singleton = oracle.budget, FALSE
    for position in sorted(singletons, reverse=True):
        any_singleton = bdd.node(position, any_singleton, TRUE)
    root = bdd.either(any_singleton, root)
    bdd.forget()

    levels = bdd.levels(root)
    for kind in kinds:
        paths = _minimal(bdd, root, levels, kind, may_be_wide=kind is kinds[-1])
        yield (
            kind,
            Family(paths.count, partial(smallest_first, paths), 16 * paths.nodes),
            paths.shares,
        )


def _minimal(
    bdd: Bdd, root: int, levels: list[tuple[int, list[int]]], kind: Target, *, may_be_wide: bool
) -> Paths:
    sets = MinimalSets(bdd, kind)
    for done, level in enumerate(reversed(levels), 1):
        sets.add_level(*level)
        pace = sets.zdd.work / done
        if may_be_wide and pace > _WIDE_LEVEL and pace * (len(levels) - done) > _WIDE_IN_ALL:
            from faxp.explain.diagrams.zdd_numpy import NumpyZdd, Unsuited

            may_be_wide = False
            with suppress(Unsuited):
                return NumpyZdd(bdd, levels, kind)
    sets.zdd.forget()
    return Zdd(sets.zdd, sets.of[root], weigh=kind is Target.AXP)

"""The diagram method from end to end."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import partial, reduce
from importlib import import_module
from typing import TYPE_CHECKING

from faxp.budget import Budget, is_counting_steps
from faxp.explain.diagrams import bdd_of_match, bdd_of_rejection, short_cxps
from faxp.explain.diagrams.bdd import FALSE, TRUE, Bdd
from faxp.explain.diagrams.nodes import Levels
from faxp.explain.diagrams.path_counting import Paths, Zdd, smallest_first
from faxp.explain.diagrams.zdd import MinimalSets
from faxp.explain.family import Family, listed
from faxp.explain.oracle import Oracle
from faxp.settings import Target

if TYPE_CHECKING:
    from faxp.explain.diagrams.layers import Layers

# NumPy is worth its calls for a diagram of this many nodes, and its import for that many.
_WORTH_ARRAYS, _WORTH_AN_IMPORT = 600, 6000
_LEAST_WIDTH = 2


def find_families(
    oracle: Oracle, building: Budget, reading: Budget
) -> Iterator[tuple[Target, Family, list[float]]]:
    """The AXps and the CXps, the quicker first. The budgets are for the BDD and the ZDDs."""
    length, singletons = len(oracle.question.symbols), oracle.singleton_cxps
    bdd = Bdd(length, building)
    # A match, or a near match, is one set of a family. Each set of the other family has to meet
    # all of those, and it is the one that grows large.
    if oracle.question.matches:
        kinds, root = [Target.AXP, Target.CXP], bdd_of_match.flip_function(oracle, bdd)
    else:
        kinds, root = [Target.CXP, Target.AXP], FALSE
        ways = bdd_of_rejection.ways_to_match(oracle, bdd)
        if minimal := short_cxps.minimal_ways(bdd, ways):
            cxps = [short_cxps.positions_of(bdd, way) for starting in minimal for way in starting]
            yield kinds.pop(0), listed([*cxps, *zip(singletons)]), []
            ways, bdd.budget = minimal, oracle.budget
        for starting in reversed(ways):
            root = bdd.either(reduce(bdd.either, starting, FALSE), root)

    # The singleton CXps flip the verdict whatever else is freed, so they are added last.
    bdd.budget, any_singleton = reading, FALSE
    for position in sorted(singletons, reverse=True):
        any_singleton = bdd.node(position, any_singleton, TRUE)
    root = bdd.either(any_singleton, root)
    bdd.forget()

    for kind, paths in _minimal_sets(bdd, root, bdd.levels(root), kinds):
        if kind is Target.AXP:
            for position in singletons:
                paths.shares[position] = 1.0  # Whatever the rounding.
        yield (
            kind,
            Family(paths.count, partial(smallest_first, paths), 16 * paths.nodes),
            paths.shares,
        )


def _minimal_sets(
    bdd: Bdd, root: int, levels: Levels, kinds: list[Target]
) -> Iterator[tuple[Target, Paths]]:
    """The diagram of each family, built in arrays where that pays."""
    size, layers = sum(len(nodes) for _, nodes in levels), None
    # Where steps are counted, what an earlier file has imported must not matter.
    is_imported = "numpy" in sys.modules and not is_counting_steps()
    worth = _WORTH_ARRAYS if is_imported else _WORTH_AN_IMPORT
    if size > max(worth, _LEAST_WIDTH * len(levels)):
        from faxp.explain.diagrams.layers import Layers, Unsuited

        with suppress(Unsuited):
            # Where the sets of the first family could be listed, few subsets cover each other.
            layers = Layers(bdd, levels, compare=len(kinds) > 1)
    for kind in kinds:
        # With no knowledge of what covers what, the first family has too many subsets.
        suits = layers and (layers.is_compared or kind is kinds[-1])
        paths = _in_arrays(layers, kind) if layers and suits else None
        yield kind, paths or _node_by_node(bdd, root, levels, kind)


def _in_arrays(layers: "Layers", kind: Target) -> Paths | None:
    """A family's diagram, built in NumPy; None if the BDD does not suit that."""
    from faxp.explain.diagrams.layers import Unsuited
    from faxp.explain.diagrams.zdd_wide import WideZdd

    with suppress(Unsuited):
        return WideZdd(layers, kind)
    return None


def _node_by_node(bdd: Bdd, root: int, levels: Levels, kind: Target) -> Paths:
    sets = MinimalSets(bdd, kind)
    for level in reversed(levels):
        sets.add_level(*level)
    sets.zdd.forget()
    return Zdd.of(sets.zdd, sets.of[root], weigh=kind is Target.AXP)


def import_libraries() -> None:
    """Imports what large diagrams need. That takes half of a hover's budget."""
    import_module(f"{__package__}.zdd_wide")

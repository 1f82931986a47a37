"""Why no string matches a pattern: the fewest parts that cannot hold together."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from faxp.automata.compile.on_demand import OnDemandNfa
from faxp.automata.compile.program import program_of
from faxp.automata.match.reach import pattern_matches, units_of
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.compiled_rule import QUICK_STATES
from faxp.errors import Span
from faxp.examples.generate import with_lookarounds, written
from faxp.syntax import tree
from faxp.syntax.pattern import Pattern
from faxp.syntax.source import Units
from faxp.syntax.tree_index import TreeIndex
from faxp.warnings.approximation import ANYTHING, Approximation, rebuilt
from faxp.warnings.backreferences import with_references_expanded

_CHECKS_TO_BUILD = 2000


def find_conflict(index: TreeIndex, budget: Budget) -> tuple[Span, ...] | None:
    """None if some string matches, or may. With any text in place of one part, the rest hold."""
    pattern = index.pattern
    if pattern.tree.reads > QUICK_STATES:
        return None
    is_plain = not (index.assertions or pattern.has_atomic or pattern.references)
    if is_plain and all(
        n.chars & pattern.universe for n in index.nodes if isinstance(n, tree.Chars)
    ):
        return None
    for plan in ({}, with_lookarounds(index, {})):
        usual = units_of(pattern, written(index, plan, pattern.source.units is Units.BYTES))
        if pattern_matches(pattern, usual.scanned, budget):
            return None
    # Compiling a reference is slow, and often refused.
    if pattern.references:
        loose = Approximation(with_references_expanded(pattern), endless=False).pattern
        if not _is_empty(loose, (), budget):
            return None
    if not _is_empty(pattern, (), budget):
        return None
    parts = list(_parts(index))
    freed: set[tree.Node] = set()
    # Whole stretches are freed at once, so that a long pattern takes few automata.
    pending = [[part for part in parts if not part.captures & pattern.referenced]]
    while pending:
        if _is_empty(pattern, freed | {*(some := pending.pop())}, budget):
            freed.update(some)
        elif len(some) > 1:
            # Freed from the far end on, what is left lies close together.
            pending += some[: len(some) // 2], some[len(some) // 2 :]
    return tuple(index.extents[part] for part in parts if part not in freed)


def _parts(index: TreeIndex) -> Iterator[tree.Node]:
    """What every match has to pass, in order."""
    pending = [index.pattern.tree]
    while pending:
        node = pending.pop()
        is_once = isinstance(node, tree.Repeat) and node.fewest and node.body.children
        is_whole = isinstance(node, tree.Group) and isinstance(
            node.body, tree.Atomic | tree.Conditional
        )
        if (isinstance(node, tree.Sequence | tree.Group) and not is_whole) or is_once:
            pending += reversed(node.children)
        elif node in index.extents:
            yield node


def _is_empty(pattern: Pattern, freed: Collection[tree.Node], budget: Budget) -> bool:
    def loosened(node: tree.Node) -> tree.Node:
        if node in freed:
            return ANYTHING if node.width.most else tree.EMPTY
        return rebuilt(node, [loosened(child) for child in node.children])

    budget.spend(len(pattern.source.scanned))
    program = program_of(replace(pattern, tree=with_room(lambda: loosened(pattern.tree))))
    return (
        not OnDemandNfa(program, budget)
        .graph(budget.of_checks(_CHECKS_TO_BUILD))
        .within(pattern.universe)
        .trimmed()
        .first
    )

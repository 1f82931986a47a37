"""Finds a rejection that comes from the flag `x`, under which a pattern's spaces are ignored.

`(?x)\\d+ items left` rejects `3 items left`. This module lets each run of ignored spaces match
itself, if it is needed. If the string then matches, the cause is the part around those runs.
"""

import re
from dataclasses import replace

from faxp.automata.match.reach import pattern_matches, units_of
from faxp.budget import Budget
from faxp.causes.front import Hole, HoleKind
from faxp.causes.parts import Alternative, Branches, Part
from faxp.errors import Span
from faxp.results.path import Tracer
from faxp.syntax import tree
from faxp.syntax.charset import CharSet
from faxp.syntax.pattern import flags_of
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text

_INLINE_FLAG = re.compile(r"\(\?[a-zA-Z]*x")
# Spaces that indent a line, end one or stand before a comment are only layout.
_SPACES = re.compile(r"(?<![\t\n\r]) +")
_SPACE = CharSet.of(" ")


def ignored_spaces(
    index: TreeIndex, root: Alternative, text: Text, budget: Budget
) -> tuple[Hole, list[int]] | None:
    """The part whose ignored spaces the string has, and their positions; None if it has none."""
    pattern = index.pattern
    if "x" not in flags_of(pattern) and not _INLINE_FLAG.search(pattern.source.scanned):
        return None
    runs, units = ignored_runs(index), units_of(pattern, text).scanned
    if not runs or " " not in units:
        return None
    spaced = replace(pattern, tree=_with_spaces(index, runs))
    if not pattern_matches(spaced, units, budget):
        return None
    path = Tracer(spaced, budget).path(text, budget)
    if path is None:
        return None
    extents = path.index.extents
    read = [
        (extents[visit.node], visit.stretch)
        for visit in path.visits
        if visit.node in extents and not visit.children and visit.start < visit.end
    ]
    used = [(span, stretch) for span, stretch in read if span in runs]
    places = [at for _, stretch in used for at in range(*stretch)]
    if not any(units[:at].strip() and units[at:].strip() for at in places[:1] + places[-1:]):
        return None  # Spaces around the whole string are more likely the string's mistake.
    part = _part_around(root, Span(min(used)[0].start, max(used)[0].end))
    if not (part and part.span):
        return None
    first, last = min(part.span.start, min(used)[0].start), max(part.span.end, max(used)[0].end)
    held = [stretch for span, stretch in read if first <= span.start and span.end <= last]
    return Hole(part, min(held).start, max(held).end, HoleKind.SPACES), places


def ignored_runs(index: TreeIndex) -> set[Span]:
    """The runs of spaces within a line of the pattern that match nothing."""
    scanned = list(index.pattern.source.scanned)
    for node in index.nodes:
        if isinstance(node, tree.Chars) and node.span:
            scanned[slice(*node.span)] = "." * (node.span.end - node.span.start)
    masked = "".join(scanned)
    runs = (Span(*found.span()) for found in _SPACES.finditer(masked))
    return {
        run
        for run in runs
        if masked[run.start - 1 : run.start] != " " and masked[run.end :][:1] not in "#\r\n"
    }


def _with_spaces(index: TreeIndex, runs: set[Span]) -> tree.Node:
    """The pattern's tree, in which each of these runs may match itself."""
    by_start, by_end = {run.start: run for run in runs}, {run.end: run for run in runs}

    def optional(run: Span | None) -> list[tree.Node]:
        if run is None:
            return []
        return [tree.Repeat(tree.Chars(_SPACE, run), 0, run.end - run.start, lazy=True, span=run)]

    def rebuilt(node: tree.Node) -> tree.Node:
        match node:
            case tree.Assertion():
                return node
            case tree.Group() | tree.Choice():
                return tree.with_children(node, list(map(spaced, node.children)))
        return tree.with_children(node, list(map(rebuilt, node.children)))

    def spaced(node: tree.Node) -> tree.Node:
        if isinstance(node, tree.Choice):
            return rebuilt(node)
        items: list[tree.Node] = []
        for item in node.items if isinstance(node, tree.Sequence) else (node,):
            extent = index.extents.get(item)
            if extent and not items:
                items += optional(by_end.get(extent.start))
            items.append(rebuilt(item))
            if extent:
                items += optional(by_start.get(extent.end))
        return tree.Sequence(tuple(items))

    return spaced(index.pattern.tree)


def _part_around(alternative: Alternative, span: Span) -> Part | None:
    """The fewest units of one alternative that hold a span of the pattern, or touch it."""
    near = [
        at
        for at, unit in enumerate(alternative.units)
        if unit.span and unit.span.start <= span.end and span.start <= unit.span.end
    ]
    if not near:
        return None
    unit = alternative.units[near[0]]
    if len(near) == 1 and isinstance(unit, Branches):
        for inner in unit.alternatives:
            if inner.span and inner.span.start < span.start and span.end < inner.span.end:
                return _part_around(inner, span)
    return Part(alternative, near[0], near[-1] + 1)

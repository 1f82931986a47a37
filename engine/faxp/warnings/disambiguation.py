"""The edits that may leave a pattern fewer ways to read a text."""

from collections.abc import Iterator
from itertools import combinations, islice, permutations

from faxp.editing.class_edits import without
from faxp.editing.edits import (
    EditKind,
    PatternEdit,
    guarded,
    made_possessive,
    recounted,
    rewrite,
    without_branch,
)
from faxp.editing.search import Proposal
from faxp.errors import Span
from faxp.syntax import tree
from faxp.syntax.tree_index import TreeIndex

_MOST_EDITS, _MOST_PAIRS = 60, 80


def possessives(index: TreeIndex, inside: list[tree.Node]) -> Iterator[Proposal]:
    """Edits after which a repeat gives nothing back: by a lookahead, in a flavor with no suffix."""
    for node in inside:
        if isinstance(node, tree.Repeat):
            edits = list(made_possessive(index, node))
            is_run = isinstance(node.body, tree.Chars) and node.most is None and not node.lazy
            if is_run and node.span and not edits:
                body = index.text(node.body)
                edits += guarded(index, EditKind.NOT_BEFORE, node.span, body, body)
            yield from ([edit] for edit in edits)


def plain_edits(index: TreeIndex, inside: list[tree.Node]) -> Iterator[Proposal]:
    """Single edits, and then pairs of them."""
    repeats = [node for node in inside if isinstance(node, tree.Repeat) and node.counts]
    plain = [
        *_recountings(index, repeats),
        *_tuckings(index, repeats),
        *_partings(index, inside),
        *_hoistings(index, repeats),
    ]
    singles = plain[:_MOST_EDITS]
    yield from ([edit] for edit in singles)
    yield from islice((pair for pair in combinations(singles, 2) if _are_apart(*pair)), _MOST_PAIRS)


def _are_apart(one: PatternEdit, other: PatternEdit) -> bool:
    return all(
        a.end <= b.start or b.end <= a.start for a, _ in one.rewrites for b, _ in other.rewrites
    )


def _recountings(index: TreeIndex, repeats: list[tree.Repeat]) -> Iterator[PatternEdit]:
    for repeat in repeats:
        fewest, most = repeat.fewest, repeat.most
        for bounds in dict.fromkeys([(1, 1), (fewest, max(fewest, 1)), (1, most), (fewest, None)]):
            if bounds != (fewest, most) and (bounds[0] >= fewest):
                yield recounted(index, EditKind.NARROW, repeat, *bounds)
        if not fewest and repeat.span and not repeat.captures:
            yield rewrite(index, EditKind.REMOVE, repeat.span, "")


def _partings(index: TreeIndex, nodes: list[tree.Node]) -> Iterator[PatternEdit]:
    """Edits after which two pieces no longer take the same: a branch goes, or a class shrinks."""
    for choice in (node for node in nodes if isinstance(node, tree.Choice) and node.bars):
        for at in range(len(choice.branches)):
            yield without_branch(index, choice, at)
    pieces = [node for node in nodes if isinstance(node, tree.Chars)][:_MOST_EDITS]
    for one, other in permutations(pieces, 2):
        shared = one.chars & other.chars
        if shared and len(shared.bounds) < 10:
            for new in islice(without(index, one, shared), 1):
                if len(new) < 40:
                    yield rewrite(index, EditKind.NARROW, index.extents[one], new)


def _hoistings(index: TreeIndex, repeats: list[tree.Repeat]) -> Iterator[PatternEdit]:
    r"""`(\s*a\s*)+` as `\s*(a\s*)+`: what both ends of a turn may read, only one has to."""
    opener, closer = index.pattern.flavor.spellings.group.split("{}")
    for repeat in repeats:
        items = repeat.body.body.children if isinstance(repeat.body, tree.Group) else ()
        if not (repeat.span and items[1:] and isinstance(repeat.body.children[0], tree.Sequence)):
            continue
        start, end = (Span(at, at) for at in repeat.span)
        for item, place in ((items[0], start), (items[-1], end)):
            if isinstance(item, tree.Repeat) and item.span and not (item.fewest or item.captures):
                text, gone = index.text(item), (item.span, "")
                yield PatternEdit(EditKind.CHANGE, "", "", (gone, (place, text)))
                if not repeat.fewest and repeat.counts and repeat.most is None:
                    before, after = (text, "") if place is start else ("", text)
                    counts = Span(repeat.counts.start, end.end)
                    rewrites = (start, opener + before), gone, (counts, f"+{after}{closer}?")
                    yield PatternEdit(EditKind.CHANGE, "", "", rewrites)


def _tuckings(index: TreeIndex, repeats: list[tree.Repeat]) -> Iterator[PatternEdit]:
    r"""`\s*a?\s*` as `\s*(?:a\s*)?`: the second run is only tried after what parts the two."""
    opener, closer = index.pattern.flavor.spellings.group.split("{}")
    for run in repeats:
        items = holder.items if isinstance(holder := index.parents.get(run), tree.Sequence) else ()
        if run.fewest or not run.span or run not in items[2:]:
            continue
        between = items[items.index(run) - 1]
        if not isinstance(between, tree.Repeat) or between.fewest or between.lazy:
            continue
        if between.span and between.counts:
            start, end = between.span.start, run.span.end
            required = (between.counts, index.speller.counts(1, between.most))
            rewrites = (Span(start, start), opener), required, (Span(end, end), closer + "?")
            yield PatternEdit(EditKind.CHANGE, "", "", rewrites)

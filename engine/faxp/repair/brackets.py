"""Edits to a group's brackets: where they stand, and whether they capture."""

from collections.abc import Iterator

from faxp.editing.edits import EditKind, PatternEdit, closer_of, inside_of, rewrite
from faxp.errors import Span
from faxp.syntax.tree import Choice, Group, Node, Repeat, Sequence
from faxp.syntax.tree_index import TreeIndex

_FARTHEST = 8  # Pieces that a bracket is moved over.


def renumberings(index: TreeIndex) -> Iterator[PatternEdit]:
    """Each group that captures as one that does not, and the reverse."""
    plain = index.pattern.flavor.spellings.group.split("{}")[0]
    for group in (node for node in index.nodes if isinstance(node, Group)):
        start = inside_of(index, group).start
        opener = index.pattern.source.excerpt(Span(group.span.start, start))
        if opener in ("(", plain) and plain.endswith(":"):
            rest = index.pattern.source.excerpt(Span(start, group.span.end))
            yield rewrite(
                index, EditKind.CHANGE, group.span, (plain if opener == "(" else "(") + rest
            )


def moved_brackets(index: TreeIndex, group: Group) -> Iterator[PatternEdit]:
    """The group around fewer of its parts, and then around more, the nearest first."""
    (first, last), (start, end) = group.span, inside_of(index, group)

    def text(start: int, end: int) -> str:
        return index.pattern.source.excerpt(Span(start, end))

    def moved(new: str, span: Span = group.span) -> PatternEdit:
        return rewrite(index, EditKind.CHANGE, span, new)

    def items(node: Node | None) -> list[Span]:
        children = node.items if isinstance(node, Sequence) else ()
        return [index.extents[each] for each in children if each in index.extents]

    opener, inner, outer = text(first, start), items(group.body), items(index.parents.get(group))
    closer = closer_of(index)
    for cut in (each.start for each in inner[1:]):
        yield moved(f"{opener}{text(start, cut)}{closer}{text(cut, end)}")
        yield moved(f"{text(start, cut)}{opener}{text(cut, end)}{closer}")
    if inner[2:]:
        left, right = inner[1].start, inner[-1].start
        yield moved(f"{text(start, left)}{opener}{text(left, right)}{closer}{text(right, end)}")
    body = text(start, end)
    body = index.speller.group(body) if isinstance(group.body, Choice) else body
    lefts = [first, *[each.start for each in outer if each.end <= first][::-1][:_FARTHEST]]
    rights = [last, *[each.end for each in outer if each.start >= last][:_FARTHEST]]
    wider = sorted((Span(a, b) for a in lefts for b in rights), key=lambda s: s.end - s.start)
    for span in wider[1:]:
        yield moved(f"{opener}{text(span.start, first)}{body}{text(last, span.end)}{closer}", span)
    if isinstance(loop := group.body, Repeat) and loop.counts:
        yield moved(
            f"{opener}{text(start, loop.counts.start)}{closer}{text(loop.counts.start, end)}"
        )

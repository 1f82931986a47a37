"""Boundaries and guards: repairs that keep a string out by what stands beside one part."""

from collections.abc import Iterator

from faxp.causes.unwanted.contrast import is_wild
from faxp.causes.unwanted.edges import Edge, skipped_beside
from faxp.editing.edits import (
    EditKind,
    PatternEdit,
    guarded,
    has_anchor,
    surrounded,
    with_boundaries,
)
from faxp.errors import Span
from faxp.results.path import Path
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.charset import ASCII_WORD

# The edits that add a lookaround against some text of the string.
GUARDS = (
    EditKind.NOT_AFTER,
    EditKind.NOT_BEFORE,
    EditKind.NOT_READING,
    EditKind.NOT_ENDING,
    EditKind.NOT_HOLDING,
    EditKind.NOT_FOLLOWED,
    EditKind.NOT_PRECEDED,
)


def at_a_free_end(path: Path, *, at_end: bool) -> Iterator[PatternEdit]:
    """Edits that ask for less than an anchor at one end of the alternative that matches."""
    index, root = path.index, path.visits[0]
    is_one_of_several = isinstance(root.node, tree.Choice) and bool(root.children)
    top = root.children[0] if is_one_of_several else root
    if top.node not in index.extents:
        return
    span, speller = index.extents[top.node], index.speller
    outside = path.text[path.match.end :][:1] if at_end else path.text[: path.match.start][-1:]
    guards = {"anchor: one alternative": "$" if at_end else "^"} if is_one_of_several else {}
    if outside.isdigit() and index.pattern.flavor.spellings.negative_lookbehind:
        guards["no digit beside it"] = index.spelled(r"(?!\d)" if at_end else r"(?<!\d)")
    inside = path.read(path.match)[-1:] if at_end else path.read(path.match)[:1]
    has_lookarounds = index.pattern.flavor.spellings.negative_lookbehind
    if outside.isalpha() and inside and not inside.isalnum() and has_lookarounds:
        guards["no word beside a mark"] = r"(?!\w)" if at_end else r"(?<!\w)"
    if outside.strip():
        either = (r"\s", "$") if at_end else ("^", r"\s")
        guards["whitespace or the end"] = speller.group(
            speller.bar.join(map(speller.from_perl, either))
        )
    if at_end and outside and "/" in path.read(path.match):
        feature = "the end of a host" if "://" in path.read(path.match) else "a slash or the end"
        guards[feature] = speller.group(speller.literal("/") + speller.bar + "$")
    for feature, guard in guards.items():
        before, after = ("", guard) if at_end else (guard, "")
        edit = surrounded(index, EditKind.ANCHOR, span, before, after)
        yield edit._replace(old=before, new=after, part=None).having(feature)


def boundaries(path: Path, edges: tuple[Edge, ...]) -> Iterator[PatternEdit]:
    """A word boundary at each of these edges of one word, and then at each alone."""
    for some in dict.fromkeys([edges, *((edge,) for edge in edges)]):
        parts = [_with_optional_letters(path, edge) for edge in some]
        span = Span(parts[0].start, parts[-1].end)
        yield from with_boundaries(
            path.index, span, at_start=some[0].is_start, at_end=not some[-1].is_start
        )


def against_neighbour(path: Path, edge: Edge, neighbour: Span) -> Iterator[PatternEdit]:
    """Guards that refuse a neighbour at an edge: a lookbehind or a lookahead."""
    index, text = path.index, path.read(neighbour)
    literal, shown = index.speller.literal(text), _stretch_as_text(path, neighbour)
    # A run could give up a character, and so have another neighbour.
    run = index.text(edge.step.atom) if edge.step.is_run and edge.step.atom else ""
    if edge.is_start:
        bodies = [literal, run] if run else [literal]
        yield from guarded(index, EditKind.NOT_AFTER, edge.part, shown, *bodies)
    else:
        body = f"{run}*{literal}" if run else literal
        yield from guarded(index, EditKind.NOT_BEFORE, edge.part, shown, body)


def against_reading(path: Path, stretch: Span) -> Iterator[PatternEdit]:
    """A guard before the part that reads the start of a stretch of the match."""
    index = path.index
    step = next(each for each in path.steps if each.stretch.end > stretch.start)
    start, skipped = stretch.start, stretch.start - step.stretch.start
    lead = ""
    if step.is_run and skipped and stretch.end == step.stretch.end == start + 1:
        # Its last character: anywhere in the run would be too much.
        end, literal = Span(step.part.end, step.part.end), index.speller.literal(path.read(stretch))
        for edit in guarded(
            index, EditKind.NOT_AFTER, end, _stretch_as_text(path, stretch), literal
        ):
            yield edit._replace(
                kind=EditKind.NOT_ENDING, new=index.pattern.source.excerpt(step.part) + edit.new
            )
    if step.atom and skipped:
        written, is_fixed = index.text(step.atom), not (step.is_run or is_wild(step.atom))
        lead = written + ("*" if not is_fixed else f"{{{skipped}}}" if skipped > 1 else "")
    elif skipped:
        start = step.stretch.start
    body = lead + index.speller.literal(path.read(Span(start, stretch.end)))
    yield from guarded(
        index, EditKind.NOT_READING, step.part, _stretch_as_text(path, stretch), body
    )


def against_holding(path: Path, stretch: Span) -> Iterator[PatternEdit]:
    """A guard against a text that stands anywhere before the match, or after it."""
    index, root = path.index, path.visits[0]
    top = root.children[0] if isinstance(root.node, tree.Choice) and root.children else root
    if top.node not in index.extents:
        return
    span, shown = index.extents[top.node], _stretch_as_text(path, stretch)
    literal, start = index.speller.literal(path.read(stretch)), Span(span.start, span.start)
    if stretch.start >= path.match.start:
        yield from guarded(index, EditKind.NOT_FOLLOWED, start, shown, f".*{literal}")
        return
    # Few engines look behind so far. For the others, the match has to start with the string.
    for edit in guarded(index, EditKind.NOT_AFTER, start, shown, f"{literal}.*"):
        yield edit._replace(kind=EditKind.NOT_PRECEDED)
    if index.pattern.mode is Mode.SEARCH and not has_anchor(index, top.node, at_start=True):
        for edit in guarded(index, EditKind.NOT_HOLDING, start, shown, f".*{literal}"):
            new = f"^{edit.new}.*{index.pattern.flavor.spellings.lazy}"
            yield edit._replace(new=new, rewrites=((start, new),))


def needing(path: Path, sort: str) -> Iterator[PatternEdit]:
    """A lookahead for a character of a class, where the match starts."""
    index, root = path.index, path.visits[0]
    top = root.children[0] if isinstance(root.node, tree.Choice) and root.children else root
    parts = (
        [visit.node for visit in top.children]
        if isinstance(top.node, tree.Sequence)
        else [top.node]
    )
    for node in (each for each in parts if each.width.most and each in index.extents):
        start = Span(index.extents[node].start, index.extents[node].start)
        yield from guarded(index, EditKind.ONLY_WITH, start, sort, f".*{sort}")
        return


def _stretch_as_text(path: Path, stretch: Span) -> str:
    text = path.finder.stretch(*stretch)
    return text.decode(errors="backslashreplace") if isinstance(text, bytes) else text


def _with_optional_letters(path: Path, edge: Edge) -> Span:
    """An edge's part, with the optional parts beside it that would make its word longer."""
    span = edge.part
    for visit in skipped_beside(path, edge):
        if _may_touch_with_a_letter(visit.node, at_start=not edge.is_start):
            start, end = path.index.extents[visit.node]
            span = Span(min(span.start, start), max(span.end, end))
    return span


def _may_touch_with_a_letter(node: tree.Node, *, at_start: bool) -> bool:
    """Whether a node may start with a word character, or else end with one. A wild class aside."""
    if isinstance(node, tree.Chars):
        return bool(node.chars & ASCII_WORD) and not is_wild(node)
    if isinstance(node, tree.Look):
        return False
    for child in node.children if at_start else reversed(node.children):
        if _may_touch_with_a_letter(child, at_start=at_start):
            return True
        if isinstance(node, tree.Sequence) and child.width.fewest:
            break
    return False

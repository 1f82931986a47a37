"""Edits that keep a string out by the shape of one field: its range, its ends or its separators."""

from collections.abc import Iterator
from itertools import islice

from faxp.causes.unwanted.contrast import is_wild
from faxp.causes.unwanted.match import MatchCause, Position
from faxp.editing.class_edits import usual_within, without
from faxp.editing.edits import EditKind, PatternEdit, alternation, guarded, recounted, rewrite
from faxp.editing.number_ranges import number_range
from faxp.errors import Span
from faxp.syntax.charset import DIGIT, CharSet
from faxp.syntax.tree import Chars, Node, Repeat
from faxp.syntax.tree_index import TreeIndex
from faxp.text import sort_of

_RANGES = {"0": DIGIT, "a": CharSet.between(0x61, 0x7A), "A": CharSet.between(0x41, 0x5A)}
_SHORT_GAPS = (10, 20, 40, 80)


def within_its_range(cause: MatchCause) -> Iterator[PatternEdit]:
    """The edit that holds a number, and the others of its kind, to their range."""
    index, field = cause.path.index, cause.field
    assert field is not None
    rewrites = []
    for span in cause.field_parts:
        nodes = _outermost_nodes(index, span)
        shortest = max(int(sum(node.width.fewest for node in nodes)), 1)
        longest = int(min(sum(node.width.most for node in nodes), 9))
        ranges = number_range(field.low, field.high, shortest=shortest, longest=longest)
        rewrites.append((span, alternation(index, span, list(map(index.spelled, ranges)))))
    new = dict(rewrites)[cause.span]
    edit = PatternEdit(EditKind.LIMIT, f"{field.low} to {field.high}", new, tuple(rewrites))
    yield edit._replace(part=cause.span if len(rewrites) == 1 else None)


def _outermost_nodes(index: TreeIndex, span: Span) -> list[Node]:
    """The nodes that lie within a span, and whose parents do not."""
    extents = index.extents.items()
    inside = {node for node, (start, end) in extents if span.start <= start and end <= span.end}
    return [node for node in inside if index.parents.get(node) not in inside]


def without_the_misplaced(cause: MatchCause) -> Iterator[PatternEdit]:
    """The edits that forbid a character at the start or the end of a run, or its repetition."""
    index, repeat, char = cause.path.index, cause.node, cause.strays
    assert isinstance(repeat, Repeat)
    assert isinstance(repeat.body, Chars)
    is_a_number = ord("a") not in repeat.body.chars
    if char == "0" and cause.position is Position.FIRST and is_a_number:
        yield from _without_leading_zeros(index, repeat, repeat.body, cause.span)
        return
    unwanted = _RANGES.get(sort_of(char)) or CharSet.of(char)
    rest = next(without(index, repeat.body, unwanted), "")
    if repeat.lazy or not rest or (char.isalnum() and is_wild(repeat.body)):
        return
    if cause.position in (Position.FIRST, Position.LAST):
        yield from _at_one_end(cause, repeat, rest, "end: without it")
        others = CharSet.of(chr(code) for code in range(0x20, 0x7F) if not chr(code).isalnum())
        plain = rest if char.isalnum() else next(without(index, repeat.body, others), rest)
        if plain != rest and len(plain) <= len(index.text(repeat.body)) + 2:
            yield from _at_one_end(cause, repeat, plain, "end: no punctuation")
    if not char.isalnum() and repeat.most is None:
        yield from _as_a_separator(cause, repeat, rest)
    if cause.position is Position.DOUBLED:
        body = f"{index.text(repeat.body)}*{index.speller.literal(char * 2)}"
        for edit in guarded(index, EditKind.NOT_READING, cause.span, char * 2, body):
            yield edit.having("not doubled")


def _without_leading_zeros(
    index: TreeIndex, repeat: Repeat, atom: Chars, span: Span
) -> Iterator[PatternEdit]:
    speller = index.speller
    counts = speller.counts(max(repeat.fewest - 1, 0), repeat.most and repeat.most - 1)
    first = speller.spell((atom.chars & DIGIT) - CharSet.of("0"))
    nonzero = first + index.text(atom) + counts
    if repeat.fewest == 1:
        new = alternation(index, span, ["0", nonzero])
        yield rewrite(index, EditKind.NARROW, span, new).having("no leading zero, but zero")
    elif repeat.fewest:
        yield rewrite(index, EditKind.NARROW, span, nonzero).having("no leading zero")


def _at_one_end(cause: MatchCause, repeat: Repeat, end: str, feature: str) -> Iterator[PatternEdit]:
    """A run whose first or last character is of a narrower class."""
    index = cause.path.index
    speller, body = index.speller, index.text(repeat.body)
    others = body + speller.counts(max(repeat.fewest - 1, 0), repeat.most and repeat.most - 1)
    new = end + others if cause.position is Position.FIRST else others + end
    new = new if repeat.fewest else speller.optional(new, is_atom=False)
    yield rewrite(index, EditKind.NARROW, cause.span, new).having(feature)


def _as_a_separator(cause: MatchCause, repeat: Repeat, rest: str) -> Iterator[PatternEdit]:
    r"""A run in which a mark only stands between other characters, as in `\w+(?:\.\w+)*`."""
    index = cause.path.index
    speller, word = index.speller, rest + index.speller.counts(1, None)
    most = 1 if cause.position is Position.AGAIN else None
    new = word + speller.group(speller.literal(cause.strays) + word) + speller.counts(0, most)
    new = new if repeat.fewest else speller.optional(new, is_atom=False)
    if repeat.fewest <= 1:
        edit = rewrite(index, EditKind.NARROW, cause.span, new)
        yield edit.having("as a separator", "as a separator: once" if most else "")


def narrower_gaps(cause: MatchCause) -> Iterator[PatternEdit]:
    """The edits that hold a gap such as `.*?` to what the passing tests have there."""
    index, repeat, seen = cause.path.index, cause.node, "".join(cause.seen)
    assert isinstance(repeat, Repeat)
    assert isinstance(repeat.body, Chars)
    speller, atom = index.speller, index.extents[repeat.body]
    if not seen.strip():
        new = speller.from_perl(r"\s") + speller.counts(repeat.fewest, None)
        yield rewrite(index, EditKind.NARROW, cause.span, new).having("gap: only whitespace")
    elif all(each[:1] == each[-1:] == " " for each in cause.seen):
        new = speller.from_perl(r"\s+\S+\s+")
        yield rewrite(index, EditKind.NARROW, cause.span, new).having("gap: one word")
    else:
        for new in islice(usual_within(index, repeat.body, seen, " "), 1):
            yield rewrite(index, EditKind.NARROW, atom, new).having("gap: one word")
    longest = max(map(len, cause.seen))
    most = next((each for each in _SHORT_GAPS if each >= 2 * longest), None)
    if most and repeat.counts:
        yield recounted(index, EditKind.NARROW, repeat, repeat.fewest, most).having("gap: shorter")

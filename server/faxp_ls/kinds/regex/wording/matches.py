"""How the pattern reads a match: its groups, its shape, and what reads each stretch."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple

from faxp.automata import Piece
from faxp.text import Text, as_text
from faxp.toolkit import DetailedExplanation
from faxp_ls.analysis.pattern_spans import pieces_of
from faxp_ls.render.characters import place, quoted
from faxp_ls.render.prose import Code, Prose, joined, shortened
from faxp_ls.render.report import Label, Row
from faxp_ls.render.shapes import shape_of_match

_MOST_CHUNKS = 6
_LONGEST_CHUNK = 8
_MOST_GROUPS = 5


class _Chunk(NamedTuple):
    start: int
    end: int
    pieces: str
    is_literal: bool


def match_rows(detailed: DetailedExplanation, why: Prose) -> list[Row]:
    """The rows on how the pattern reads a match, less what `why` has said already."""
    rows = [Row(Label.MATCH, _match_and_groups(detailed.text, detailed))]
    if (shape := shape_of_match(detailed)) and shape not in why:
        rows.append(Row(Label.SHAPE, [shape, ": every string of that shape matches."]))
    rows.append(Row(Label.READ, _reading(detailed.text, pieces_of(detailed))))
    return rows


def _match_and_groups(text: Text, detailed: DetailedExplanation) -> Prose:
    """The matched stretch, if it is not the whole string, and each group's text, in words."""
    if not (detailed.match and detailed.pattern):
        return []
    groups, pattern = detailed.match.groups, detailed.pattern
    start, end = groups[0]
    parts: list[Prose] = []
    if end - start < len(text):
        where = place(range(start, end)) if start < end else f"at {start + 1}"
        parts.append([*quoted(text[start:end], 30), " " + where])
    names = pattern.group_names
    shown = [number for number in sorted(groups) if number and not pattern.uncertain >> number & 1]
    for number in shown[:_MOST_GROUPS]:
        label: Prose = [Code(names[number])] if number in names else [f"group {number}"]
        parts.append([*label, " = ", *quoted(text[slice(*groups[number])], 20)])
    if len(shown) > _MOST_GROUPS:
        parts.append(["…"])
    return joined(parts, ", ")


def _reading(text: Text, pieces: Sequence[Piece | None]) -> Prose:
    """The first stretches that are not matched as plain text, each with the piece that reads it."""
    chunks = _chunks(as_text(text), pieces)
    telling = list(islice((chunk for chunk in chunks if not chunk.is_literal), _MOST_CHUNKS + 1))
    parts: list[Prose] = [
        [*quoted(text[start:end], 20), " as ", Code(shortened(written))]
        for start, end, written, _ in telling[:_MOST_CHUNKS]
    ]
    if len(telling) > _MOST_CHUNKS:
        parts.append(["…"])
    return joined(parts, ", ")


def _chunks(text: str, pieces: Sequence[Piece | None]) -> Iterator[_Chunk]:
    """The string in stretches, each with what reads it. A spelt-out word or number is one."""
    last: _Chunk | None = None
    last_was_short, end = False, 0
    for _, group in groupby(pieces, key=lambda piece: piece and piece.repeated):
        run = list(group)
        start, end = end, end + len(run)
        if run[0] is None:
            continue
        read, written = text[start:end], run[0].repeated_text
        chunk = _Chunk(start, end, written, _spells(written, read))
        is_short = len(read) == 1
        goes_on = (is_short or last_was_short) and text[start - 1 : start + 1].isalnum()
        if (
            last
            and goes_on
            and "." not in (written, last.pieces)
            and end - last.start <= _LONGEST_CHUNK
        ):
            chunk = _Chunk(
                last.start, end, last.pieces + written, last.is_literal and chunk.is_literal
            )
        elif last:
            yield last
        last, last_was_short = chunk, is_short
    if last:
        yield last


def _spells(piece: str, read: str) -> bool:
    """Whether a piece of a pattern is just the text that it reads, plain or escaped."""
    return piece != "." and piece in (read, f"\\{read}", f"[{read}]", f"[\\{read}]")

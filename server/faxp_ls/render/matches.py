"""How the pattern reads a match, or how far it gets towards one."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple

from faxp.automata import Piece
from faxp.text import Text, as_text
from faxp.toolkit import DetailedExplanation
from faxp_ls.render.characters import place, quoted
from faxp_ls.render.prose import Code, Prose, joined, shortened

_MOST_CHUNKS = 6
_LONGEST_CHUNK = 8
_MOST_GROUPS = 5


class _Chunk(NamedTuple):
    start: int
    end: int
    pieces: str
    is_literal: bool


def matched(text: Text, details: DetailedExplanation) -> Prose:
    """The matched stretch, if it is not the whole string, and the groups."""
    if not (details.match and details.pattern):
        return []
    groups, pattern = details.match.groups, details.pattern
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
    return joined([*parts, ["…"] if shown[_MOST_GROUPS:] else []], ", ")


def reading(text: Text, pieces: Sequence[Piece | None]) -> Prose:
    chunks = _chunks(as_text(text), pieces)
    telling = list(islice((chunk for chunk in chunks if not chunk.is_literal), _MOST_CHUNKS + 1))
    parts: list[Prose] = [
        [*quoted(text[start:end], 20), " as ", Code(shortened(written))]
        for start, end, written, _ in telling[:_MOST_CHUNKS]
    ]
    return joined([*parts, ["…"] if telling[_MOST_CHUNKS:] else []], ", ")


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
    return piece != "." and piece in (read, f"\\{read}", f"[{read}]", f"[\\{read}]")

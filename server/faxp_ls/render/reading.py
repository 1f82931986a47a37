"""Which piece of the pattern takes which characters of a match."""

from typing import NamedTuple

from faxp.explain.clues import Stretch
from faxp.explain.question import Text, as_text
from faxp_ls.render.characters import place, quoted
from faxp_ls.render.prose import Code, Prose, joined, shortened

_MOST_CHUNKS = 6
_LONGEST_CHUNK = 8


class _Chunk(NamedTuple):
    start: int
    end: int
    pieces: str
    is_literal: bool


def reading(text: Text, stretches: tuple[Stretch, ...]) -> Prose:
    if not stretches:
        return ["The pattern is content with an empty stretch, and reads no character."]
    telling = [chunk for chunk in _chunks(as_text(text), stretches) if not chunk.is_literal]
    parts: list[Prose] = [
        [*quoted(text[start:end], 20), " as ", Code(shortened(pieces))]
        for start, end, pieces, _ in telling[:_MOST_CHUNKS]
    ]
    prose = joined([*parts, ["…"] if telling[_MOST_CHUNKS:] else []], ", ")
    whole = range(stretches[0].positions.start, stretches[-1].positions.end)
    if prose and len(whole) < len(text):
        prose.append(f", in a match {place(whole)}")
    return prose


def piece_at(stretches: tuple[Stretch, ...], position: int) -> str | None:
    return next((s.piece for s in stretches if position in range(*s.positions)), None)


def _chunks(text: str, stretches: tuple[Stretch, ...]) -> list[_Chunk]:
    """A number or a word that the pattern spells out piece by piece is told as one."""
    chunks: list[_Chunk] = []
    last_was_short = False
    for stretch in stretches:
        (start, end), piece = stretch.positions, stretch.piece
        read = text[start:end]
        chunk = _Chunk(start, end, piece, _spells(piece, read))
        is_short = len(read) == 1
        goes_on = (is_short or last_was_short) and text[start - 1 : start + 1].isalnum()
        if chunks and goes_on and end - chunks[-1].start <= _LONGEST_CHUNK:
            last = chunks.pop()
            chunk = _Chunk(
                last.start, end, last.pieces + piece, last.is_literal and chunk.is_literal
            )
        chunks.append(chunk)
        last_was_short = is_short
    return chunks


def _spells(piece: str, read: str) -> bool:
    return piece != "." and piece in (read, f"\\{read}", f"[{read}]", f"[\\{read}]")

"""A pattern as an indented tree of its pieces, cut down to a number of lines."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from faxp.syntax import Node
from faxp_ls.kinds.regex.wording.meanings import Meaning, Meanings
from faxp_ls.render.prose import Code, Prose, joined, plain, shortened

_WIDTH = 32  # Of a piece as it is written.
_DEEPEST = 40
_LONGEST_PHRASE = 150


@dataclass
class _Level:
    """The pieces of one node that are shown, and how many are left out before and after them."""

    pieces: list[Meaning]
    before: int = 0
    after: int = 0
    inner: dict[int, "_Level"] = field(default_factory=dict)

    @property
    def lines(self) -> int:
        return len(self.pieces) + bool(self.before) + bool(self.after)


def outline(meanings: Meanings, root: Node, most: int, offset: int = -1) -> list[tuple[int, Prose]]:
    """About `most` lines, each with its depth. The pieces around `offset` are opened first."""
    top = _level(meanings.inside(root), most * 2 // 3, offset)
    room, waiting = most - top.lines, deque((top, at, 1) for at in range(len(top.pieces)))
    while waiting:
        near = (each for each in waiting if offset in range(*each[0].pieces[each[1]].span))
        entry = next(near, waiting[0])
        waiting.remove(entry)
        level, at, depth = entry
        piece = level.pieces[at]
        is_near = offset in range(*piece.span)
        if piece.holds and depth < _DEEPEST and (room > 0 or is_near):
            pieces = meanings.inside(piece.holds)
            if len(pieces) <= room or is_near or room > 3:
                inner = level.inner[at] = _level(pieces, max(room, 3), offset)
                room -= inner.lines
                waiting += ((inner, n, depth + 1) for n in range(len(inner.pieces)))
    return list(_lines(meanings, top, 0))


def _level(pieces: list[Meaning], most: int, offset: int) -> _Level:
    if len(pieces) <= most + most // 2:
        return _Level(pieces)
    near = next((at for at, each in enumerate(pieces) if offset < each.span.end), 0)
    start = max(min(near - most // 2, len(pieces) - most), 0)
    return _Level(pieces[start : start + most], start, len(pieces) - start - most)


def _lines(meanings: Meanings, level: _Level, depth: int) -> Iterator[tuple[int, Prose]]:
    if level.before:
        yield depth, [f"… {level.before} earlier"]
    for at, piece in enumerate(level.pieces):
        if at in level.inner:
            yield depth, [*_led(piece, piece.words), ":"]
            yield from _lines(meanings, level.inner[at], depth + 1)
        else:
            yield depth, _led(piece, _in_one_line(meanings, piece))
    if level.after:
        yield depth, [f"… {level.after} more"]


def _led(piece: Meaning, words: Prose) -> Prose:
    return joined(filter(None, [[piece.lead] if piece.lead else [], words]), " ")


def phrase_of(meanings: Meanings, piece: Meaning) -> Prose:
    """A piece in words with all that it holds; empty if that is too much for one line."""
    if not piece.holds:
        return piece.words
    words = meanings.in_full(piece) if len(piece.written) <= _LONGEST_PHRASE else []
    return words if len(plain(words)) <= _LONGEST_PHRASE else []


def _in_one_line(meanings: Meanings, piece: Meaning) -> Prose:
    """A piece as it is written and in words. Plain text is not said twice."""
    written = Code(shortened(" ".join(piece.written.split("\n")), _WIDTH))
    if not (words := phrase_of(meanings, piece)):
        return [*piece.words, ": ", written] if piece.words else [written]
    if not piece.written or Code(shortened(piece.written)) in words[-1:]:
        return words
    return [written, ": ", *words]


def pieces_json(meanings: Meanings, node: Node, depth: int = 1) -> list[dict[str, object]]:
    """The pieces of a node. One that holds much has its own `pieces` too."""
    found = []
    for piece in meanings.inside(node, spliced=False):
        told: dict[str, object] = {
            "pattern": piece.written,
            "meaning": plain(_led(piece, meanings.in_full(piece))),
        }
        if piece.holds and depth < _DEEPEST:
            told["pieces"] = pieces_json(meanings, piece.holds, depth + 1)
        found.append(told)
    return found

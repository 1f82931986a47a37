"""A rejected string laid against the pattern, by way of one of its fixes."""

from dataclasses import dataclass
from typing import NamedTuple

from faxp.automata.instructions import Piece
from faxp.automata.match.backtrack import Match
from faxp.errors import Span
from faxp.fixes.beam_search import EditKind
from faxp.fixes.fix import Fix


class Gap(NamedTuple):
    """An edit, with the piece that reads its new character and those that read on either side."""

    kind: EditKind
    position: int
    before: Piece | None
    piece: Piece | None
    after: Piece | None


@dataclass(frozen=True)
class Alignment:
    """The piece that reads each position of a rejected string, in its nearest match."""

    stretch: Span  # What the nearest match covers.
    pieces: list[Piece | None]
    gaps: tuple[Gap, ...]


def align(length: int, fix: Fix, match: Match) -> Alignment:
    """Aligns a string of this length by `match`, which is that of its fix."""
    pieces: list[Piece | None] = []
    gaps, done = [], 0  # How much of the fixed string is passed.
    padded = [None, *match.pieces, None]
    for edit in fix.edits:
        kept = edit.position - len(pieces)
        pieces += match.pieces[done : done + kept]
        done += kept
        is_new = edit.kind != "delete"
        piece = match.pieces[done] if is_new else None
        gaps.append(Gap(edit.kind, edit.position, padded[done], piece, padded[done + is_new + 1]))
        pieces += [piece] * (edit.kind != "insert")
        done += is_new
    pieces += match.pieces[done:]
    covered = [at for at, piece in enumerate(pieces) if piece] or [gaps[0].position]
    start = min(covered[0], gaps[0].position)
    end = max(covered[-1] + 1, gaps[-1].position + (gaps[-1].kind != "insert"))
    return Alignment(Span(start, min(end, length)), pieces, tuple(gaps))

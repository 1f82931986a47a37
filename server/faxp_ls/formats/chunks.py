"""A file in chunks that can be read alone, so that an edit costs only the chunk that it is in."""

from collections.abc import Hashable
from typing import NamedTuple
from zlib import crc32

from faxp.errors import Span

_USUAL_RULES, _MOST_RULES = 16, 64


class Chunk(NamedTuple):
    span: Span  # Whole lines.
    context: Hashable = None  # All that its reader has to know of the rest of the file.


class ChunkBoundaries:
    """Chooses where chunks start by a rule's own text, so an edit elsewhere does not move that."""

    def __init__(self) -> None:
        self._rules = 0

    def cuts_before(self, rule: str) -> bool:
        """Whether a new chunk starts at the next rule, which its own text decides."""
        self._rules += 1
        if self._rules < _MOST_RULES and crc32(rule.encode(errors="ignore")) % _USUAL_RULES:
            return False
        self._rules = 0
        return True


def chunks_from(starts: list[tuple[int, Hashable]], end: int) -> list[Chunk]:
    """The chunks of a file, from the start and the context of each."""
    ends = [*(start for start, _ in starts[1:]), end]
    return [Chunk(Span(at, to), context) for (at, context), to in zip(starts, ends, strict=True)]

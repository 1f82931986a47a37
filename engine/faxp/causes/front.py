"""What an alignment carries along: for each position, the cheapest way there and its holes."""

import sys
from bisect import bisect_left, bisect_right
from enum import Enum, auto
from typing import NamedTuple

from faxp.automata.bitsets import members
from faxp.causes.parts import Part
from faxp.memo import Memo


class HoleKind(Enum):
    """How a hole differs from its part: in any way, in characters, in count, or by brackets."""

    ANY = auto()
    CLASS = auto()
    COUNT = auto()
    BRACKETS = auto()
    SPACES = auto()  # The part would match if the flag `x` did not ignore its spaces.
    GUARD = auto()  # A lookaround or a word boundary that fails, or may fail.
    UNSURE = auto()  # It may well match: only the proof can tell.


class Hole(NamedTuple):
    """A part that reads a stretch that it does not match."""

    part: Part
    start: int
    end: int
    kind: HoleKind = HoleKind.ANY


Way = tuple[float, tuple[Hole, ...]]


Front = dict[int, Way]


def counted_holes(holes: tuple[Hole, ...]) -> int:
    """How many holes count towards the limit. Any number of lookarounds may fail."""
    return sum(hole.kind is not HoleKind.GUARD for hole in holes)


class Scope(NamedTuple):
    """What a unit has to know of its surroundings."""

    onward: int  # Where the next two units can start, counted from the string's end.
    penalty: float = 0.0
    longest: int = sys.maxsize  # Of a stretch.
    has_holes: bool = True


def offer(front: Front, end: int, cost: float, holes: tuple[Hole, ...]) -> bool:
    """Puts a way into a front if it is the cheapest to its end so far, and says whether it is."""
    if end in front and front[end][0] <= cost:
        return False
    front[end] = cost, holes
    return True


class PositionLists:
    """Sets of positions in a string, counted from its end as bits, as sorted lists."""

    def __init__(self, length: int) -> None:
        self._length = length
        self._listed = Memo[int, list[int]](self._positions_of, 64 * length)

    def _positions_of(self, backwards: int) -> list[int]:
        return [self._length - at for at in members(backwards)][::-1]

    def __getitem__(self, backwards: int) -> list[int]:
        return self._listed[backwards]

    def between(self, backwards: int, start: int, end: int) -> list[int]:
        """The positions of a set from `start` to `end`, both included."""
        positions = self._listed[backwards]
        return positions[bisect_left(positions, start) : bisect_right(positions, end)]

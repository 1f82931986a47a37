"""Sets of small numbers as Python integers, and relations between them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from faxp import limits

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

# A shift or a funnel costs about as much as following this many edges one by one.
_WORTH_A_MASK = 6
_MOST_MASKS = 24


def members(bitset: int) -> Iterator[int]:
    """The numbers in the set, in rising order."""
    digits = bin(bitset)
    last = len(digits) - 1
    at = digits.rfind("1")
    while at >= 0:
        yield last - at
        at = digits.rfind("1", 0, at)


def bitset(numbers: Collection[int]) -> int:
    packed = bytearray(max(numbers, default=0) // 8 + 1)
    for number in numbers:
        packed[number >> 3] |= 1 << (number & 7)
    return int.from_bytes(packed, "little")


class Memo(dict[Key, Value]):
    """A table that fills itself from a function, and starts afresh when it is full."""

    def __init__(self, compute: Callable[[Key], Value], entry_bits: int = 0) -> None:
        self._compute = compute
        self._capacity = limits.CACHE_BYTES // (128 + entry_bits // 8)

    def __missing__(self, key: Key) -> Value:
        if len(self) > self._capacity:
            self.clear()
        value = self[key] = self._compute(key)
        return value


class Relation:
    """Maps a set of states to the union of their rows.

    Most edges of a pattern go a fixed distance (to the next piece) or to one place (out of a
    counted repeat). Those are taken all at once, by a shift or a test; the rest one by one.
    """

    def __init__(self, rows: Sequence[Sequence[int]]) -> None:
        distances = _popular(to - state for state, row in enumerate(rows) for to in row)
        targets = _popular(
            to for state, row in enumerate(rows) for to in row if to - state not in distances
        )
        by_distance: defaultdict[int, list[int]] = defaultdict(list)
        by_target: defaultdict[int, list[int]] = defaultdict(list)
        # Each row is kept shifted down, so that a far state does not cost a long integer.
        self._odd_rows: dict[int, tuple[int, int]] = {}
        for state, row in enumerate(rows):
            odd = []
            for to in row:
                if to - state in distances:
                    by_distance[to - state].append(state)
                elif to in targets:
                    by_target[to].append(state)
                else:
                    odd.append(to)
            if odd:
                lowest = min(odd)
                self._odd_rows[state] = (bitset([to - lowest for to in odd]), lowest)
        self._shifts = [(bitset(states), distance) for distance, states in by_distance.items()]
        self._funnels = [(bitset(states), 1 << to) for to, states in by_target.items()]
        self._odd_states = bitset(self._odd_rows)

    def image(self, states: int) -> int:
        result = 0
        for sources, distance in self._shifts:
            if moving := states & sources:
                result |= moving << distance if distance >= 0 else moving >> -distance
        for sources, target in self._funnels:
            if states & sources:
                result |= target
        for state in members(states & self._odd_states):
            row, lowest = self._odd_rows[state]
            result |= row << lowest
        return result


def _popular(values: Iterable[int]) -> set[int]:
    counts = Counter(values).most_common(_MOST_MASKS)
    return {value for value, count in counts if count >= _WORTH_A_MASK}

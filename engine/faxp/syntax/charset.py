"""Sets of characters (or bytes) as ranges, so that nothing ever loops over all of Unicode."""

import string
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain

_END = 0x110000


class CharSet:
    """An immutable set of code points. `bounds` alternates between a start and an end."""

    __slots__ = ("_hash", "bounds")

    def __init__(self, ranges: Iterable[tuple[int, int]] = ()) -> None:
        """The union of half-open ranges, in any order."""
        bounds: list[int] = []
        for start, end in sorted(ranges):
            if start >= end:
                continue
            if bounds and start <= bounds[-1]:
                bounds[-1] = max(bounds[-1], end)
            else:
                bounds += (start, end)
        self.bounds = tuple(bounds)
        self._hash = hash(self.bounds)

    @classmethod
    def of(cls, characters: Iterable[str]) -> "CharSet":
        return cls((code, code + 1) for code in map(ord, characters))

    @classmethod
    def between(cls, first: int, last: int) -> "CharSet":
        return cls([(first, last + 1)])

    @classmethod
    def union(cls, sets: Iterable["CharSet"]) -> "CharSet":
        return cls(chain.from_iterable(map(CharSet.ranges, sets)))

    def ranges(self) -> Iterator[tuple[int, int]]:
        return zip(self.bounds[::2], self.bounds[1::2], strict=True)

    def __or__(self, other: "CharSet") -> "CharSet":
        return CharSet.union((self, other))

    def __invert__(self) -> "CharSet":
        bounds = self.bounds[1:] if self.bounds[:1] == (0,) else (0, *self.bounds)
        return _with_bounds(bounds[:-1] if bounds[-1] == _END else (*bounds, _END))

    def __sub__(self, other: "CharSet") -> "CharSet":
        return self & ~other

    def __and__(self, other: "CharSet") -> "CharSet":
        few, many = sorted((self, other), key=lambda chars: len(chars.bounds))
        bounds: list[int] = []
        for start, end in few.ranges():
            first, last = bisect_right(many.bounds, start), bisect_left(many.bounds, end)
            bounds += [start] * (first % 2) + [*many.bounds[first:last]] + [end] * (last % 2)
        return _with_bounds(tuple(bounds))

    def __contains__(self, code: int) -> bool:
        return bisect_right(self.bounds, code) % 2 == 1

    def __iter__(self) -> Iterator[int]:
        for start, end in self.ranges():
            yield from range(start, end)

    def __bool__(self) -> bool:
        return bool(self.bounds)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, CharSet) and self.bounds == other.bounds)

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return f"CharSet({list(self.ranges())})"


def _with_bounds(bounds: tuple[int, ...]) -> CharSet:
    chars = CharSet.__new__(CharSet)
    chars.bounds, chars._hash = bounds, hash(bounds)
    return chars


ALL_TEXT = CharSet.between(0, 0x10FFFF)
ALL_BYTES = CharSet.between(0, 0xFF)
BMP = CharSet.between(0, 0xFFFF)
SURROGATES = CharSet.between(0xD800, 0xDFFF)
DIGIT = CharSet.between(0x30, 0x39)
ASCII_WORD = CharSet.of(string.ascii_letters + string.digits + "_")
NEWLINE = CharSet.of("\n")

"""Sets of small numbers as Python integers."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from typing import TypeVar

from faxp import limits

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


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


def minimal_sets(sets: Iterable[int], check: Callable[[], None] = lambda: None) -> list[int]:
    """Those that hold no other. It calls `check` often once they are many."""
    kept: list[int] = []
    for candidate in sorted(sets, key=int.bit_count):
        if len(kept) > 32:
            check()
        for smaller in kept:
            if smaller & candidate == smaller:
                break
        else:
            kept.append(candidate)
    return kept


def misses_one(numbers: int, sets: Iterable[int]) -> bool:
    for other in sets:  # noqa: SIM110  A generator would take three times as long.
        if not numbers & other:
            return True
    return False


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

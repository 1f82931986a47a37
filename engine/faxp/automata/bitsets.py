"""Sets of small numbers as Python integers."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence


def members(bitset: int) -> Iterator[int]:
    """The numbers in the set, in rising order."""
    digits = bin(bitset)
    last = len(digits) - 1
    at = digits.rfind("1")
    while at >= 0:
        yield last - at
        at = digits.rfind("1", 0, at)


def bitset(numbers: Collection[int]) -> int:
    """An integer with a bit set for each number."""
    packed = bytearray(max(numbers, default=0) // 8 + 1)
    for number in numbers:
        packed[number >> 3] |= 1 << (number & 7)
    return int.from_bytes(packed, "little")


def minimal_sets(sets: Iterable[int], check: Callable[[], None] = lambda: None) -> list[int]:
    """The sets that have no subset among the others. It calls `check` once they are many."""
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
    """Whether a bitset is disjoint from at least one of the others."""
    for other in sets:  # noqa: SIM110  A generator would take three times as long.
        if not numbers & other:
            return True
    return False


_BIT_AS_DIGIT = [bytes(b"01"[byte >> bit & 1] for byte in range(256)) for bit in range(8)]


class BitMatrix:
    """Bitsets of one width, as rows. A column is the set of the rows that hold a number."""

    def __init__(self, rows: Sequence[int], width: int) -> None:
        self._stride = stride = width // 8 + 1
        self._bytes = b"".join([row.to_bytes(stride, "little") for row in reversed(rows)])

    def column(self, number: int) -> int:
        return int(self._bytes[number >> 3 :: self._stride].translate(_BIT_AS_DIGIT[number & 7]), 2)

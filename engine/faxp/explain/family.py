"""The AXps or the CXps of a string, however they were found."""

from collections.abc import Callable, Iterable, Iterator

from faxp.explain.question import Positions
from faxp.memo import cached_property


class Family:
    """`count` sets. Iterating gives tuples of positions, lazily and smallest first."""

    def __init__(
        self, count: Callable[[], int], sets: Callable[[], Iterator[Positions]], bytes_held: int
    ) -> None:
        self._count = count
        self.bytes_held = bytes_held
        self._sets = sets

    @cached_property
    def count(self) -> int:
        return self._count()

    def __iter__(self) -> Iterator[Positions]:
        return self._sets()

    def __repr__(self) -> str:
        return f"<Family of {digits(self.count)}>"


def listed(sets: Iterable[Positions]) -> Family:
    ordered = sorted(sorted(sets), key=len)
    return Family(ordered.__len__, ordered.__iter__, 64 * len(ordered) + 8 * sum(map(len, ordered)))


def digits(count: int) -> str:
    """A count in decimal. `str` refuses an integer of over 4,300 digits."""
    from decimal import Decimal

    return str(Decimal(count))

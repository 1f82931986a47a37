"""Symbols: the classes of characters that a rule cannot tell apart.

`[a-z]+@x` knows four kinds of character: `x`, the other letters, `@`, and the rest. Everything
downstream works on those four symbols, not on a million code points.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable

from faxp.automata.bitsets import bitset, members
from faxp.budget import watched
from faxp.memo import Memo
from faxp.syntax.charset import ALL_TEXT, CharSet


class Symbols:
    """The coarsest partition of all characters that splits none of the given sets' boundaries."""

    def __init__(self, sets: Iterable[CharSet]) -> None:
        distinct = list(dict.fromkeys((ALL_TEXT, *sets)))
        toggles: defaultdict[int, int] = defaultdict(int)
        for index, chars in enumerate(watched(distinct)):
            for bound in chars.bounds:
                toggles[bound] ^= 1 << index
        self._starts = sorted(toggles)
        self._symbol_at: list[int] = []
        symbol_for: dict[int, int] = {}
        inside = 0
        for start in watched(self._starts[:-1]):
            inside ^= toggles[start]
            self._symbol_at.append(symbol_for.setdefault(inside, len(symbol_for)))

        self.count = len(symbol_for)
        self.within = dict.fromkeys(distinct, 0)  # Each given set, as a bitset of symbols.
        for inside, symbol in watched(symbol_for.items()):
            for index in members(inside):
                self.within[distinct[index]] |= 1 << symbol
        starts, symbol_at = self._starts, self._symbol_at
        ranges: list[list[tuple[int, int]]] = [[] for _ in symbol_for]
        for index, symbol in enumerate(symbol_at):
            ranges[symbol].append((starts[index], starts[index + 1]))
        given = {symbols: chars for chars, symbols in self.within.items()}

        def gather(symbols: int) -> CharSet:
            if symbols in given:
                return given[symbols]
            return CharSet(pair for symbol in members(symbols) for pair in ranges[symbol])

        # Neither refers to `self`, so a dropped rule is freed without waiting for the collector.
        self.of_code: Memo[int, int] = Memo(lambda code: symbol_at[bisect_right(starts, code) - 1])
        self.chars = Memo(gather)  # From a bitset of symbols to its characters.

    @property
    def bytes_held(self) -> int:
        return 100 * len(self._starts)

    def of_each(self, codes: Iterable[int]) -> list[int]:
        return list(map(self.of_code.__getitem__, codes))

    def meeting(self, chars: CharSet) -> int:
        """The symbols that share a character with these."""
        runs = (
            self._symbol_at[bisect_right(self._starts, start) - 1 : bisect_left(self._starts, end)]
            for start, end in chars.ranges()
        )
        return bitset({symbol for run in runs for symbol in run})

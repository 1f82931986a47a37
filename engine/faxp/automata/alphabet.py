"""Symbols: the classes of characters that a rule cannot tell apart.

`[a-z]+@x` knows four kinds of character: `x`, the other letters, `@`, and the rest. Everything
downstream works on those four symbols, not on a million code points.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from faxp.automata.bitsets import bitset, members
from faxp.budget import watched
from faxp.memo import Memo, cached_property
from faxp.syntax.charset import ALL_TEXT, CharSet

_WORTH_A_TABLE = 24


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

    def of_text(self, text: str | bytes) -> Sequence[int]:
        """The symbol of each character. A long text is translated at once, if bytes hold them."""
        if len(text) < _WORTH_A_TABLE or self.count > 256:
            return self.of_each(text if isinstance(text, bytes) else map(ord, text))
        if isinstance(text, bytes):
            return text.translate(self._of_bytes)
        return text.translate(self.of_code).encode("latin-1")

    @cached_property
    def _of_bytes(self) -> bytes:
        edges = [*(start for start in self._starts if start < 256), 256]
        runs = zip(self._symbol_at, pairwise(edges), strict=False)
        return b"".join(bytes([symbol]) * (end - start) for symbol, (start, end) in runs)

    def meeting(self, chars: CharSet) -> int:
        """The symbols that share a character with these."""
        runs = (
            self._symbol_at[bisect_right(self._starts, start) - 1 : bisect_left(self._starts, end)]
            for start, end in chars.ranges()
        )
        return bitset({symbol for run in runs for symbol in run})

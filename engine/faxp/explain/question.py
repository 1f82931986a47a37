"""What is to be explained: one string, under one automaton."""

from collections.abc import Callable, Iterable, Sequence

from faxp import limits
from faxp.automata.nfa import ACCEPTING, Nfa
from faxp.budget import Budget
from faxp.errors import LimitError
from faxp.memo import Memo, cached_property
from faxp.settings import Wildcard
from faxp.text import Text, codes_of, spell

Positions = tuple[int, ...]


class Question:
    """`alphabet` has the symbols that a freed position may hold."""

    def __init__(self, nfa: Nfa, text: Text, wildcard: Wildcard, budget: Budget) -> None:
        self.nfa, self.text, self.wildcard, self.alphabet = nfa, text, wildcard, nfa.alphabet
        self.symbols = nfa.symbols.of_text(text)
        self._tables: dict[str, list[int]] = {}
        # The starts of the tables `reached` and `accepting`, each from its own end of the text.
        self._forwards, self._backwards = [nfa.start], [ACCEPTING]
        self._is_too_long = len(text) * max(nfa.size, 512) > limits.MAX_TABLE_BITS
        if self._is_too_long:
            self.matches = nfa.accepts(self.symbols, budget)
        else:
            nfa.extend_forwards(self._forwards, self.symbols, budget, lazily=True)
            self.matches = bool(self._forwards[-1] & ACCEPTING)

    def check_size(self) -> None:
        """Raises `LimitError` if a table with a set of states for each position is too large."""
        if self._is_too_long:
            raise LimitError("the string is too long to explain against so large a rule")

    @cached_property
    def codes(self) -> Sequence[int]:
        return codes_of(self.text)

    def table(self, name: str, compute: Callable[[], list[int]]) -> list[int]:
        """A table that the fixes and the explanations both need, worked out once."""
        if name not in self._tables:
            self._tables[name] = compute()
        return self._tables[name]

    def reached(self, budget: Budget) -> list[int]:
        """For each position and the end, the DFA state that the text up to there leads to."""
        if len(self._forwards) <= len(self.symbols):  # Another thread may be reading the old list.
            self._forwards = self.nfa.extend_forwards([*self._forwards], self.symbols, budget)
        return self._forwards

    def accepting(self, budget: Budget) -> list[int]:
        """For each position and the end, the states from which the rest is accepted."""
        extend = self.nfa.extend_backwards
        return self.table(
            "accepting", lambda: extend([*self._backwards], self.symbols, budget)[::-1]
        )

    def around_the_match(self, budget: Budget) -> tuple[range, list[int], list[int]]:
        """The positions that may flip the verdict alone, with the states before and after each.

        They leave out what follows a first match and precedes a last, so each table needs only a
        part of the text.
        """
        nfa, length = self.nfa, len(self.symbols)
        if self._backwards == [ACCEPTING]:
            self._backwards = nfa.extend_backwards([ACCEPTING], self.symbols, budget, lazily=True)
        before = self._forwards if nfa.is_settled(self._forwards[-1]) else self.reached(budget)
        start, stop = length + 1 - len(self._backwards), len(before) - 1
        after = self._backwards[length - stop : length - start][::-1]
        return range(start, stop), before[start:stop], after

    def spell(self, codes: Iterable[int]) -> Text:
        return spell(self.text, codes)

    def replaced(self, start: int, end: int, codes: Iterable[int]) -> Text:
        text = self.text
        return text[:0].join((text[:start], self.spell(codes), text[end:]))  # type: ignore[arg-type]

    @property
    def moves(self) -> Memo[int, dict[int, int]]:
        return self.nfa.moves[self.alphabet]

"""What is to be explained: one string, under one automaton."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from faxp.automata.nfa import Nfa
from faxp.budget import Budget
from faxp.memo import Memo
from faxp.settings import Wildcard
from faxp.text import Text, spell

Positions = tuple[int, ...]


@dataclass(frozen=True)
class Question:
    nfa: Nfa
    text: Text
    codes: Sequence[int]
    symbols: Sequence[int]
    matches: bool
    wildcard: Wildcard
    alphabet: int  # The symbols that a freed position may hold.
    _tables: dict[str, list[int]] = field(default_factory=dict)

    def table(self, name: str, compute: Callable[[], list[int]]) -> list[int]:
        """A table that the fixes and the explanations both need, worked out once."""
        if name not in self._tables:
            self._tables[name] = compute()
        return self._tables[name]

    def reached(self, budget: Budget) -> list[int]:
        """For each position and the end, the DFA state that the text up to there leads to."""
        return self.table("reached", lambda: self.nfa.forwards(self.symbols, budget))

    def accepting(self, budget: Budget) -> list[int]:
        """For each position and the end, the states from which the rest is accepted."""
        return self.table("accepting", lambda: self.nfa.backwards(self.symbols, budget))

    def spell(self, codes: Iterable[int]) -> Text:
        return spell(self.text, codes)

    def replaced(self, start: int, end: int, codes: Iterable[int]) -> Text:
        text = self.text
        return text[:0].join((text[:start], self.spell(codes), text[end:]))  # type: ignore[arg-type]

    @property
    def moves(self) -> Memo[int, dict[int, int]]:
        return self.nfa.moves[self.alphabet]

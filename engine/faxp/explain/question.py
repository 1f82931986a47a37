"""What is to be explained: one string, under one automaton."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from faxp.automata.bitsets import Memo
from faxp.automata.nfa import Nfa
from faxp.budget import Budget
from faxp.settings import Wildcard

Text = str | bytes
Positions = tuple[int, ...]


def codes_of(text: Text) -> Sequence[int]:
    return text if isinstance(text, bytes) else list(map(ord, text))


def as_text(text: Text) -> str:
    """Each byte as the character of the same number."""
    return text.decode("latin-1") if isinstance(text, bytes) else text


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

    def reached(self, budget: Budget) -> list[int]:
        """For each position and the end, the DFA state that the text up to there leads to."""
        if "reached" not in self._tables:
            self._tables["reached"] = self.nfa.forwards(self.symbols, budget)
        return self._tables["reached"]

    def accepting(self, budget: Budget) -> list[int]:
        """For each position and the end, the states from which the rest is accepted."""
        if "accepting" not in self._tables:
            self._tables["accepting"] = self.nfa.backwards(self.symbols, budget)
        return self._tables["accepting"]

    def spell(self, codes: Iterable[int]) -> Text:
        return bytes(codes) if isinstance(self.text, bytes) else "".join(map(chr, codes))

    @property
    def moves(self) -> Memo[int, dict[int, int]]:
        return self.nfa.moves[self.alphabet]

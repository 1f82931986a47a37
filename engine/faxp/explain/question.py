"""What is to be explained: one string, under one automaton."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from faxp.automata.bitsets import Memo, members
from faxp.automata.nfa import ACCEPTING, Nfa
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

    def spell(self, codes: Iterable[int]) -> Text:
        return bytes(codes) if isinstance(self.text, bytes) else "".join(map(chr, codes))

    def step(self, states: int, symbol: int) -> int:
        """A DFA step, in which all states that are sure to match count as one."""
        after = self.nfa.step(states, symbol)
        return self.nfa.settled | ACCEPTING if self.nfa.is_settled(after) else after

    @cached_property
    def moves(self) -> Memo[int, dict[int, int]]:
        """For a DFA state, each state that can come next, with the symbols that lead there."""
        return Memo(self._moves_from, self.nfa.size * self.nfa.symbols.count)

    def _moves_from(self, states: int) -> dict[int, int]:
        moves: dict[int, int] = {}
        for symbol in members(self.alphabet):
            after = self.step(states, symbol)
            moves[after] = moves.get(after, 0) | 1 << symbol
        return moves

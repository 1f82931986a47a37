"""Frontiers: all that matters about a set of prefixes, or of suffixes, for flipping the verdict.

To flip a rejection, some string has to match. One set of NFA states says whether one can.

To flip a match, some string has to fail on *every* path, so each string's state set is kept apart.
Only the smallest sets matter: whatever makes a larger one fail makes its subsets fail too.

Both kinds offer the same few steps, so every algorithm here is written once for both verdicts.
"""

from collections.abc import Iterable
from typing import Any, Protocol, TypeVar

from faxp import limits
from faxp.automata.bitsets import Memo, members
from faxp.automata.nfa import ACCEPTING
from faxp.budget import Budget
from faxp.errors import LimitError
from faxp.explain.question import Question

Frontier = TypeVar("Frontier")
Antichain = frozenset[int]


class Frontiers(Protocol[Frontier]):
    nothing: Frontier  # No string at all.
    start: Frontier  # The empty prefix.
    end: Frontier  # The empty suffix.

    def append(self, prefixes: Frontier, symbol: int) -> Frontier: ...

    def append_any(self, prefixes: Frontier) -> Frontier: ...

    def prepend(self, suffixes: Frontier, symbol: int) -> Frontier: ...

    def prepend_any(self, suffixes: Frontier) -> Frontier: ...

    def join(self, some: Frontier, others: Frontier) -> Frontier: ...

    def flips(self, prefixes: Frontier, suffixes: Frontier) -> bool:
        """Whether one of the prefixes and one of the suffixes get the other verdict together."""

    def flips_from(self, states: int, suffixes: Frontier) -> bool:
        """The same for a single prefix, given as its DFA state."""


def frontiers_for(question: Question, budget: Budget) -> Frontiers[Any]:
    if len(question.symbols) * question.nfa.size > limits.MAX_TABLE_BITS:
        raise LimitError("the string is too long to explain against so large a rule")
    return _TowardsRejection(question, budget) if question.matches else _TowardsMatch(question)


class _TowardsMatch:
    def __init__(self, question: Question) -> None:
        nfa = self._nfa = question.nfa
        self._readers = nfa.readers_of_any(question.alphabet)
        self.nothing = 0
        self.start = nfa.start
        self.end = ACCEPTING

    def append(self, prefixes: int, symbol: int) -> int:
        return self._nfa.step(prefixes, symbol)

    def append_any(self, prefixes: int) -> int:
        return self._nfa.after[prefixes & self._readers]

    def prepend(self, suffixes: int, symbol: int) -> int:
        return self._nfa.step_back(suffixes, symbol)

    def prepend_any(self, suffixes: int) -> int:
        return self._nfa.before[suffixes] & self._readers

    def join(self, some: int, others: int) -> int:
        return some | others

    def flips(self, prefixes: int, suffixes: int) -> bool:
        return bool(prefixes & suffixes)

    flips_from = flips


class _TowardsRejection:
    def __init__(self, question: Question, budget: Budget) -> None:
        nfa = self._nfa = question.nfa
        self._budget = budget
        self._readers = {nfa.readers[symbol] for symbol in members(question.alphabet)}
        self._after_any = Memo(self._find_after_any, 16 * nfa.size)
        self._before_any = Memo(self._find_before_any, 16 * nfa.size)
        self.nothing: Antichain = frozenset()
        self.start = self._open([nfa.start])
        self.end = frozenset({ACCEPTING})

    def append(self, prefixes: Antichain, symbol: int) -> Antichain:
        return self._open([self._nfa.step(states, symbol) for states in prefixes])

    def append_any(self, prefixes: Antichain) -> Antichain:
        return self._after_any[prefixes]

    def prepend(self, suffixes: Antichain, symbol: int) -> Antichain:
        return self._smallest({self._nfa.step_back(states, symbol) for states in suffixes})

    def prepend_any(self, suffixes: Antichain) -> Antichain:
        return self._before_any[suffixes]

    def join(self, some: Antichain, others: Antichain) -> Antichain:
        return self._smallest(some | others) if some and others else some or others

    def flips(self, prefixes: Antichain, suffixes: Antichain) -> bool:
        for states in prefixes:
            self._budget.check()
            if self.flips_from(states, suffixes):
                return True
        return False

    def flips_from(self, states: int, suffixes: Antichain) -> bool:
        return any(not states & accepting for accepting in suffixes)

    def _find_after_any(self, prefixes: Antichain) -> Antichain:
        reading = self._smallest({s & readers for s in prefixes for readers in self._readers})
        return self._open([self._nfa.after[states] for states in reading])

    def _find_before_any(self, suffixes: Antichain) -> Antichain:
        before = [self._nfa.before[states] for states in suffixes]
        return self._smallest({s & readers for s in before for readers in self._readers})

    def _open(self, prefixes: Iterable[int]) -> Antichain:
        """Without the prefixes that are sure to match."""
        return self._smallest({states for states in prefixes if not self._nfa.is_settled(states)})

    def _smallest(self, sets: set[int] | Antichain) -> Antichain:
        if len(sets) < 2:
            return frozenset(sets)
        if len(sets) > limits.MAX_ANTICHAIN:
            raise LimitError("too many different states of the rule would have to be followed")
        kept: list[int] = []
        for states in sorted(sets, key=int.bit_count):
            self._budget.check()
            if not any(smaller & states == smaller for smaller in kept):
                kept.append(states)
        return frozenset(kept)

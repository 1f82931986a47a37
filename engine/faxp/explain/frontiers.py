"""Frontiers: all that matters about a set of prefixes, or of suffixes, for flipping the verdict.

To flip a rejection, some string has to match. One set of NFA states says whether one can.

To flip a match, some string has to fail on *every* path, so each string's state set is kept apart.
Only the smallest sets matter: whatever makes a larger one fail makes its subsets fail too.

Both kinds offer the same few steps, so every algorithm here is written once for both verdicts.
"""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import partial
from itertools import count
from typing import Any, Generic, TypeVar

from faxp import limits
from faxp.automata.bitsets import minimal_sets, misses_one
from faxp.automata.nfa import ACCEPTING
from faxp.budget import Budget
from faxp.errors import LimitError
from faxp.explain.question import Question
from faxp.memo import Memo, cached_property

Frontier = TypeVar("Frontier", int, frozenset[int])
Antichain = frozenset[int]


class Frontiers(ABC, Generic[Frontier]):
    nothing: Frontier  # No string at all.
    start: Frontier  # The empty prefix.
    end: Frontier  # The empty suffix.
    # One more character, whichever it is.
    append_any: Callable[[Frontier], Frontier]
    prepend_any: Callable[[Frontier], Frontier]
    # A freed position: any string of as many characters as the wildcard allows.
    append_freed: Callable[[Frontier], Frontier]
    prepend_freed: Callable[[Frontier], Frontier]
    of_one: Callable[[int], Frontier]  # For a single string, given as its state set.
    join: Callable[[Frontier, Frontier], Frontier]
    # Whether one of the prefixes and one of the suffixes get the other verdict together; and the
    # same for a single prefix, given as its DFA state.
    flips: Callable[[Frontier, Frontier], object]
    flips_from: Callable[[int, Frontier], object]

    def __init__(self, question: Question, budget: Budget) -> None:
        self._question = question
        self._nfa = question.nfa
        self._budget = budget
        self.append_freed, self.prepend_freed = self.append_any, self.prepend_any
        if question.wildcard != (1, 1):
            bits = 16 * self._nfa.size
            self.append_freed = Memo(partial(self._fill, forwards=True), bits).__getitem__
            self.prepend_freed = Memo(partial(self._fill, forwards=False), bits).__getitem__

    @abstractmethod
    def append(self, prefixes: Frontier, symbol: int) -> Frontier: ...

    @abstractmethod
    def prepend(self, suffixes: Frontier, symbol: int) -> Frontier: ...

    def of_each(self, table: list[int]) -> list[Frontier]:
        return list(map(self.of_one, table))

    def _fill(self, frontier: Frontier, *, forwards: bool) -> Frontier:
        """A frontier, extended by any text that the wildcard allows."""
        fewest, most = self._question.wildcard
        add_any = self.append_any if forwards else self.prepend_any
        reached = self._spread(frontier, add_any, most, self.nothing)
        return reached if fewest else self.join(frontier, reached)

    def _spread(
        self,
        fresh: Frontier,
        add_any: Callable[[Frontier], Frontier],
        most: int | None,
        reached: Frontier,
    ) -> Frontier:
        """All that 1 to `most` more characters lead to. `reached` is known, and needs no visit."""
        for length in count(1):
            self._budget.check()
            grown = self.join(reached, add_any(fresh))
            fresh, reached = grown - (grown & reached), grown
            if not fresh or length == most:
                break
        return reached


def frontiers_for(question: Question, budget: Budget) -> Frontiers[Any]:
    """The frontiers that suit a question's verdict. Raises `LimitError` if it is too large."""
    question.check_size()
    return (_TowardsRejection if question.matches else _TowardsMatch)(question, budget)


class _TowardsMatch(Frontiers[int]):
    nothing = 0
    end = ACCEPTING

    def __init__(self, question: Question, budget: Budget) -> None:
        nfa = question.nfa
        after, before, readers = nfa.after, nfa.before, nfa.any_reader
        self.start, self.of_one = nfa.start, int
        self.join, self.flips, self.flips_from = operator.or_, operator.and_, operator.and_
        self.append_any = lambda prefixes: after[prefixes & readers]
        self.prepend_any = lambda suffixes: before[suffixes] & readers
        super().__init__(question, budget)

    def append(self, prefixes: int, symbol: int) -> int:
        return self._nfa.after[prefixes & self._nfa.readers[symbol]]

    def prepend(self, suffixes: int, symbol: int) -> int:
        return self._nfa.before[suffixes] & self._nfa.readers[symbol]

    def _fill(self, frontier: int, *, forwards: bool) -> int:
        fewest, most = self._question.wildcard
        if most is not None:
            return super()._fill(frontier, forwards=forwards)
        # Where all states lead to each other, as in a maze, one walk serves every frontier.
        ahead, behind = self._around_a_first_state
        gate, beyond = (behind, ahead) if forwards else (ahead, behind)
        add_any = self.append_any if forwards else self.prepend_any
        known = beyond if frontier & gate else 0
        reached = self._spread(frontier & ~known, add_any, None, known)
        return reached if fewest else frontier | reached

    @cached_property
    def _around_a_first_state(self) -> tuple[int, int]:
        first = 1 << self.start.bit_length() >> 1
        ahead = self._spread(first, self.append_any, None, 0)
        return ahead, self._spread(first, self.prepend_any, None, 0)


class _TowardsRejection(Frontiers[Antichain]):
    nothing: Antichain = frozenset()
    end = frozenset({ACCEPTING})

    def __init__(self, question: Question, budget: Budget) -> None:
        nfa = question.nfa
        self.append_any = _remembered(self._find_after_any, question)
        self.prepend_any = _remembered(self._find_before_any, question)
        self.of_one = Memo[int, Antichain](lambda s: frozenset((s,)), 2000 + nfa.size).__getitem__
        self.join, self.flips, self.flips_from = self._join, self._flips, misses_one
        super().__init__(question, budget)
        self._readers = nfa.fewest_readers[question.alphabet]
        self.start = self._open([nfa.start])

    def append(self, prefixes: Antichain, symbol: int) -> Antichain:
        after, readers = self._nfa.after, self._nfa.readers[symbol]
        return self._open([after[states & readers] for states in prefixes])

    def prepend(self, suffixes: Antichain, symbol: int) -> Antichain:
        before, readers = self._nfa.before, self._nfa.readers[symbol]
        return self._smallest({before[states] & readers for states in suffixes})

    def _join(self, some: Antichain, others: Antichain) -> Antichain:
        """The union of two antichains, without the sets that hold another."""
        if some <= others or others <= some:
            return some if len(some) > len(others) else others
        return self._smallest(some | others)

    def _flips(self, prefixes: Antichain, suffixes: Antichain) -> bool:
        """Whether some prefix and some suffix make a string that is rejected."""
        for states in prefixes:
            if len(suffixes) > 64:
                self._budget.check()
            if misses_one(states, suffixes):
                return True
        return False

    def _find_after_any(self, prefixes: Antichain) -> Antichain:
        reading = self._smallest({s & readers for s in prefixes for readers in self._readers})
        return self._open([self._nfa.after[states] for states in reading])

    def _find_before_any(self, suffixes: Antichain) -> Antichain:
        before = [self._nfa.before[states] for states in suffixes]
        return self._smallest({s & readers for s in before for readers in self._readers})

    def _open(self, prefixes: Iterable[int]) -> Antichain:
        """The antichain of these prefixes, without those that are sure to match."""
        settled = self._nfa.settled
        return self._smallest({s for s in prefixes if not (s & settled and s & ACCEPTING)})

    def _smallest(self, sets: set[int] | Antichain) -> Antichain:
        """The minimal ones among some sets of states. Raises `LimitError` if they are too many."""
        if len(sets) < 2:
            return frozenset(sets)
        if 0 in sets:
            return _DEAD
        if len(sets) > limits.MAX_ANTICHAIN:
            raise LimitError("too many different states of the rule would have to be followed")
        return frozenset(minimal_sets(sets, self._budget.check))


def _remembered(
    step: Callable[[Antichain], Antichain], question: Question
) -> Callable[[Antichain], Antichain]:
    """`step`, memoised on the NFA, so that its results outlive the question and its budget."""
    nfa = question.nfa
    known = nfa.antichain_steps.setdefault((step.__name__, question.alphabet), {})
    capacity = limits.STEP_CACHE_BYTES // (_MOST_REMEMBERED * (64 + nfa.size // 8))
    large = Memo(step, 64 * _MOST_REMEMBERED * nfa.size)

    def remembered(frontier: Antichain) -> Antichain:
        if (result := known.get(frontier)) is None:
            result = large[frontier]
            if len(frontier) + len(result) <= _MOST_REMEMBERED:
                if len(known) > capacity:
                    known.clear()
                known[frontier] = result
        return result

    return remembered


_MOST_REMEMBERED = 24
_DEAD: Antichain = frozenset({0})

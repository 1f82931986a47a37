"""A DFA that reads a string backwards, and knows how each read of a prioritized NFA would end.

Which options a backtracking engine tries depends on which of the earlier ones succeed, and so on
the rest of the string. A state of this DFA is all that matters about that rest.
"""

from collections.abc import Iterator
from typing import NamedTuple

from faxp.automata.bitsets import members
from faxp.warnings.prioritized import SUCCESS, PrioritizedNfa

_FIRST_BATCH = 6
# For each context, a byte for each read: its outcome once it has read.
_State = tuple[int, ...]


class Step(NamedTuple):
    """One of `symbols` comes next, and leaves a rest with the state `rest`."""

    symbols: int
    rest: int
    contexts: tuple[int, ...]  # For each context before it, the one after.
    outcomes: tuple[bytes, ...]  # For each context before it, those of all nodes; may be empty.


class ReverseDfa:
    """Its states are numbered, and 0 is the end of the string. `steps` lead forwards."""

    def __init__(self, nfa: PrioritizedNfa) -> None:
        self.nfa = nfa
        self._contexts = range(len(nfa.holding))
        self._readers = dict.fromkeys(nfa.symbols, 0)
        for node, label in nfa.labels.items():
            nfa.budget.check()
            for symbol in members(label & nfa.alphabet):
                self._readers[symbol] |= SUCCESS << 8 * node
        self._columns = {s: tuple(row[s] for row in nfa.next_context) for s in nfa.symbols}
        self._leading_to = [0 for _ in self._contexts]  # The reads that can.
        for symbol, column in self._columns.items():
            for context in set(column):
                self._leading_to[context] |= self._readers[symbol]
        self._after = [nfa.after.get(node, node) for node in range(nfa.first_move)]
        self._known: dict[tuple[int, tuple[bool, ...]], tuple[bytes, int]] = {}
        self._states: list[_State] = []
        self._numbers: dict[_State, int] = {}
        self.steps: list[list[Step]] = []
        self.at_end = [nfa.outcomes(bytes(nfa.first_move), c, at_end=True) for c in self._contexts]
        self._number([self._onward(outcomes) for outcomes in self.at_end])
        self._done = 0

    def blind_steps(self) -> list[list[Step]]:
        """The steps of a DFA with one state, which knows nothing of the rest."""
        groups: dict[tuple[int, ...], int] = {}
        for symbol, column in self._columns.items():
            groups[column] = groups.get(column, 0) | 1 << symbol
        unknown = (b"",) * len(self._contexts)
        return [[Step(symbols, 0, column, unknown) for column, symbols in groups.items()]]

    def growing(self) -> Iterator[list[list[Step]]]:
        """Ever more of `steps`, and at last all. A part is often enough to find something."""
        batch = _FIRST_BATCH
        while True:
            while self._done < min(batch, len(self._states)):
                self._expand(self._done)
                self._done += 1
            yield self.steps
            if self._done == len(self._states):
                return
            batch *= 8

    def shortest_rest(self, state: int) -> list[int]:
        """The symbols of a string with that state."""
        labels = []
        while state:
            labels.append((step := self.steps[state][0]).symbols)
            state = step.rest
        return labels

    def _expand(self, rest: int) -> None:
        groups: dict[tuple[_State, tuple[int, ...]], int] = {}
        state = self._states[rest]
        for symbol, column in self._columns.items():
            key = tuple([state[context] & self._readers[symbol] for context in column]), column
            groups[key] = groups.get(key, 0) | 1 << symbol
        for (of_reads, column), symbols in groups.items():
            self.nfa.budget.check()
            outcomes, onward = zip(*map(self._evaluated, of_reads, self._contexts), strict=True)
            self.steps[self._number(list(onward))].append(Step(symbols, rest, column, outcomes))

    def _evaluated(self, of_reads: int, context: int) -> tuple[bytes, int]:
        if (key := (of_reads, self.nfa.holding[context])) not in self._known:
            outcomes = self.nfa.outcomes(of_reads.to_bytes(self.nfa.first_move, "little"), context)
            self._known[key] = outcomes, self._onward(outcomes)
        return self._known[key]

    def _onward(self, outcomes: bytes) -> int:
        return int.from_bytes(bytes(map(outcomes.__getitem__, self._after)), "little")

    def _number(self, onward: list[int]) -> int:
        state = tuple(map(int.__and__, onward, self._leading_to))
        if state not in self._numbers:
            self._numbers[state] = len(self._states)
            self._states.append(state)
            self.steps.append([])
        return self._numbers[state]

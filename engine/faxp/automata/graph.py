"""The plain form of an automaton, which every kind of rule is brought to.

Each state reads one character out of its label, and then hands on to its successors. State `END`
reads the end of the text instead: a string matches when its states can lead there.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from faxp.automata.instructions import Piece
from faxp.budget import UNLIMITED, watched
from faxp.syntax.charset import CharSet

END = 0


class State(NamedTuple):
    label: CharSet
    successors: tuple[int, ...]  # Most preferred first.
    piece: Piece | None = None  # None outside the match, and where there is no pattern.


END_STATE = State(CharSet(), ())


class Graph(NamedTuple):
    first: tuple[int, ...]
    states: Sequence[State]

    def predecessors(self) -> list[list[int]]:
        """For each state, the states that lead to it."""
        rows: list[list[int]] = [[] for _ in self.states]
        for number, state in enumerate(watched(self.states)):
            for successor in state.successors:
                rows[successor].append(number)
        return rows

    def within(self, alphabet: CharSet) -> "Graph":
        """The same automaton, for strings over `alphabet` only."""
        labels = {label: label & alphabet for label in {state.label for state in self.states}}
        states = [State(labels[s.label], s.successors, s.piece) for s in watched(self.states)]
        return Graph(self.first, states)

    def trimmed(self, order: Iterable[int] | None = None) -> "Graph":
        """The graph without the states that lead to no match, numbered in `order`, `END` first."""
        predecessors = self.predecessors()
        useful, pending = {END}, [END]
        while pending:
            if not len(useful) & 1023:
                UNLIMITED.check()
            for state in predecessors[pending.pop()]:
                if state not in useful and self.states[state].label:
                    useful.add(state)
                    pending.append(state)
        if order is None and len(useful) == len(self.states):
            return self
        return self.renumbered([s for s in order or range(len(self.states)) if s in useful])

    def renumbered(self, kept: Sequence[int]) -> "Graph":
        """The graph of only these states, numbered in their order."""
        numbers = {old: new for new, old in enumerate(kept)}

        def renumber(states: tuple[int, ...]) -> tuple[int, ...]:
            return tuple([numbers[state] for state in states if state in numbers])

        old_states = (self.states[state] for state in watched(kept))
        return Graph(
            renumber(self.first),
            [State(label, renumber(successors), piece) for label, successors, piece in old_states],
        )

    def with_shared_tails(self) -> "Graph":
        """States that read the same and go on the same become one. Signatures often end alike."""
        predecessors = self.predecessors()
        waiting = [len(set(s.successors) - {number}) for number, s in enumerate(self.states)]
        ready = [number for number, count in enumerate(waiting) if not count]
        twin = list(range(len(self.states)))
        known: dict[Hashable, int] = {}
        for number in ready:  # Grows as successors are settled; longer loops never are.
            UNLIMITED.check()
            label, successors, _ = self.states[number]
            onward = frozenset(None if to == number else twin[to] for to in successors)
            twin[number] = known.setdefault((label, onward), number)
            for earlier in predecessors[number]:
                waiting[earlier] -= 1
                if not waiting[earlier]:
                    ready.append(earlier)

        def merged(states: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(dict.fromkeys(twin[state] for state in states))

        kept = [number for number, same in enumerate(twin) if number == same]
        states = [
            State(label, merged(successors), piece)
            for label, successors, piece in watched(self.states)
        ]
        return Graph(merged(self.first), states).renumbered(kept)


def side_by_side(graphs: Iterable[Graph]) -> Graph:
    """An automaton that matches when any of these does."""
    first: list[int] = []
    states = [END_STATE]
    for graph in graphs:
        offset = len(states) - 1
        first += _shifted(graph.first, offset)
        states += [
            State(s.label, _shifted(s.successors, offset), s.piece)
            for s in watched(graph.states[1:])
        ]
    return Graph(tuple(dict.fromkeys(first)), states)


def _shifted(states: tuple[int, ...], offset: int) -> tuple[int, ...]:
    return tuple(END if state == END else state + offset for state in states)

"""Several automata run side by side, as a lexer's rules are, with each one's matches kept apart."""

from bisect import bisect_right
from collections import deque
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate

from faxp import limits
from faxp.automata.bitsets import bitset, members
from faxp.automata.graph import END, END_STATE, Graph, State, side_by_side
from faxp.automata.nfa import ACCEPTING, Nfa
from faxp.automata.thompson import too_many_states
from faxp.budget import Budget
from faxp.memo import Memo
from faxp.syntax.charset import CharSet


class RegexSet:
    """Tells which of several rules match. A set of rules is a bitset of their indices."""

    def __init__(self, graphs: Sequence[Graph], alphabet: CharSet) -> None:
        joint = side_by_side(graphs)
        self.nfa = Nfa(joint, alphabet, CharSet())
        self._firsts = list(accumulate((len(graph.states) - 1 for graph in graphs), initial=1))
        self._last = bitset(
            [at for at, state in enumerate(joint.states) if END in state.successors]
        )
        self._takes_nothing = bitset([at for at, graph in enumerate(graphs) if END in graph.first])
        self._owners = Memo(self._find_owners, self.nfa.size)

    def start(self, rules: int) -> int:
        own = (((1 << self._firsts[at + 1]) - (1 << self._firsts[at])) for at in members(rules))
        return self.nfa.start & sum(own)

    def run(
        self, rules: int, codes: Sequence[int], first: int, budget: Budget
    ) -> Iterator[tuple[int, int]]:
        """After each character from `first` on: the rules that read it, and those that match."""
        nfa, states = self.nfa, self.start(rules)
        for batch in budget.batches(range(first, len(codes))):
            for at in batch:
                read = states & nfa.readers[nfa.symbols.of_code[codes[at]]]
                if not read:
                    return
                yield self._owners[read], self._owners[read & self._last]
                states = nfa.after[read]

    def ties(self, rules: int, budget: Budget) -> set[int]:
        """Each set of these rules that some string is matched by, and by no other."""
        nfa, found = self.nfa, {self._takes_nothing & rules}
        if rules.bit_count() == 1 and self.start(rules):
            return {rules}
        # Breadth first: going deep meets sparse sets, whose hashes collide.
        readers, seen, pending = set(nfa.readers), {0}, deque([self.start(rules)])
        while pending:
            budget.check()
            states = pending.popleft()
            fresh = {states & some for some in readers} - seen
            seen |= fresh
            found.update(self._owners[read & self._last] for read in fresh)
            pending += (nfa.after[read] for read in fresh)
            if len(seen) > limits.MAX_STATES:
                raise too_many_states()
        return found - {0}

    def _find_owners(self, states: int) -> int:
        return bitset({bisect_right(self._firsts, state) - 1 for state in members(states)})


def without(graph: Graph, others: Nfa, budget: Budget) -> Graph:
    """An NFA for the strings that `graph` matches and `others` does not."""
    steps: list[tuple[int, CharSet, int]] = []
    numbers: dict[tuple[int, CharSet, int], int] = {}

    @cache
    def row(successors: tuple[int, ...], states: int) -> tuple[int, ...]:
        found = [END] if END in successors and not states & ACCEPTING else []
        for successor in filter(None, successors):
            label = graph.states[successor].label
            for after, symbols in others.moves[others.symbols.meeting(label)][states].items():
                step = (successor, label & others.symbols.chars[symbols], after)
                if numbers.setdefault(step, len(steps) + 1) > len(steps):
                    steps.append(step)
                found.append(numbers[step])
        return tuple(found)

    first, states = row(graph.first, others.start), [END_STATE]
    for state, label, after in steps:  # Grows as rows are made.
        budget.check()
        if len(steps) > limits.MAX_STATES:
            raise too_many_states()
        _, successors, piece = graph.states[state]
        states.append(State(label, row(successors, after), piece))
    return Graph(first, states).trimmed()

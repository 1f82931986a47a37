"""An NFA whose state sets are integers, with its DFA built as far as it is used.

Going forwards, a set holds the states that may read the next character; it is a DFA state. Going
backwards, it holds the states from which the rest of the text is accepted. A prefix and a suffix
make a match exactly when their sets share a state.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from faxp.automata.bitsets import Memo, Relation, bitset, members
from faxp.automata.graph import END, Graph
from faxp.automata.symbols import Symbols
from faxp.budget import UNLIMITED, Budget
from faxp.syntax.charset import CharSet

ACCEPTING = 1 << END


class Nfa:
    def __init__(self, graph: Graph, alphabet: CharSet, line_breaks: CharSet) -> None:
        self.graph = graph
        self.size = len(graph.states)
        by_label: defaultdict[CharSet, list[int]] = defaultdict(list)
        for number, state in enumerate(graph.states):
            by_label[state.label].append(number)
        self.symbols = Symbols((*by_label, alphabet, line_breaks))
        within = self.symbols.within
        self.alphabet = within[alphabet]
        self.line_breaks = within[line_breaks]

        self.readers = [0] * self.symbols.count  # For each symbol, the states that read it.
        for label, numbers in by_label.items():
            states = bitset(numbers)
            for symbol in members(within[label]):
                self.readers[symbol] |= states
        self.start = bitset(graph.first)
        # From these states every continuation matches.
        self.settled = bitset(
            [
                number
                for number, (label, successors, _) in enumerate(graph.states)
                if not self.alphabet & ~within[label] and number in successors and END in successors
            ]
        )
        # From the states that read a character to those that may read the next.
        self.after = Memo(Relation([s.successors for s in graph.states]).image, 2 * self.size)

    @cached_property
    def before(self) -> Memo[int, int]:
        """The reverse of `after`."""
        return Memo(Relation(self.graph.predecessors()).image, 2 * self.size)

    def step(self, states: int, symbol: int) -> int:
        return self.after[states & self.readers[symbol]]

    def step_back(self, states: int, symbol: int) -> int:
        return self.before[states] & self.readers[symbol]

    def readers_of_any(self, symbols: int) -> int:
        states = 0
        for symbol in members(symbols):
            states |= self.readers[symbol]
        return states

    def is_settled(self, states: int) -> bool:
        return bool(states & self.settled and states & ACCEPTING)

    def accepts(self, symbols: Iterable[int], budget: Budget = UNLIMITED) -> bool:
        states = self.start
        for index, symbol in enumerate(symbols):
            if not index & 63:
                budget.check()
                if not states or self.is_settled(states):
                    break
            states = self.step(states, symbol)
        return bool(states & ACCEPTING)

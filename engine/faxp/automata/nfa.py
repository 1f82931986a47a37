"""An NFA whose state sets are integers, with its DFA built as far as it is used.

Going forwards, a set holds the states that may read the next character; it is a DFA state. Going
backwards, it holds the states from which the rest of the text is accepted. A prefix and a suffix
make a match exactly when their sets share a state.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any
from weakref import proxy

from faxp.automata.alphabet import Symbols
from faxp.automata.bitsets import bitset, members, minimal_sets
from faxp.automata.graph import END, Graph
from faxp.automata.relation import relation_of
from faxp.budget import Budget, watched
from faxp.memo import Memo, cached_property
from faxp.syntax.charset import CharSet

ACCEPTING = 1 << END


class Nfa:
    def __init__(self, graph: Graph, alphabet: CharSet, line_breaks: CharSet) -> None:
        self.graph = graph
        self.size = len(graph.states)
        by_label: defaultdict[CharSet, list[int]] = defaultdict(list)
        for number, state in enumerate(watched(graph.states)):
            by_label[state.label].append(number)
        self.symbols = Symbols((*by_label, alphabet, line_breaks))
        within = self.symbols.within
        self.alphabet = within[alphabet]
        self.line_breaks = within[line_breaks]
        self.breaks = frozenset(members(self.line_breaks))  # The same symbols.

        self.readers = [0] * self.symbols.count  # For each symbol, the states that read it.
        for label, numbers in watched(by_label.items()):
            states = bitset(numbers)
            for symbol in members(within[label]):
                self.readers[symbol] |= states
        self.any_reader = self.readers_of_any(self.alphabet)
        this = proxy(self)  # With no cycle, a dropped rule is freed at once.
        # For a set of symbols, the readers of those that are hardest to read.
        self.fewest_readers: Memo[int, list[int]] = Memo(
            lambda symbols: minimal_sets({this.readers[symbol] for symbol in members(symbols)})
        )
        self.antichain_steps: dict[Hashable, dict[frozenset[int], frozenset[int]]] = {}
        self.start = bitset(graph.first)
        # From these states every continuation matches.
        self.settled = bitset(
            [
                number
                for number, (label, successors, _) in enumerate(graph.states)
                if not self.alphabet & ~within[label] and number in successors and END in successors
            ]
        )
        # These states are reached by every text.
        self.everywhere = bitset(
            [
                number
                for number in graph.first
                if not self.alphabet & ~within[graph.states[number].label]
                and number in graph.states[number].successors
            ]
        )
        # From the states that read a character to those that may read the next.
        self._relation = relation_of([state.successors for state in graph.states])
        self.after = Memo(self._relation.image, 2 * self.size)
        # For an alphabet and a DFA state, each next state with the symbols that lead there.
        self.moves: Memo[int, Memo[int, dict[int, int]]] = Memo(
            lambda alphabet: Memo(
                partial(Nfa._moves_from, this, alphabet), (this.size + 512) * this.symbols.count
            )
        )

    @cached_property
    def before(self) -> Memo[int, int]:
        """For a set of states, those that may read the character before."""
        return Memo(self._relation.reversed().image, 2 * self.size)

    @property
    def bytes_held(self) -> int:
        """Roughly the memory held by the automaton and its caches."""
        memos: list[Memo[int, Any]] = [self.after, self.symbols.of_code, *list(self.moves.values())]
        memos += [vars(self)["before"]] if "before" in vars(self) else []
        antichains = sum(map(len, list(self.antichain_steps.values()))) * (600 + self.size)
        return (
            200 * self.size
            + self.symbols.bytes_held
            + antichains
            + sum(m.bytes_held for m in memos)
        )

    def step(self, states: int, symbol: int) -> int:
        """A DFA step, in which all states that are sure to match count as one."""
        after = self.after[states & self.readers[symbol]]
        return self.settled | ACCEPTING if after & self.settled and after & ACCEPTING else after

    def _moves_from(self, alphabet: int, states: int) -> dict[int, int]:
        """Each set of states that one symbol leads to, with the symbols that do."""
        moves: dict[int, int] = {}
        for symbol in members(alphabet):
            after = self.step(states, symbol)
            moves[after] = moves.get(after, 0) | 1 << symbol
        return moves

    def readers_of_any(self, symbols: int) -> int:
        states = 0
        for symbol in members(symbols):
            states |= self.readers[symbol]
        return states

    def is_settled(self, states: int) -> bool:
        return bool(states & self.settled and states & ACCEPTING)

    def extend_forwards(
        self, table: list[int], symbols: Sequence[int], budget: Budget, *, lazily: bool = False
    ) -> list[int]:
        """Adds the DFA state after each further symbol; `lazily`, only until a match is sure."""
        after, readers, states = self.after, self.readers, table[-1]
        for batch in budget.batches(symbols[len(table) - 1 :]):
            if lazily and states & self.settled and states & ACCEPTING:
                break
            table += [states := after[states & readers[symbol]] for symbol in batch]
        return table

    def extend_backwards(
        self, table: list[int], symbols: Sequence[int], budget: Budget, *, lazily: bool = False
    ) -> list[int]:
        """Adds the states that accept each longer suffix; `lazily`, only until any prefix does."""
        before, readers, states = self.before, self.readers, table[-1]
        for batch in budget.batches(symbols[::-1][len(table) - 1 :]):
            if lazily and states & self.everywhere:
                break
            table += [states := before[states] & readers[symbol] for symbol in batch]
        return table

    def backwards(self, symbols: Sequence[int], budget: Budget, end: int = ACCEPTING) -> list[int]:
        """For each position and the end, the states from which the rest leads to `end`."""
        return self.extend_backwards([end], symbols, budget)[::-1]

    def accepts(self, symbols: Sequence[int], budget: Budget) -> bool:
        """Whether the NFA accepts a string of symbols."""
        after, readers, states = self.after, self.readers, self.start
        for batch in budget.batches(symbols):
            if not states or self.is_settled(states):
                break
            for symbol in batch:
                states = after[states & readers[symbol]]
        return bool(states & ACCEPTING)


def common_symbols(nfas: Sequence[Nfa]) -> Symbols:
    """The classes of characters that none of these can tell apart."""
    return Symbols(nfa.symbols.chars[1 << at] for nfa in nfas for at in range(nfa.symbols.count))

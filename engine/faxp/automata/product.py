"""The product construction: an NFA for the intersection of several languages."""

from collections.abc import Sequence
from functools import cache

from faxp import limits
from faxp.automata.bitsets import members
from faxp.automata.graph import END, END_STATE, Graph, State
from faxp.automata.nfa import ACCEPTING, Nfa
from faxp.automata.thompson import too_many_states
from faxp.budget import Budget
from faxp.syntax.charset import CharSet

# Showing that one part implies another is worth this many steps; the product is right either way.
_MOST_STEPS = 20_000


def all_of(graphs: Sequence[Graph], alphabet: CharSet, budget: Budget) -> Graph:
    """The product of the graphs. One that another implies is left out, as their sizes multiply."""
    if len(graphs) == 1:
        return graphs[0]
    kept = list(graphs)
    for graph in graphs:
        nfa = Nfa(graph, alphabet, CharSet())
        if any(other is not graph and implies(other, nfa, budget) for other in kept):
            kept = [other for other in kept if other is not graph]
    result, *others = sorted(kept, key=lambda graph: len(graph.states))
    for graph in others:
        result = _product(graph, result, budget)
    return result


def implies(graph: Graph, nfa: Nfa, budget: Budget) -> bool:
    """Whether the NFA accepts all that the graph does, by antichains; False past a limit."""
    symbols = cache(lambda label: list(members(nfa.symbols.meeting(label) & nfa.alphabet)))
    smallest: dict[int, list[int]] = {}
    pending = [(state, nfa.start) for state in graph.first]
    for steps, (state, states) in enumerate(pending):  # Grows as it goes.
        budget.check()
        if steps > _MOST_STEPS or (state == END and not states & ACCEPTING):
            return False
        known = smallest.setdefault(state, [])
        if not (nfa.is_settled(states) or any(seen & states == seen for seen in known)):
            known.append(states)
            label, successors, _ = graph.states[state]
            onward = {nfa.step(states, symbol) for symbol in symbols(label)}
            pending += (
                (to, after) for after in sorted(onward, key=int.bit_count) for to in successors
            )
    return True


def _product(one: Graph, other: Graph, budget: Budget) -> Graph:
    common = cache(CharSet.__and__)
    numbers, pairs = {(END, END): END}, [(END, END)]

    @cache
    def row(some: tuple[int, ...], others: tuple[int, ...]) -> tuple[int, ...]:
        found = []
        for pair in ((a, b) for a in some for b in others):
            if pair not in numbers and common(
                one.states[pair[0]].label, other.states[pair[1]].label
            ):
                numbers[pair] = len(pairs)
                pairs.append(pair)
            found += [numbers[pair]] if pair in numbers else []
        return tuple(found)

    first, states = row(one.first, other.first), [END_STATE]
    while len(states) < len(pairs):
        budget.check()
        if len(pairs) > limits.MAX_STATES:
            raise too_many_states()
        a, b = one.states[pairs[len(states)][0]], other.states[pairs[len(states)][1]]
        label = common(a.label, b.label)
        piece = a.piece if a.piece and (label == a.label or not b.piece) else b.piece
        states.append(State(label, row(a.successors, b.successors), piece))
    return Graph(first, states).trimmed(sorted(range(len(pairs)), key=pairs.__getitem__))

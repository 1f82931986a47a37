"""The ambiguity of the paths that a backtracking engine tries (Weber and Seidl, 1991).

Their number is exponential if some state has two cycles on one string. It is polynomial, with one
degree for each link in a chain, where a string leads from p to p, from p to q, and from q to q.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import islice, pairwise, product
from typing import NamedTuple, TypeVar

from faxp.automata.components import components
from faxp.memo import cached_property
from faxp.warnings.prioritized import PrioritizedNfa
from faxp.warnings.reverse_dfa import Step

_Vertex = TypeVar("_Vertex", bound=Hashable)
_Place = tuple[int, int]  # The context so far, and the state of the rest.
_Pair = tuple[int, int]
_PUMPS_OF_A_CYCLE = 12


class _Edge(NamedTuple):
    symbols: int
    target: int
    is_double: bool


class Pump(NamedTuple):
    """After `prefix`, `labels` can be read in two ways, again and again, before a rest."""

    prefix: list[int]
    labels: list[int]
    rest: int
    ways: list[_Pair]  # For each label, the reads of both.


class Link(NamedTuple):
    """`labels` lead from the state `first` to `second`, and from each of them to itself."""

    first: int
    second: int
    labels: tuple[int, ...]
    reads: tuple[int, int]
    rest: int


Chain = tuple[Link, ...]


class TriedPaths:
    """An automaton with a path for each that the engine tries. A state is a read, in a place."""

    def __init__(self, nfa: PrioritizedNfa, steps: list[list[Step]]) -> None:
        self._budget = budget = nfa.budget
        self._states = [(-1, (0, -1))]
        self._edges: list[dict[_Place, list[_Edge]]] = []
        self._parents: list[tuple[int, int]] = [(0, 0)]
        numbers: dict[tuple[int, _Place], int] = {}
        tried: dict[tuple[int, int, bytes], list[tuple[int, bool]]] = {}
        for number, (read, (context, rest)) in enumerate(self._states):  # Grows as it goes.
            edges: dict[_Place, list[_Edge]] = {}
            self._edges.append(edges)
            node = nfa.after[read] if number else nfa.start
            for step in budget.watching(steps[rest] if number else (s for r in steps for s in r)):
                if (key := (node, context, step.outcomes[context])) not in tried:
                    tried[key] = nfa.tried(*key)
                place = step.contexts[context], step.rest
                for onward, is_double in tried[key]:
                    if symbols := step.symbols & nfa.labels[onward]:
                        if (onward, place) not in numbers:
                            numbers[onward, place] = len(self._states)
                            self._states.append((onward, place))
                            self._parents.append((number, symbols))
                        edge = _Edge(symbols, numbers[onward, place], is_double)
                        edges.setdefault(place, []).append(edge)
        self._components = components([0], self._targets, budget)
        self._component = {s: at for at, states in enumerate(self._components) for s in states}
        self._inner = [
            self._inner_edges(state) for state in budget.watching(range(len(self._edges)))
        ]

    def pumps(self) -> Iterator[Pump]:
        """Some for each component that has two cycles on one string; none if no component has."""
        for states in reversed(self._components):
            if self._inner[states[0]]:
                for first, last, path in islice(self._partings(sorted(states)), _PUMPS_OF_A_CYCLE):
                    back = self._path(last, first.__eq__, self._moves) or []
                    path += [(symbols, (state, state)) for symbols, state in back]
                    ways = [(self._states[a][0], self._states[b][0]) for _, (a, b) in path]
                    labels, rest = [symbols for symbols, _ in path], self._states[first][1][1]
                    yield Pump(self._prefix(first), labels, rest, ways)

    @cached_property
    def longest_chain(self) -> Chain:
        """The most links that one path goes through. Ask only where there are no pumps."""
        onward = [
            {self._component[target] for state in states for target in self._targets(state)}
            for states in self._budget.watching(self._components)
        ]
        reach: list[int] = []
        for at, others in enumerate(onward):
            reach.append(1 << at)
            for other in others:
                reach[at] |= reach[other]
        links = self._links(reach)
        longest: list[Chain] = []
        for at, others in enumerate(onward):
            chains = [longest[other] for other in others - {at}]
            chains += ((link, *longest[other]) for other, link in links[at].items())
            longest.append(max(chains, key=_length_and_brevity, default=()))
        return longest[-1]

    def joints(self, chain: Chain) -> Iterator[list[int]]:
        """The labels that lead to each link of a chain, from the start or from the link before."""

        def moves(state: int) -> Iterator[tuple[int, int]]:
            return (edge[:2] for edges in self._edges[state].values() for edge in edges)

        yield self._prefix(chain[0].first)
        for link, following in pairwise(chain):
            path = self._path(link.second, following.first.__eq__, moves)
            yield [symbols for symbols, _ in path or ()]

    def _targets(self, state: int) -> set[int]:
        return {edge.target for edges in self._edges[state].values() for edge in edges}

    def _inner_edges(self, state: int) -> dict[_Place, list[_Edge]]:
        own = self._component[state]
        return {
            place: inner
            for place, edges in self._edges[state].items()
            if (inner := [edge for edge in edges if self._component[edge.target] == own])
        }

    def _moves(self, state: int) -> Iterator[tuple[int, int]]:
        return (edge[:2] for edges in self._inner[state].values() for edge in edges)

    def _pair_moves(self, pair: _Pair) -> Iterator[tuple[int, _Pair]]:
        others = self._inner[pair[1]]
        for place, edges in self._inner[pair[0]].items():
            self._budget.spend((len(edges) * len(others.get(place, ())) + 99) // 100)
            for one, other in product(edges, others.get(place, ())):
                if symbols := one.symbols & other.symbols:
                    yield symbols, (one.target, other.target)

    def _partings(self, states: list[int]) -> Iterator[tuple[int, int, list[tuple[int, _Pair]]]]:
        """Two paths on one string, shortest first: where they part, where they meet, and how."""
        for state in states:
            doubles = (e for edges in self._inner[state].values() for e in edges if e.is_double)
            yield from ((state, e.target, [(e.symbols, (e.target, e.target))]) for e in doubles)
        pending = [(state, state) for state in states]
        parents: dict[_Pair, tuple[int, _Pair]] = {}
        for pair in pending:  # Grows as it goes.
            for symbols, after in self._pair_moves(pair):
                if after[0] != after[1]:
                    if after not in parents and after[::-1] not in parents:
                        parents[after] = symbols, pair
                        pending.append(after)
                elif pair[0] != pair[1]:
                    first, path = _traced(parents, pair)
                    yield first[0], after[0], [*path, (symbols, after)]

    def _links(self, reach: list[int]) -> dict[int, dict[int, Link]]:
        """For each component, those that a link leads to."""
        alike: defaultdict[_Place, list[int]] = defaultdict(list)
        for state, (_, place) in enumerate(self._states):
            if self._inner[state]:
                alike[place].append(state)
        of = self._component
        pairs = (
            (p, q)
            for states in alike.values()
            for p, q in self._budget.watching(product(states, states))
            if of[p] != of[q] and reach[of[p]] >> of[q] & 1
        )
        links: defaultdict[int, dict[int, Link]] = defaultdict(dict)
        for cycle in components(pairs, lambda p: (a for _, a in self._pair_moves(p)), self._budget):
            # What holds for one pair of a cycle holds for all.
            p, q = min(cycle)
            if of[q] not in links[of[p]] and (labels := self._link(p, q, set(cycle), reach)):
                (read, (_, rest)), (other, _) = self._states[p], self._states[q]
                links[of[p]][of[q]] = Link(p, q, labels, (read, other), rest)
        return links

    def _link(self, p: int, q: int, cycle: set[_Pair], reach: list[int]) -> tuple[int, ...]:
        def moves(triple: tuple[_Pair, int]) -> Iterator[tuple[int, tuple[_Pair, int]]]:
            for symbols, pair in self._pair_moves(triple[0]):
                place = self._states[pair[0]][1]
                if pair not in cycle:
                    continue
                for edge in self._edges[triple[1]].get(place, ()):
                    leads_on = reach[self._component[edge.target]] >> self._component[q] & 1
                    if leads_on and symbols & edge.symbols:
                        yield symbols & edge.symbols, (pair, edge.target)

        path = self._path(((p, q), p), lambda triple: triple == ((p, q), q), moves)
        return tuple(symbols for symbols, _ in path or ())

    def _path(
        self,
        start: _Vertex,
        is_goal: Callable[[_Vertex], bool],
        moves: Callable[[_Vertex], Iterable[tuple[int, _Vertex]]],
    ) -> list[tuple[int, _Vertex]] | None:
        parents: dict[_Vertex, tuple[int, _Vertex]] = {}
        pending = [start]
        for vertex in pending:  # Grows as it goes.
            self._budget.check()
            if is_goal(vertex):
                return _traced(parents, vertex)[1]
            for symbols, after in moves(vertex):
                if after not in parents and after != start:
                    parents[after] = symbols, vertex
                    pending.append(after)
        return None

    def _prefix(self, state: int) -> list[int]:
        labels = []
        while state:
            state, symbols = self._parents[state]
            labels.append(symbols)
        return labels[::-1]


def _length_and_brevity(chain: Chain) -> tuple[int, int]:
    return len(chain), -sum(len(link.labels) for link in chain)


def _traced(
    parents: dict[_Vertex, tuple[int, _Vertex]], last: _Vertex
) -> tuple[_Vertex, list[tuple[int, _Vertex]]]:
    """Where the path to a vertex starts, and its steps."""
    path = []
    while last in parents:
        path.append((parents[last][0], last))
        last = parents[last][1]
    return last, path[::-1]

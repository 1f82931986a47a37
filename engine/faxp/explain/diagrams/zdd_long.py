"""The same family as `zdd` builds, all along the string at once in NumPy, for long, thin diagrams.

A level of a thin diagram is too little work for a call to NumPy. But a state soon forgets where it
came from, so walks are started every few levels and all take a step together. Each ends where it
meets a known state. Those that the root does not lead to do no harm.

Only a state that can take its position is a node of the ZDD. A walk passes over the others.
"""

from array import array

import numpy as np

from faxp.explain.diagrams.layers import Array, Layers, Unsuited
from faxp.explain.diagrams.path_counting import NO_SET, THE_EMPTY_SET, Zdd
from faxp.explain.diagrams.subsets import are_alive, distinct, hashes_of, normalised
from faxp.settings import Target

_LEVELS_BETWEEN_STARTS = 16
_MOST_STATES_PER_NODE, _MOST_STEPS_PER_NODE = 8, 200


class _States:
    """The states so far, numbered from 2, and for each the two that follow it."""

    def __init__(self) -> None:
        self.count = 2
        self.columns = np.zeros((1, 1024), np.int32)
        # A state's edges are at twice its number. The first entry is the root's.
        self.edges = np.zeros(2048, np.int32)
        self._hashes = np.array([np.iinfo(np.int64).max])  # Sorted, with `_numbers`.
        self._numbers = np.zeros(1, np.int32)

    def numbered(self, states: Array) -> tuple[Array, Array]:
        """The number of each of these distinct states, and which of them are new."""
        hashes = hashes_of(states)
        places = self._hashes.searchsorted(hashes)
        numbers = self._numbers.take(places)
        self._make_room(len(states), states.shape[1])
        stored = self.columns.take(numbers, axis=1)
        is_known = (stored[: len(states)] == states).all(axis=0) & ~stored[len(states) :].any(
            axis=0
        )
        new = (~is_known).nonzero()[0]
        new = new.take(hashes.take(new).argsort())
        numbers[new] = fresh = np.arange(self.count, self.count + len(new))
        self.columns[: len(states), self.count : self.count + len(new)] = states.take(new, axis=1)
        self.count += len(new)
        self._hashes = np.insert(self._hashes, places.take(new), hashes.take(new))
        self._numbers = np.insert(self._numbers, places.take(new), fresh)
        return numbers, new

    def _make_room(self, rows: int, more: int) -> None:
        """Grows the arrays to hold so many rows, and `more` further states."""
        height, room = self.columns.shape
        if rows > height or self.count + more > room:
            added = 2 * (self.count + more) if self.count + more > room else 0
            self.columns = np.pad(self.columns, ((0, max(rows - height, 0)), (0, added)))
            self.edges = np.pad(self.edges, (0, 2 * added))


def long_zdd(layers: Layers, kind: Target) -> Zdd:
    """The ZDD of a long, thin BDD's minimal sets, with all levels worked on at once."""
    out, within, covering = layers.branches(kind)
    # Whatever their level, the two ends are the first node and the last.
    goal, ends = len(out) - 1, np.arange(len(out), dtype=np.int32)
    ends[layers.starts[:-1]], ends[layers.starts[1:] - 1] = 0, goal
    out, within = ends[out], ends[within]
    is_start = (layers.level % _LEVELS_BETWEEN_STARTS == 0) & (ends % goal != 0)
    walks = is_start.nonzero()[0].astype(np.int32)[None]
    # For each walk, the edge that is to lead to where it ends. Only the root's start has one.
    origins = np.minimum(np.arange(walks.shape[1]), 1)
    known, steps = _States(), 0
    while walks.shape[1]:
        layers.budget.check()
        steps += walks.shape[1]
        if steps > _MOST_STEPS_PER_NODE * goal or known.count > _MOST_STATES_PER_NODE * goal:
            raise Unsuited
        nodes = walks.astype(np.intp)
        passing, taking = out.take(nodes), within.take(nodes)
        can_take = are_alive(taking) & (taking[0] != passing[0])
        going = (are_alive(passing) & ~can_take).nonzero()[0]
        parts, sources = [passing.take(going, axis=1)], [origins.take(going)]
        if len(stopping := can_take.nonzero()[0]):
            states, order, numbers = distinct(normalised(walks.take(stopping, axis=1), covering))
            found, new = known.numbered(states)
            known.edges[origins.take(stopping.take(order))] = found.take(numbers - 1)
            nodes, edges = states.take(new, axis=1).astype(np.intp), 2 * found.take(new)
            passing = out.take(nodes)
            for part, edge in (
                (passing, edges),
                (np.vstack((within.take(nodes), passing[:1])), edges + 1),
            ):
                is_alive = are_alive(part)
                # No subset has reached the goal, and with no more members none will.
                is_done = is_alive & (part[0] == goal)
                known.edges[edge[is_done]] = THE_EMPTY_SET
                going = (is_alive & ~is_done).nonzero()[0]
                parts.append(part.take(going, axis=1))
                sources.append(edge.take(going))
        walks, origins = _side_by_side(parts), np.concatenate(sources)
    return _in_order(known, layers, weigh=kind is Target.AXP)


def _side_by_side(parts: list[Array]) -> Array:
    rows = max((len(part) for part in parts if part.shape[1]), default=1)
    joined, done = np.zeros((rows, sum(part.shape[1] for part in parts)), np.int32), 0
    for part in parts:
        joined[: len(part), done : (done := done + part.shape[1])] = part[:rows]
    return joined


def _in_order(known: _States, layers: Layers, *, weigh: bool) -> Zdd:
    """The states as a ZDD, in which each node comes after those that it leads to."""
    levels = layers.level[known.columns[0, : known.count]]
    levels[[NO_SET, THE_EMPTY_SET]] = len(layers.positions)
    order = np.argsort(-levels, kind="stable")
    numbers = np.empty_like(order)
    numbers[order] = np.arange(len(order))
    edges = numbers[known.edges[: 2 * known.count].reshape(-1, 2)[order].T]
    positions = np.array([*layers.positions, layers.length])[levels[order]]
    position, low, high = (array("i", row.astype(np.intc).tobytes()) for row in (positions, *edges))
    return Zdd(position, low, high, int(numbers[known.edges[0]]), layers.budget if weigh else None)

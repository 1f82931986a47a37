"""The same minimal sets as `minimal`, a whole level at a time in NumPy, for wide diagrams.

Going forwards, a *state* is where the set so far has led in the function's diagram, with an
*alibi* for each member: where it would have led without that member. A set is minimal when it
reaches the goal and none of its alibis does. An alibi that is sure not to is dropped, and one that
has met the set's own path ends the state. States are columns of an array: the set's own node first,
and then its alibis in falling order.
"""

from bisect import bisect_right
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from faxp import limits
from faxp.errors import LimitError
from faxp.explain.diagrams.bdd import Bdd
from faxp.explain.diagrams.paths import NO_SET, THE_EMPTY_SET
from faxp.settings import Target

Array = NDArray[Any]

# The two ends of the function, swapped where need be so that a dropped alibi sorts last.
_MISSED, _REACHED = 0, 1

# Nothing here knows that one alibi implies another, and past these that is what the time goes on.
_MOST_ALIBIS = 20
_MOST_STATES_PER_NODE = 200

_NEVER = 1 << 30
_SMALLEST_SCALED = 1e-140  # The product of two stays a normal float.


class Unsuited(Exception):
    """`minimal` is the better way for this function."""


class WideZdd:
    """Each level numbers its states from 1; 0 is the dead end."""

    def __init__(self, bdd: Bdd, levels: list[tuple[int, list[int]]], kind: Target) -> None:
        self._budget = bdd.budget
        self._positions = [position for position, _ in levels]
        self._edges: list[Array] = []  # For each level, the next states without and with it.
        self._fewest: list[Array] = []
        self.shares = [0.0] * bdd.length
        self.count = self._count(*self._unfold(bdd, levels, kind))
        self._starts = list(accumulate((edges.shape[1] for edges in self._edges), initial=2))
        self.root = self._starts[0] + 1

    def branches(self, node: int) -> tuple[int, int, int]:
        level = bisect_right(self._starts, node) - 1
        low, high = self._edges[level][:, node - self._starts[level]].tolist()
        return self._positions[level], self._node(level + 1, low), self._node(level + 1, high)

    def fewest(self, node: int) -> int:
        if node == THE_EMPTY_SET:
            return 0
        level = bisect_right(self._starts, node) - 1
        return int(self._fewest[level][node - self._starts[level]])

    def _node(self, level: int, state: int) -> int:
        if level == len(self._edges):
            return THE_EMPTY_SET if state else NO_SET
        return self._starts[level] + state if self._fewest[level][state] < _NEVER else NO_SET

    def _unfold(
        self, bdd: Bdd, levels: list[tuple[int, list[int]]], kind: Target
    ) -> tuple[list[Array], int]:
        """Returns the scaled number of paths into each state, and the number of last states."""
        out, within = np.array(bdd.low, np.int32), np.array(bdd.high, np.int32)
        if kind is Target.AXP:
            out, within = (np.where(ends < 2, 1 - ends, ends) for ends in (within, out))
        # A node stays where it is until its level comes.
        step_out, step_in = np.arange(len(out), dtype=np.int32), np.arange(len(out), dtype=np.int32)
        salts = np.random.default_rng(0).integers(1 << 63, size=len(out), dtype=np.uint64)
        widest = _MOST_STATES_PER_NODE * max(len(nodes) for _, nodes in levels)

        states = np.array([levels[0][1]], np.int32)
        paths, all_paths, total = np.array([0.0, 1.0]), [], 0
        for _, level in levels:
            self._budget.check()
            nodes = np.array(level)
            step_out[nodes], step_in[nodes] = out[nodes], within[nodes]
            states, edges = _next_level(step_out.take(states), step_in.take(states), salts)
            self._edges.append(edges)
            all_paths.append(paths)
            paths = _scaled(np.bincount(edges.ravel(), np.concatenate((paths, paths))))
            total += states.shape[1]
            if len(states) > _MOST_ALIBIS or states.shape[1] > widest:
                raise Unsuited
            if total > limits.MAX_WIDE_STATES or states.shape[1] > limits.MAX_WIDE_LEVEL:
                raise LimitError("the decision diagram is too large")
        return all_paths, states.shape[1]

    def _count(self, all_paths: list[Array], last_states: int) -> int:
        counts = np.array([0] + [1] * last_states, object)
        below = counts.astype(float)
        fewest = np.array([_NEVER] + [0] * last_states, np.int32)
        for position, edges in zip(self._positions[::-1], self._edges[::-1], strict=True):
            self._budget.check()
            edges = edges.astype(np.intp)
            without, with_it = counts.take(edges)
            counts = without + with_it
            onward = below.take(edges)
            lacking, holding = np.einsum("ij,j->i", onward, all_paths.pop()).tolist()
            self.shares[position] = holding / (lacking + holding)
            below = _scaled(onward[0] + onward[1])
            without, with_it = fewest.take(edges)
            fewest = np.minimum(without, with_it + 1)
            self._fewest.append(fewest)
        self._fewest.reverse()
        return int(counts[1])


def _next_level(left_out: Array, taken: Array, salts: Array) -> tuple[Array, Array]:
    """The distinct states after a position, and the edges that lead to them."""
    rows, width = left_out.shape
    both = np.zeros((rows + 1, 2 * width), np.int32)
    both[:rows, :width], both[:rows, width:], both[rows, width:] = left_out, taken, left_out[0]
    alive = ((both[1:] != both[0]).all(axis=0) & (both[0] != _MISSED)).nonzero()[0]
    states = both.take(alive, axis=1)
    alibis = states[1:]
    _sort_columns(alibis)
    repeated = (alibis[1:] == alibis[:-1]) & (alibis[1:] != _MISSED)
    if repeated.any():
        alibis[1:][repeated] = _MISSED
        _sort_columns(alibis)
    states = states[: 1 + np.count_nonzero(alibis.any(axis=1))]

    # Sorting by a hash brings equal states together; a clash could only leave two of them apart.
    index_mask = np.uint64((1 << len(alive).bit_length()) - 1)
    hashes = salts.take(states).sum(axis=0) & ~index_mask
    order = (np.sort(hashes | np.arange(len(alive), dtype=np.uint64)) & index_mask).astype(np.intp)
    states = states.take(order, axis=1)
    is_new = np.ones(len(alive), bool)
    is_new[1:] = (states[:, 1:] != states[:, :-1]).any(axis=0)
    numbers = is_new.cumsum()

    edges = np.zeros((2, width + 1), np.uint16 if len(alive) < 1 << 16 else np.uint32)
    sources = alive.take(order)
    edges.ravel()[sources + 1 + (sources >= width)] = numbers
    return states.compress(is_new, axis=1), edges


def _sort_columns(rows: Array) -> None:
    """An odd-even sort, falling: far quicker than NumPy's own on many short columns."""
    for round_ in range(len(rows)):
        upper, lower = rows[round_ % 2 : -1 : 2], rows[round_ % 2 + 1 :: 2]
        smaller = np.minimum(upper, lower)
        np.maximum(upper, lower, out=upper)
        lower[...] = smaller


def _scaled(paths: Array) -> Array:
    """Scaling by a power of two loses nothing, and a share needs only ratios within a level."""
    paths[0] = 0
    paths *= 2.0 ** -int(np.frexp(paths.max())[1])
    if np.count_nonzero(paths) != np.count_nonzero(paths > _SMALLEST_SCALED):
        raise Unsuited
    return paths

"""The same ZDD as `zdd` builds, a whole level at a time in NumPy, for wide diagrams.

Going forwards, a *state* is where the set so far has led in the function's diagram, with a *subset*
for each member: where it would have led without that member. A set is minimal when it reaches the
goal and none of its subsets does. A subset that is sure not to is dropped, and one that has met the
set's own path ends the state. States are columns of an array: the set's own node first, and then
its subsets in falling order.
"""

from bisect import bisect_right
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from faxp import limits
from faxp.errors import LimitError
from faxp.explain.diagrams.bdd import Bdd
from faxp.explain.diagrams.path_counting import NO_SET, THE_EMPTY_SET
from faxp.settings import Target

Array = NDArray[Any]

# The end of the function that is not the goal. For AXps the two are swapped, to make it sort last.
_MISSED = 0

# Nothing here knows that one subset implies another, and past these that is what the time goes on.
_MOST_SUBSETS = 20
_MOST_STATES_PER_NODE = 200

_NEVER = 1 << 30
_SMALLEST_SCALED = 1e-140  # The product of two stays a normal float.
_LEVELS_UNSCALED = 32
_FEW = 300  # Below this many states, what counts is the number of calls to NumPy.


class Unsuited(Exception):
    """Arrays do not suit this function: `zdd` is the better way."""


class NumpyZdd:
    """A ZDD in arrays. Each level numbers its states from 1; an edge to 0 is a dead end."""

    def __init__(self, bdd: Bdd, levels: list[tuple[int, list[int]]], kind: Target) -> None:
        self._budget = bdd.budget
        self._positions = [position for position, _ in levels]
        self._edges: list[Array] = []  # For each level, the next states without and with it.
        self._fewest: list[Array] = []
        self.shares = [0.0] * bdd.length
        self.count = self._count(self._unfold(bdd, levels, kind))
        self._starts = list(accumulate((edges.shape[1] for edges in self._edges), initial=2))
        self.root, self.nodes = self._starts[0], self._starts[-1]

    def branches(self, node: int) -> tuple[int, int, int]:
        level = bisect_right(self._starts, node) - 1
        low, high = self._edges[level][:, node - self._starts[level]].tolist()
        return self._positions[level], self._node(level + 1, low), self._node(level + 1, high)

    def fewest(self, node: int) -> int:
        if node == THE_EMPTY_SET:
            return 0
        level = bisect_right(self._starts, node) - 1
        return int(self._fewest[level][node - self._starts[level] + 1])

    def _node(self, level: int, state: int) -> int:
        if level == len(self._edges):
            return THE_EMPTY_SET if state else NO_SET
        return self._starts[level] + state - 1 if self._fewest[level][state] < _NEVER else NO_SET

    def _unfold(self, bdd: Bdd, levels: list[tuple[int, list[int]]], kind: Target) -> list[Array]:
        """Returns the scaled number of paths into each state."""
        branches = np.array([bdd.low, bdd.high], np.int32)
        if kind is Target.AXP:
            branches = np.where(branches < 2, 1 - branches, branches).take([1, 0], axis=0)
        # A node stays where it is until its level comes.
        steps = np.tile(np.arange(len(bdd.low), dtype=np.int32), (2, 1))
        salts = np.array([pow(3, 41 + 40 * row, 1 << 63) for row in range(_MOST_SUBSETS + 2)])
        widest = _MOST_STATES_PER_NODE * max(len(nodes) for _, nodes in levels)

        states = np.array([levels[0][1]], np.int32)
        paths, all_paths, total = np.ones(1), [], 0
        for level, (_, asking) in enumerate(levels):
            self._budget.check()
            nodes = np.array(asking)
            steps[:, nodes] = branches.take(nodes, axis=1)
            states, edges = _next_level(states, steps, salts)
            self._edges.append(edges)
            all_paths.append(paths)
            paths = _scaled(np.bincount(edges.ravel(), np.concatenate((paths, paths)))[1:], level)
            total += len(paths)
            if len(states) > _MOST_SUBSETS or len(paths) > widest:
                raise Unsuited
            if total > limits.MAX_WIDE_STATES or len(paths) > limits.MAX_WIDE_LEVEL:
                raise LimitError("the decision diagram is too large")
        return all_paths

    def _count(self, all_paths: list[Array]) -> int:
        # One state is left at the end: the goal, with no subset.
        counts, below = np.array([0, 1], object), np.array([0.0, 1.0])
        fewest = np.array([_NEVER, 0], np.int32)
        for level in reversed(range(len(self._edges))):
            self._budget.check()
            edges = np.zeros((2, self._edges[level].shape[1] + 1), np.intp)
            edges[:, 1:] = self._edges[level]
            counts = np.add(*counts.take(edges))
            onward = below.take(edges)
            lacking, holding = (onward[:, 1:] * all_paths.pop()).sum(axis=1).tolist()
            self.shares[self._positions[level]] = holding / (lacking + holding)
            below = _scaled(np.add(*onward), level)
            without, with_it = fewest.take(edges)
            fewest = np.minimum(without, with_it + 1)
            self._fewest.append(fewest)
        self._fewest.reverse()
        return int(counts[1])


def _next_level(states: Array, steps: Array, salts: Array) -> tuple[Array, Array]:
    """The distinct states after a position, and the edges that lead to them."""
    rows, width = states.shape
    both = np.zeros((rows + 1, 2, width), np.int32)
    both[:rows, 0], both[:rows, 1] = steps[0].take(states), steps[1].take(states)
    both[rows, 1] = both[0, 0]
    states = both.reshape(rows + 1, -1)
    alive = np.logical_and((states[1:] != states[0]).all(axis=0), states[0]).nonzero()[0]
    states = states.take(alive, axis=1)
    subsets = states[1:]
    _sort_columns(subsets)
    repeated = (subsets[1:] == subsets[:-1]) & (subsets[1:] != _MISSED)
    if np.count_nonzero(repeated):
        subsets[1:][repeated] = _MISSED
        _sort_columns(subsets)
    while not np.count_nonzero(states[-1]):
        states = states[:-1]

    # Sorting by a hash brings equal states together; a clash could only leave two of them apart.
    hashes = salts[: len(states)].dot(states)
    if len(alive) < _FEW:
        order = hashes.argsort()
    else:
        index_bits = len(alive).bit_length()
        order = np.sort(hashes << index_bits | np.arange(len(alive))) & (1 << index_bits) - 1
    states = states.take(order, axis=1)
    is_new = np.ones(len(alive), bool)
    (states[:, 1:] != states[:, :-1]).any(axis=0, out=is_new[1:])
    numbers = is_new.cumsum()

    edges = np.zeros(2 * width, np.uint16 if numbers[-1] < 1 << 16 else np.uint32)
    edges[alive.take(order)] = numbers
    return states.compress(is_new, axis=1), edges.reshape(2, -1)


def _sort_columns(rows: Array) -> None:
    """Sorts each column, largest first. On many short ones an odd-even sort beats NumPy's own."""
    if rows.shape[1] < _FEW:
        rows[::-1].sort(axis=0)
        return
    for round_ in range(len(rows)):
        upper, lower = rows[round_ % 2 : -1 : 2], rows[round_ % 2 + 1 :: 2]
        smaller = np.minimum(upper, lower)
        np.maximum(upper, lower, out=upper)
        lower[...] = smaller


def _scaled(paths: Array, level: int) -> Array:
    """Path counts scaled by a power of two. That is exact, and a share needs only ratios."""
    if level % _LEVELS_UNSCALED == 0:
        paths *= 2.0 ** -int(np.frexp(paths.max())[1])
        if np.count_nonzero(paths) != np.count_nonzero(paths > _SMALLEST_SCALED):
            raise Unsuited
    return paths

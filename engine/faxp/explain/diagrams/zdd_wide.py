"""The same family as `zdd` builds, a whole level at a time in NumPy, for wide diagrams."""

from bisect import bisect_right
from itertools import accumulate

import numpy as np

from faxp import limits
from faxp.budget import UNLIMITED
from faxp.errors import LimitError
from faxp.explain.diagrams.layers import Array, Covering, Layers, Unsuited
from faxp.explain.diagrams.path_counting import NEVER, NO_SET, THE_EMPTY_SET
from faxp.explain.diagrams.subsets import are_alive, distinct, normalised
from faxp.memo import cached_property
from faxp.settings import Target

# Where no subset is known to cover another, past this that is what the time goes on.
_MOST_STATES_PER_NODE = 300
_SMALLEST_SCALED = 1e-140  # The product of two stays a normal float.
_LEVELS_UNSCALED = 32
# An exact count is a row of digits, with room for the sums of some levels between carries.
_DIGIT_BITS, _LEVELS_UNCARRIED = 48, 14


class WideZdd:
    """A ZDD in arrays. Each level numbers its states from 1; an edge to 0 is a dead end."""

    def __init__(self, layers: Layers, kind: Target) -> None:
        self._positions = layers.positions
        self._edges: list[Array] = []  # For each level, the next states without and with it.
        self.shares = [0.0] * layers.length
        paths = self._unfold(layers, kind)
        if kind is Target.AXP:
            self._weigh(paths, layers)
        self._starts = list(accumulate((edges.shape[1] for edges in self._edges), initial=2))
        self.root, self.nodes = self._starts[0], self._starts[-1]

    def count(self) -> int:
        """The exact number of sets in the family."""
        # One state is left at the end: the goal, with no subset.
        counts = np.array([[0], [1]], np.int64)
        for level, edges in enumerate(reversed(self._edges), 1):
            UNLIMITED.check()
            sums = np.zeros((edges.shape[1] + 1, counts.shape[1]), np.int64)
            np.add(counts.take(edges[0], 0), counts.take(edges[1], 0), out=sums[1:])
            counts = sums if level % _LEVELS_UNCARRIED else _carried(sums)
        return sum(digit << _DIGIT_BITS * at for at, digit in enumerate(counts[1].tolist()))

    def branches(self, node: int) -> tuple[int, int, int]:
        """A node's position, and its children without and with that position."""
        level = bisect_right(self._starts, node) - 1
        low, high = self._edges[level][:, node - self._starts[level]].tolist()
        return self._positions[level], self._node(level + 1, low), self._node(level + 1, high)

    def fewest(self, node: int) -> int:
        """The size of a node's smallest set."""
        if node == THE_EMPTY_SET:
            return 0
        level = bisect_right(self._starts, node) - 1
        return int(self._fewest[level][node - self._starts[level] + 1])

    @cached_property
    def _fewest(self) -> list[Array]:
        """For each level, the size of each state's smallest set."""
        found = [np.array([NEVER, 0], np.int32)]
        for edges in reversed(self._edges):
            UNLIMITED.check()
            without, with_it = found[-1].take(edges)
            found.append(fewest := np.full(len(without) + 1, NEVER, np.int32))
            np.minimum(without, with_it + 1, out=fewest[1:])
        return found[::-1]

    def _node(self, level: int, state: int) -> int:
        """The node of a level's state; `NO_SET` if it has no set."""
        if level == len(self._edges):
            return THE_EMPTY_SET if state else NO_SET
        return self._starts[level] + state - 1 if self._fewest[level][state] < NEVER else NO_SET

    def _unfold(self, layers: Layers, kind: Target) -> list[Array]:
        """Makes the edges by levels, and gives the scaled number of paths into each state."""
        out, within, covering = layers.branches(kind)
        starts, widths = layers.starts.tolist(), np.diff(layers.starts)
        # Nodes are counted from the start of their level, which mostly lets them take two bytes.
        small = np.int16 if widths.max() < 1 << 15 else np.int32
        below = layers.starts[np.minimum(layers.level + 1, len(widths) - 1)]
        steps = np.stack((out - below, within - below)).astype(small)
        widest = _MOST_STATES_PER_NODE * int(widths.max())
        if covering:
            table, wider, narrower = covering

        states, paths, all_paths, total = np.ones((1, 1), small), np.ones(1), [], 0
        for level in range(len(self._positions)):
            layers.budget.check()
            here, onward = starts[level], starts[level + 1]
            known = Covering(table, wider[onward:], narrower[onward:]) if covering else None
            states, edges = _next_level(states, steps[:, here:onward], known)
            self._edges.append(edges)
            if kind is Target.AXP:
                all_paths.append(paths)
                sums = np.bincount(edges.ravel(), np.concatenate((paths, paths)))
                paths = _scaled(sums[1:], level)
            total += (width := states.shape[1])
            if width > widest and not covering:
                raise Unsuited
            if total > limits.MAX_WIDE_STATES or width > limits.MAX_WIDE_LEVEL:
                raise LimitError("the decision diagram is too large")
        return all_paths

    def _weigh(self, all_paths: list[Array], layers: Layers) -> None:
        """Sets each position's share of the sets."""
        below = np.array([0.0, 1.0])
        for level in reversed(range(len(self._edges))):
            layers.budget.check()
            onward = below.take(self._edges[level])
            lacking, holding = np.einsum("ij,j->i", onward, all_paths.pop()).tolist()
            self.shares[self._positions[level]] = holding / (lacking + holding)
            below = np.zeros(onward.shape[1] + 1)
            np.add(onward[0], onward[1], out=below[1:])
            below = _scaled(below, level)


def _next_level(states: Array, steps: Array, covering: Covering | None) -> tuple[Array, Array]:
    """The distinct states after a position, and the edges that lead to them."""
    rows, width = states.shape
    nodes, both = states.astype(np.intp), np.zeros((rows + 1, 2, width), states.dtype)
    both[:rows, 0], both[:rows, 1] = steps[0].take(nodes), steps[1].take(nodes)
    both[rows, 1] = both[0, 0]
    states = both.reshape(rows + 1, -1)
    alive = are_alive(states).nonzero()[0]
    states, order, numbers = distinct(normalised(states.take(alive, axis=1), covering))
    edges = np.zeros(2 * width, np.uint16 if numbers[-1] < 1 << 16 else np.uint32)
    edges[alive.take(order)] = numbers
    return states, edges.reshape(2, -1)


def _carried(counts: Array) -> Array:
    """Large numbers in digits, with each digit's overflow moved to the next."""
    carries = counts >> _DIGIT_BITS
    counts &= (1 << _DIGIT_BITS) - 1
    counts[:, 1:] += carries[:, :-1]
    return np.hstack((counts, carries[:, -1:])) if carries[:, -1].any() else counts


def _scaled(paths: Array, level: int) -> Array:
    """Path counts scaled by a power of two. That is exact, and a share needs only ratios."""
    if level % _LEVELS_UNSCALED == 0:
        paths *= 2.0 ** -int(np.frexp(paths.max())[1])
        if np.count_nonzero(paths) != np.count_nonzero(paths > _SMALLEST_SCALED):
            raise Unsuited
    return paths

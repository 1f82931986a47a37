"""A BDD in arrays, with a node of its own on every level that a path crosses (quasi-reduced).

It may also know which nodes of a level imply which others.
"""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from faxp import limits
from faxp.explain.diagrams.bdd import FALSE, TRUE, Bdd
from faxp.explain.diagrams.nodes import Levels
from faxp.settings import Target

Array = NDArray[Any]


class Unsuited(Exception):
    """This way of working does not suit the function."""


class Covering(NamedTuple):
    """`table[wider[a] + narrower[b]]`: all that leads from `b` to the goal does so from `a`."""

    table: Array
    wider: Array
    narrower: Array


class Cofactors(NamedTuple):
    """Where each node leads if its position is out of a set, and if it is within.

    A level starts with the end that misses the goal, and ends with the goal. None covers a later.
    """

    out: Array
    within: Array
    covering: Covering | None


class Layers:
    """Nodes are numbered level by level. The last level holds only the two ends."""

    def __init__(self, bdd: Bdd, levels: Levels, *, compare: bool) -> None:
        self.budget, self.length = bdd.budget, bdd.length
        self.positions = [position for position, _ in levels]
        depth, sizes = len(levels), [len(nodes) for _, nodes in levels]
        inner = np.fromiter(chain.from_iterable(nodes for _, nodes in levels), np.intp, sum(sizes))
        nodes = np.concatenate(([FALSE], inner, [TRUE]))
        numbers = np.zeros(len(bdd.low), np.intp)
        numbers[nodes] = np.arange(len(nodes))
        low, high = (numbers[np.array(each, np.intp)[nodes]] for each in (bdd.low, bdd.high))
        # Each node stands on the levels from below its first parent down to its own.
        last = np.concatenate(([depth], np.repeat(np.arange(depth), sizes), [depth]))
        first = last.copy()
        first[[0, 1, -1]] = 0
        for children in (low, high):
            np.minimum.at(first, children[1:-1], last[1:-1] + 1)
        stays = last - first + 1
        if stays.sum() > limits.MAX_DIAGRAM_ENTRIES:
            raise Unsuited
        base = np.cumsum(stays) - stays - first
        node = np.repeat(np.arange(len(nodes)), stays)
        level = np.arange(len(node)) - base[node]
        onward, asks = np.minimum(level + 1, depth), level == last[node]
        self._low, self._high = (base[np.where(asks, c[node], node)] + onward for c in (low, high))
        self.level = level
        self._renumber(np.argsort(level, kind="stable"))
        widths = np.bincount(level)
        self.starts = np.concatenate(([0], np.cumsum(widths)))
        self._order: Covering | None = None
        if compare and (widths * widths).sum() <= limits.MAX_COMPARED_PAIRS:
            self._compare(widths)

    @property
    def is_compared(self) -> bool:
        return self._order is not None

    def branches(self, kind: Target) -> Cofactors:
        """Each node's two cofactors: of the function for CXps, and of its dual for AXps."""
        if kind is Target.CXP:
            return Cofactors(self._low, self._high, self._order)
        # An AXp is kept, and makes the function false: each level is turned round.
        mirror = (
            self.starts[self.level] + self.starts[self.level + 1] - 1 - np.arange(len(self.level))
        )
        order = self._order
        covering = order and Covering(order.table, order.narrower[mirror], order.wider[mirror])
        return Cofactors(mirror[self._high[mirror]], mirror[self._low[mirror]], covering)

    def _renumber(self, order: Array) -> None:
        """Numbers the nodes in a new order."""
        numbers = np.empty_like(order)
        numbers[order] = np.arange(len(order))
        self._low, self._high = numbers[self._low[order]], numbers[self._high[order]]
        self.level = self.level[order]

    def _compare(self, widths: Array) -> None:
        """One node implies another if each of its two branches implies the other's."""
        below = self.starts[np.minimum(self.level + 1, len(widths) - 1)]
        low, high, starts = self._low - below, self._high - below, self.starts.tolist()
        tables = [implies := np.array([[True, True], [False, True]])]
        for at in reversed(range(len(widths) - 1)):
            self.budget.check()
            kept, freed = low[starts[at] : starts[at + 1]], high[starts[at] : starts[at + 1]]
            implies = implies.take(kept, 0).take(kept, 1) & implies.take(freed, 0).take(freed, 1)
            tables.append(implies)
        table = np.concatenate(tables[::-1], axis=None)
        column = np.arange(len(self.level)) - self.starts[self.level]
        row = (np.cumsum(widths * widths) - widths * widths)[self.level] + column * widths[
            self.level
        ]
        implied = np.add.reduceat(table.view(np.uint8), row, dtype=np.int16)
        self._renumber(order := np.lexsort((-implied, self.level)))
        self._order = Covering(table, column[order], row[order])

"""Counting the paths of a ZDD, which gives a family's size and the exact FFA; and listing them."""

import math
from array import array
from collections.abc import Iterator, Sequence
from typing import Any, Protocol

from faxp.budget import UNLIMITED, Budget
from faxp.explain.diagrams.nodes import Nodes
from faxp.explain.question import Positions
from faxp.memo import cached_property

NO_SET, THE_EMPTY_SET = 0, 1
NEVER = 1 << 30  # For the size of a smallest set, where there is none.

# Weights are ratios of floats. Past this they would overflow, and decimals stand in.
_LARGEST_FLOAT = 1e300
_DIGITS = 19
_NODES_AT_ONCE = 8192


class Paths(Protocol):
    root: int
    nodes: int
    shares: list[float]  # For each position, the part of the sets that hold it.

    def count(self) -> int:
        """The exact number of sets. It takes another pass, on large integers."""

    def branches(self, node: int) -> tuple[int, int, int]:
        """The node's position, what follows without it, and what follows with it."""

    def fewest(self, node: int) -> int:
        """The size of the smallest set from this node on."""


class Zdd:
    """Each node comes after those that it leads to. With a budget, `shares` is worked out."""

    def __init__(
        self,
        position: Sequence[int],
        low: Sequence[int],
        high: Sequence[int],
        root: int,
        weighing: Budget | None,
    ) -> None:
        from decimal import MAX_EMAX, Decimal, localcontext

        self.root, self.nodes = root, max(root + 1, 2)
        self._position, self._low, self._high = (
            array("i", each[: self.nodes]) for each in (position, low, high)
        )
        self.shares = [0.0] * position[NO_SET]
        if weighing and root:
            below: list[Any] = self._paths_below(1.0, weighing)
            with localcontext(prec=_DIGITS, Emax=MAX_EMAX):
                if not below[root] < _LARGEST_FLOAT:
                    below = self._paths_below(Decimal(1), weighing)
                self._weigh(below, weighing)

    @classmethod
    def of(cls, nodes: Nodes, root: int, *, weigh: bool) -> "Zdd":
        """The diagram of the nodes that `root` reaches."""
        kept = [NO_SET, THE_EMPTY_SET, *(n for _, level in nodes.levels(root)[::-1] for n in level)]
        numbers = dict(zip(kept, range(len(kept)), strict=True))
        low, high = ([numbers[edges[node]] for node in kept] for edges in (nodes.low, nodes.high))
        position = [nodes.position[node] for node in kept]
        return cls(position, low, high, numbers[root], nodes.budget if weigh else None)

    def count(self) -> int:
        """The exact number of sets in the family."""
        last_parent = [0] * self.nodes
        for batch in self._batches(UNLIMITED):
            for node, low, high in batch:
                last_parent[low] = last_parent[high] = node
        counts = [0, 1]
        for batch in self._batches(UNLIMITED):
            for node, low, high in batch:
                counts.append(counts[low] + counts[high])
                # Counts grow with the string, so holding them all would take quadratic memory.
                if last_parent[low] == node:
                    counts[low] = 0
                if last_parent[high] == node:
                    counts[high] = 0
                if not last_parent[node] and node != self.root:
                    counts[node] = 0
        return counts[self.root]

    def branches(self, node: int) -> tuple[int, int, int]:
        """A node's position, and its children without and with that position."""
        low, high = (
            n if self._fewest[n] < NEVER else NO_SET for n in (self._low[node], self._high[node])
        )
        return self._position[node], low, high

    def fewest(self, node: int) -> int:
        return self._fewest[node]

    @cached_property
    def _fewest(self) -> Sequence[int]:
        """For each node, the size of its smallest set."""
        fewest = [NEVER, 0]
        for batch in self._batches(UNLIMITED):
            for _, low, high in batch:
                fewest.append(fewest[low] if fewest[low] <= fewest[high] else fewest[high] + 1)
        return array("i", fewest)

    def _batches(self, budget: Budget) -> Iterator[Iterator[tuple[int, int, int]]]:
        """Each inner node with its two branches, from the ends up."""
        for start in range(2, self.nodes, _NODES_AT_ONCE):
            budget.check()
            some = slice(start, start + _NODES_AT_ONCE)
            yield zip(range(start, self.nodes), self._low[some], self._high[some], strict=False)

    def _paths_below(self, one: Any, budget: Budget) -> list[Any]:
        """For each node, the number of its sets, in the arithmetic of `one`."""
        below = [0 * one, one]
        for batch in self._batches(budget):
            for _, low, high in batch:
                below.append(below[low] + below[high])
            if below[-1] == math.inf:
                return [math.inf] * self.nodes
        return below

    def _weigh(self, below: list[Any], budget: Budget) -> None:
        """Sets each position's share of the sets."""
        above, holding = [below[NO_SET]] * self.nodes, [below[NO_SET]] * len(self.shares)
        above[self.root] = below[THE_EMPTY_SET]
        for end in range(self.nodes, 2, -_NODES_AT_ONCE):
            budget.check()
            some = slice(end - 1, max(end - _NODES_AT_ONCE, 2) - 1, -1)
            nodes = zip(
                range(self.nodes)[some],
                self._position[some],
                self._low[some],
                self._high[some],
                strict=True,
            )
            for node, position, low, high in nodes:
                # A node that no set passes through may have more paths than a float holds.
                if (paths := above[node]) and below[node]:
                    above[low] += paths
                    above[high] += paths
                    holding[position] += paths * below[high]
        self.shares = [min(float(sets / below[self.root]), 1.0) for sets in holding]


def smallest_first(paths: Paths) -> Iterator[Positions]:
    """A family's sets by size, and then in dictionary order. Each size is one walk."""
    size = paths.fewest(paths.root) if paths.root else math.inf
    while size < math.inf:
        next_size = math.inf
        chosen: list[int] = []
        pending = [(paths.root, 0)]
        while pending:
            node, taken = pending.pop()
            del chosen[taken:]
            while node != NO_SET:
                least = len(chosen) + paths.fewest(node)
                if least > size:
                    next_size = min(next_size, least)
                    break
                if node == THE_EMPTY_SET:
                    if least == size:
                        yield tuple(chosen)
                    break
                position, low, node = paths.branches(node)
                pending.append((low, len(chosen)))
                chosen.append(position)
        size = next_size

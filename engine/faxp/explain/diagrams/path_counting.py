"""Counting the paths of a ZDD, which gives a family's size and the exact FFA; and listing them."""

import math
from array import array
from collections import defaultdict
from collections.abc import Iterator
from decimal import MAX_EMAX, Decimal, localcontext
from typing import Any, Protocol

from faxp.explain.diagrams.nodes import Nodes
from faxp.explain.question import Positions

NO_SET, THE_EMPTY_SET = 0, 1

# Past this count, products of exact integers would make the weights take quadratic time. They are
# then worked out to far more digits than the float that holds them.
_LARGEST_EXACT = 1 << 512
_DIGITS = 38


class Paths(Protocol):
    root: int
    nodes: int
    count: int
    shares: list[float]  # For each position, the part of the sets that hold it.

    def branches(self, node: int) -> tuple[int, int, int]:
        """The node's position, what follows without it, and what follows with it."""

    def fewest(self, node: int) -> int:
        """The size of the smallest set from this node on."""


class Zdd:
    """The nodes that `root` reaches, packed. `shares` is worked out only with `weigh`."""

    def __init__(self, nodes: Nodes, root: int, *, weigh: bool) -> None:
        levels = nodes.levels(root)[::-1]
        kept = [NO_SET, THE_EMPTY_SET, *(node for _, level in levels for node in level)]
        numbers = {node: number for number, node in enumerate(kept)}
        self.root, self.nodes = numbers[root], len(kept)
        self._position = array("i", [nodes.position[node] for node in kept])
        low = [numbers[nodes.low[node]] for node in kept]
        high = [numbers[nodes.high[node]] for node in kept]
        self._low, self._high = array("i", low), array("i", high)
        self._budget = nodes.budget

        self.count = self._count()
        self.shares = [0.0] * nodes.length
        if weigh:
            with localcontext(prec=_DIGITS, Emax=MAX_EMAX):
                self._weigh(1 if self.count < _LARGEST_EXACT else Decimal(1))

    def branches(self, node: int) -> tuple[int, int, int]:
        return self._position[node], self._low[node], self._high[node]

    def fewest(self, node: int) -> int:
        return self._fewest[node]

    def _inner_nodes(self) -> Iterator[tuple[int, int, int]]:
        return zip(range(2, len(self._low)), self._low[2:], self._high[2:], strict=True)

    def _count(self) -> int:
        last_parent = {}
        for node, low, high in self._inner_nodes():
            last_parent[low] = last_parent[high] = node
        counts, fewest = [0, 1], [len(self._low), 0]
        for node, low, high in self._inner_nodes():
            if not node & 4095:
                self._budget.check()
            counts.append(counts[low] + counts[high])
            fewest.append(fewest[low] if fewest[low] <= fewest[high] else fewest[high] + 1)
            # Counts grow with the string, so holding them all would take quadratic memory.
            if last_parent[low] == node:
                counts[low] = 0
            if last_parent[high] == node:
                counts[high] = 0
        self._fewest = array("i", fewest)
        return counts[self.root]

    def _weigh(self, one: Any) -> None:
        below = [0, one]
        for node, low, high in self._inner_nodes():
            if not node & 4095:
                self._budget.check()
            below.append(below[low] + below[high])
        above = [0] * len(below)
        above[self.root] = one
        holding: defaultdict[int, Any] = defaultdict(int)
        for node in range(self.root, THE_EMPTY_SET, -1):
            if not node & 4095:
                self._budget.check()
            paths, high = above.pop(), self._high[node]
            above[self._low[node]] += paths
            above[high] += paths
            holding[self._position[node]] += paths * below[high]
        for position, sets in holding.items():
            self.shares[position] = float(sets / below[self.root])


def smallest_first(paths: Paths) -> Iterator[Positions]:
    """A family's sets by size, and then in dictionary order. Each size is one walk."""
    size = paths.fewest(paths.root) if paths.count else math.inf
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

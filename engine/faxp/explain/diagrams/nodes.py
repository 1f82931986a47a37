"""A store of decision nodes, each made once."""

from faxp import limits
from faxp.budget import Budget
from faxp.errors import LimitError

# Two numbers make one key, `a * PAIR + b`: unlike a tuple, it gives the collector no work.
PAIR = 0x9E3779B1


Levels = list[tuple[int, list[int]]]  # Each position with its nodes.


def free(tables: list[dict[int, int]]) -> None:
    """Frees the tables one at a time. Freeing all at once would stop other threads meanwhile."""
    while tables:
        tables.pop()


class Nodes:
    """Node `n` asks about `position[n]` and goes on to `low[n]` or `high[n]`, which ask later.

    Nodes 0 and 1 are the two ends, which stand at the string's `length`. Each position has its own
    tables, which keeps those at work in the processor's cache.
    """

    __slots__ = ("_known", "budget", "high", "length", "low", "memos", "position", "work")

    def __init__(self, length: int, budget: Budget) -> None:
        self.length = length
        self.position = [length, length]
        self.low = [0, 1]
        self.high = [0, 1]
        self.budget = budget
        self.memos: list[dict[int, int]] = [{} for _ in range(length + 1)]
        self.work = 0  # The entries in `memos`.
        self._known: list[dict[int, int]] = [{} for _ in range(length)]

    def make(self, position: int, low: int, high: int) -> int:
        """The one node with this position and these branches."""
        fresh = len(self.low)
        node = self._known[position].setdefault(low * PAIR + high, fresh)
        if node == fresh:
            self.position.append(position)
            self.low.append(low)
            self.high.append(high)
        return node

    def check(self, other_entries: int = 0) -> None:
        """Raises `LimitError` if the budget is spent or the diagram is too large."""
        self.budget.check()
        if 2 * len(self.low) + self.work + other_entries > limits.MAX_DIAGRAM_ENTRIES:
            raise LimitError("the decision diagram is too large")

    def forget(self) -> None:
        """Frees the tables, once no more nodes will be made."""
        free(self.memos)
        free(self._known)

    __del__ = forget

    def levels(self, root: int) -> Levels:
        """The nodes from `root` down, without the ends, grouped by rising position."""
        position, low, high, levels = self.position, self.low, self.high, []
        waiting = {position[root]: [root]}
        seen = bytearray(len(low))
        for at in range(position[root], self.length):
            if level := waiting.pop(at, None):
                self.budget.check()
                levels.append((at, level))
                for child in {*map(low.__getitem__, level), *map(high.__getitem__, level)}:
                    if not seen[child]:
                        seen[child] = True
                        waiting.setdefault(position[child], []).append(child)
        return levels

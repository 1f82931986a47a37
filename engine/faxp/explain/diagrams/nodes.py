"""A store of decision nodes, each made once."""

from faxp import limits
from faxp.budget import Budget
from faxp.errors import LimitError

# Two numbers make one key, `a * PAIR + b`: unlike a tuple, it gives the collector no work.
PAIR = 0x9E3779B1


class Nodes:
    """Node `n` asks about `position[n]` and goes on to `low[n]` or `high[n]`, both older than it.

    Nodes 0 and 1 are the two ends, which stand at the string's `length`.
    """

    def __init__(self, length: int, budget: Budget) -> None:
        self.length = length
        self.position = [length, length]
        self.low = [0, 1]
        self.high = [0, 1]
        self.budget = budget
        self._known: list[dict[int, int]] = [{} for _ in range(length)]

    def make(self, position: int, low: int, high: int) -> int:
        fresh = len(self.low)
        node = self._known[position].setdefault(low * PAIR + high, fresh)
        if node == fresh:
            self.position.append(position)
            self.low.append(low)
            self.high.append(high)
        return node

    def check(self, memoised: int) -> None:
        self.budget.check()
        if 2 * len(self.low) + memoised > limits.MAX_DIAGRAM_ENTRIES:
            raise LimitError("the decision diagram is too large")

    def levels(self, root: int) -> list[tuple[int, list[int]]]:
        """The nodes from `root` down, without the ends, grouped by rising position."""
        low, high, reached, levels = self.low, self.high, {root}, []
        for position in range(self.position[root], self.length):
            if level := [node for node in self._known[position].values() if node in reached]:
                self.budget.check()
                reached.update([low[node] for node in level], [high[node] for node in level])
                levels.append((position, level))
        return levels

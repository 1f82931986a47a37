"""Ordered binary decision diagrams, in which `high` is taken when a position is freed."""

from faxp.budget import Budget
from faxp.explain.diagrams.depth import Recursion, TooDeep, solve
from faxp.explain.diagrams.nodes import PAIR, Nodes

FALSE, TRUE = 0, 1


class Bdd(Nodes):
    def __init__(self, length: int, budget: Budget) -> None:
        super().__init__(length, budget)
        self._either = self._disjunction()

    def node(self, position: int, low: int, high: int) -> int:
        return low if low == high else self.make(position, low, high)

    def either(self, first: int, second: int) -> int:
        if first == FALSE or first == second:
            return second
        return solve(self._either, first, second)

    def _disjunction(self) -> Recursion:
        position, low, high, make = self.position, self.low, self.high, self.make
        memo: dict[int, int] = {}

        def either(a: int, b: int, room: int) -> int:
            if a > b:
                a, b = b, a
            if a <= TRUE or a == b:
                return TRUE if a == TRUE else b
            key = a * PAIR + b
            if key in memo:
                return memo[key]
            if not room:
                raise TooDeep(a, b)
            room -= 1
            at, other = position[a], position[b]
            if at == other:
                kept, freed = either(low[a], low[b], room), either(high[a], high[b], room)
            elif at < other:
                kept, freed = either(low[a], b, room), either(high[a], b, room)
            else:
                kept, freed, at = either(a, low[b], room), either(a, high[b], room), other
            result = memo[key] = kept if kept == freed else make(at, kept, freed)
            if not len(memo) & 1023:
                self.check(len(memo))
            return result

        return either

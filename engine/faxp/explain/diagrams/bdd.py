"""Ordered binary decision diagrams (Bryant, 1986). `high` is taken when a position is freed."""

from faxp.explain.diagrams.deep_recursion import TooDeep, solve
from faxp.explain.diagrams.nodes import PAIR, Nodes

FALSE, TRUE = 0, 1


class Bdd(Nodes):
    __slots__ = ()

    def node(self, position: int, low: int, high: int) -> int:
        return low if low == high else self.make(position, low, high)

    def either(self, a: int, b: int) -> int:
        """The disjunction of two nodes."""
        if a in (FALSE, b):
            return b
        return a if b == FALSE else solve(self._either, a, b)

    def _either(self, a: int, b: int, room: int) -> int:
        """The disjunction of two diagrams, neither of which is `FALSE`."""
        if a == TRUE or b == TRUE:
            return TRUE
        if a == b:
            return a
        at, other = self.position[a], self.position[b]
        if at > other or (at == other and a > b):
            a, b, at, other = b, a, other, at
        memo, key = self.memos[at], a * PAIR + b
        if key in memo:
            return memo[key]
        if not room:
            raise TooDeep(a, b)
        # The functions are monotone, so only a low branch can be `FALSE`.
        a_kept, b_kept, b_freed = self.low[a], b, b
        if at == other:
            b_kept, b_freed = self.low[b], self.high[b]
        kept = self._either(a_kept, b_kept, room - 1) if a_kept and b_kept else a_kept or b_kept
        freed = self._either(self.high[a], b_freed, room - 1)
        result = kept
        if kept != freed:  # As `make`, whose call would take a fifth of the time.
            fresh = len(self.low)
            if (result := self._known[at].setdefault(kept * PAIR + freed, fresh)) == fresh:
                self.position.append(at)
                self.low.append(kept)
                self.high.append(freed)
        memo[key] = result
        self.work += 1
        if not self.work & 1023:
            self.check()
        return result

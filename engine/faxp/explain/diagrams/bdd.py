"""Ordered binary decision diagrams (Bryant, 1986). `high` is taken when a position is freed."""

import math
import sys
from contextlib import suppress
from itertools import groupby
from typing import TYPE_CHECKING

from faxp.budget import Budget
from faxp.explain.diagrams.deep_recursion import TooDeep, solve
from faxp.explain.diagrams.nodes import PAIR, Levels, Nodes

if TYPE_CHECKING:
    from faxp.explain.diagrams.native import Native

FALSE, TRUE = 0, 1
# Reading a node out of OxiDD costs as much as making it here, so only a wide diagram gains.
# Starting it takes as long as the second number of steps, and importing it as the third.
_STEPS_PER_POSITION, _STEPS_TO_START, _STEPS_TO_IMPORT = 45, 2000, 30_000


class Bdd(Nodes):
    __slots__ = ()

    def node(self, position: int, low: int, high: int) -> int:
        return low if low == high else self.make(position, low, high)

    def either(self, a: int, b: int) -> int:
        """The disjunction of two nodes."""
        if a in (FALSE, b):
            return b
        return a if b == FALSE else solve(self._either, a, b)

    def finished(self, root: int) -> tuple["Bdd", int, Levels]:
        """The reduced diagram below a node, its root and its levels. No more nodes can be made."""
        self.forget()
        return self, root, self.levels(root)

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


class GrowingBdd(Bdd):
    """A BDD that hands its disjunctions to OxiDD once they have taken many steps.

    From then on one function may have two numbers, until `finished` is called.
    """

    __slots__ = ("_calls", "_native", "_patience")

    def __init__(self, length: int, budget: Budget) -> None:
        super().__init__(length, budget)
        self._native: Native | None = None
        self._calls = 0
        fixed = _STEPS_TO_START if "oxidd" in sys.modules else _STEPS_TO_IMPORT
        self._patience: float = fixed + _STEPS_PER_POSITION * length

    def either(self, a: int, b: int) -> int:
        """The disjunction of two nodes, in OxiDD once Python has become too slow."""
        if a in (FALSE, b) or b == FALSE:
            return a or b
        if self._native:
            self._calls += 1
            if not self._calls & 3:
                self.budget.check()
            return self._native.either(a, b)
        if self.work > self._patience:
            self._hand_over()
        return solve(self._either, a, b)

    def finished(self, root: int) -> tuple[Bdd, int, Levels]:
        """The diagram as plain nodes, with its root and its levels."""
        if not self._native:
            return super().finished(root)
        native, self._native, whole = self._native, None, Bdd(self.length, self.budget)
        root, position = native.read_out(root, whole), whole.position.__getitem__
        ordered = sorted(range(2, len(whole.low)), key=position)
        return whole, root, [(at, list(nodes)) for at, nodes in groupby(ordered, position)]

    def _hand_over(self) -> None:
        """Moves the work to OxiDD, if that is installed and the string is short enough."""
        self._patience = math.inf
        with suppress(ImportError):  # It has no wheel for some platforms.
            from faxp.explain.diagrams.native import LONGEST, Native

            self._native = Native(self) if self.length <= LONGEST else None

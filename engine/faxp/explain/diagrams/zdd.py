"""The minimal sets of a monotone function, as a zero-suppressed diagram (ZDD; Minato, 1993).

As for the minimal cut sets of a fault tree: the minimal sets without a position are those of the
function without it. Those with it are the minimal sets of the function with it, less any that would
do without it.
"""

from faxp.explain.diagrams.bdd import FALSE, TRUE, Bdd
from faxp.explain.diagrams.deep_recursion import TooDeep, solve
from faxp.explain.diagrams.nodes import PAIR, Nodes
from faxp.explain.diagrams.path_counting import NO_SET, THE_EMPTY_SET
from faxp.settings import Target


class MinimalSets:
    """Builds the ZDD from the BDD's last level to its first. `of` has each node's minimal sets."""

    __slots__ = ("_asks", "_out", "_within", "of", "zdd")

    def __init__(self, bdd: Bdd, kind: Target) -> None:
        self.zdd = Nodes(bdd.length, bdd.budget)
        self._asks = bdd.position
        # A CXp is freed and makes the function true; an AXp is kept and makes it false.
        self._out, self._within, goal = (
            (bdd.low, bdd.high, TRUE) if kind is Target.CXP else (bdd.high, bdd.low, FALSE)
        )
        self.of = [NO_SET] * len(bdd.low)
        self.of[goal] = THE_EMPTY_SET

    def add_level(self, position: int, nodes: list[int]) -> None:
        """Makes the family of minimal sets for each BDD node of one position."""
        self.zdd.check()
        of, out, within = self.of, self._out, self._within
        for node in nodes:
            without = of[out[node]]
            needing = solve(self._failing, of[within[node]], out[node])
            of[node] = self.zdd.make(position, without, needing) if needing else without

    def _failing(self, sets: int, function: int, room: int) -> int:
        """The sets of a family that do not bring the function to the goal."""
        enough = self.of[function]
        if sets == enough or enough == THE_EMPTY_SET:
            return NO_SET
        if sets <= THE_EMPTY_SET or enough == NO_SET:
            return sets
        zdd = self.zdd
        at, asked = zdd.position[sets], self._asks[function]
        memo, key = zdd.memos[at], sets * PAIR + function
        if key in memo:
            return memo[key]
        if not room:
            raise TooDeep(sets, function)
        if asked < at:
            result = self._failing(sets, self._out[function], room - 1)
        else:
            out = within = function
            if asked == at:
                out, within = self._out[function], self._within[function]
            low, high = zdd.low[sets], zdd.high[sets]
            result = low and self._failing(low, out, room - 1)
            if rest := self._failing(high, within, room - 1):
                result = sets if result == low and rest == high else zdd.make(at, result, rest)
        memo[key] = result
        zdd.work += 1
        if not zdd.work & 1023:
            zdd.check()
        return result

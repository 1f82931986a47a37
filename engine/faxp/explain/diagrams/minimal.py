"""From a monotone function to its minimal sets, as a zero-suppressed diagram (ZDD).

As for the minimal cut sets of a fault tree: the minimal sets without a position are those of the
function without it. Those with it are the minimal sets of the function with it, less any that
would do without it.
"""

from faxp.explain.diagrams.bdd import FALSE, TRUE, Bdd
from faxp.explain.diagrams.depth import TooDeep, solve
from faxp.explain.diagrams.nodes import PAIR, Nodes
from faxp.explain.diagrams.paths import NO_SET, THE_EMPTY_SET
from faxp.settings import Target


class MinimalSets:
    """Takes the function's levels from the last to the first."""

    def __init__(self, bdd: Bdd, kind: Target) -> None:
        self.zdd = zdd = Nodes(bdd.length, bdd.budget)
        # A CXp is freed and makes the function true; an AXp is kept and makes it false.
        out, within, goal = (
            (bdd.low, bdd.high, TRUE) if kind is Target.CXP else (bdd.high, bdd.low, FALSE)
        )
        self.of = of = {TRUE: NO_SET, FALSE: NO_SET} | {goal: THE_EMPTY_SET}
        memo: dict[int, int] = {}
        asks, position, low, high, make = bdd.position, zdd.position, zdd.low, zdd.high, zdd.make

        def failing(sets: int, function: int, room: int) -> int:
            """Those of the sets that do not bring the function to the goal."""
            if function == goal or sets == of[function]:
                return NO_SET
            if function <= TRUE or sets <= THE_EMPTY_SET:
                return sets
            key = sets * PAIR + function
            if key in memo:
                return memo[key]
            if not room:
                raise TooDeep(sets, function)
            room -= 1
            at, asked = position[sets], asks[function]
            if asked < at:
                result = failing(sets, out[function], room)
            else:
                shared = asked == at
                result = low[sets] and failing(low[sets], out[function] if shared else function, room)
                if rest := failing(high[sets], within[function] if shared else function, room):
                    result = make(at, result, rest)
            memo[key] = result
            if not len(memo) & 1023:
                zdd.check(len(memo))
            return result

        self._failing, self._memo, self._out, self._within = failing, memo, out, within

    @property
    def work(self) -> int:
        return len(self._memo)

    def add_level(self, position: int, nodes: list[int]) -> None:
        self.zdd.check(self.work)
        of, out, within = self.of, self._out, self._within
        for node in nodes:
            without = of[out[node]]
            needing = solve(self._failing, of[within[node]], out[node])
            of[node] = self.zdd.make(position, without, needing) if needing else without

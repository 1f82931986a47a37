"""PySAT's `Hitman`, under a budget."""

from collections.abc import Collection, Sequence
from functools import cache
from importlib.util import find_spec
from typing import Any

from faxp.budget import Budget

# A few milliseconds of search.
_CONFLICTS_BETWEEN_CHECKS = 300


@cache
def has_solver() -> bool:
    """Whether PySAT is installed. It has no wheel for Windows on ARM."""
    return find_spec("pysat") is not None


class HittingSets:
    """Minimal sets that meet every `hit` set and contain no `block`ed one.

    With `minimum`, each is as small as any that is left. Most explanations are settled by the
    first answer, the empty set, so the solver is not even imported until a second is needed.
    """

    def __init__(self, budget: Budget, *, minimum: bool) -> None:
        self._budget = budget
        self._minimum = minimum
        self._hitman: Any = None
        self._exhausted = False

    def get(self) -> frozenset[int] | None:
        """The next hitting set; None if there is none left."""
        if self._exhausted:
            return None
        found = self._hitman.get() if self._hitman else ()
        return None if found is None else frozenset(found)

    def hit(self, positions: Collection[int]) -> None:
        """Makes each later answer meet these positions."""
        if positions:
            self._hitman_in_use().hit(sorted(positions))
        else:
            self._exhausted = True

    def block(self, positions: Collection[int]) -> None:
        """Makes no later answer contain all of these positions."""
        if positions:
            self._hitman_in_use().block(sorted(positions))
        else:
            self._exhausted = True

    def close(self) -> None:
        if self._hitman:
            self._hitman.delete()

    def _hitman_in_use(self) -> Any:
        if not self._hitman:
            from pysat.examples.hitman import Hitman

            self._hitman = Hitman(solver="m22", htype="sorted" if self._minimum else "lbx")
            _solve_in_slices(self._hitman.oracle.oracle, self._budget)
        return self._hitman


def _solve_in_slices(solver: Any, budget: Budget) -> None:
    """Makes a SAT solver stop often to check the budget, as `Hitman` has no time-out."""
    solve_limited = solver.solve_limited

    def solve(assumptions: Sequence[int] = (), expect_interrupt: bool = False) -> bool:
        while True:
            budget.check()
            solver.conf_budget(_CONFLICTS_BETWEEN_CHECKS)
            # Expecting an interrupt is what makes PySAT let other threads run.
            satisfiable: bool | None = solve_limited(assumptions, expect_interrupt=True)
            if satisfiable is not None:
                return satisfiable

    solver.solve = solver.solve_limited = solve

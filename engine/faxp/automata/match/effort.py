"""How much work a backtracking engine does on a string."""

from collections.abc import Sequence
from typing import NamedTuple

from faxp.automata.match.backtrack import Backtracker, Revisit, Search, State
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree import Repeat, repeats_in


class Effort(NamedTuple):
    end: int | None  # Of the match; None if there is none, or the search was stopped.
    backtracks: int
    depth: int  # The most options that were open at once.
    steps: int  # Forks and reads.
    instructions: int


def effort_at(
    backtracker: Backtracker, codes: Sequence[int], start: int, most: int, budget: Budget
) -> Effort:
    """One try of an anchored pattern at `start`. It stops after `most` backtracks."""
    thompson = backtracker.thompson
    search = Search(backtracker, thompson.code, codes, budget, Revisit.REPEAT)
    search.most_backtracks = most
    found = with_room(lambda: search.run((thompson.entry, start, State({}, {}), None)))
    end = found[1] if found and search.backtracks <= most else None
    return Effort(end, search.backtracks, search.depth, search.steps, search.instructions_run)


class StepCounter:
    """Counts an engine's steps in polynomial time: a fork that fails takes the same each time."""

    def __init__(self, pattern: Pattern, budget: Budget) -> None:
        self.pattern, self._budget = pattern, budget
        self._matcher = Backtracker(pattern, budget, groups=False, ordered=True)
        gates = self._matcher.thompson.loop_gates
        self._remembered = {gates[loop] for loop in remembered_loops(pattern) if loop in gates}

    def steps_on(self, codes: Sequence[int]) -> int:
        """The forks and reads of the search for the first match."""
        thompson = self._matcher.thompson
        search = Search(self._matcher, thompson.code, codes, self._budget, Revisit.ADD)
        search.remembered = self._remembered
        with_room(lambda: search.run((thompson.entry, 0, State({}, {}), None)))
        return search.steps


def remembered_loops(pattern: Pattern) -> list[Repeat]:
    """The loops that the real engine tries only once at each position."""
    if pattern.references or not pattern.backtracking.remembers_failures:
        return []
    return [
        loop
        for loop, around in repeats_in(pattern.tree)
        if loop.most is None and loop.body.children and not (around or loop.lazy)
    ]

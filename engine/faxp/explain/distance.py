"""The edit distance from a string to the other verdict.

For each position, a *staircase* says what the text from there on can become with 0, 1, 2... edits.
It lists only the numbers at which that grows, so it is never longer than the automaton is large.
"""

from bisect import bisect_right
from operator import itemgetter
from typing import Any

from faxp import limits
from faxp.automata.bitsets import Memo
from faxp.budget import Budget
from faxp.errors import LimitError
from faxp.explain.frontiers import frontiers_for
from faxp.explain.question import Question

Staircase = tuple[tuple[int, Any], ...]


class EditTable:
    """`distance` is None when every string has the same verdict."""

    def __init__(self, question: Question, budget: Budget) -> None:
        self._question = question
        self._budget = budget
        self._frontiers = frontiers_for(question, budget)
        self._staircases: list[Staircase] = []
        self.distance: int | None = None
        # Most fixes are near, and a low bound keeps the staircases short.
        bound = 1
        while not self._try_within(bound):
            if bound == 1 and not self._can_flip():
                break
            bound *= 4

    def reaches(self, states: int, position: int, edits: int) -> bool:
        """Whether this many edits from `position` on can flip a prefix in this DFA state."""
        return self._frontiers.flips_from(states, self._at(self._staircases[position], edits))

    def _can_flip(self) -> bool:
        frontiers = self._frontiers
        seen, suffixes = frontiers.nothing, frontiers.end
        while not frontiers.flips(frontiers.start, suffixes):
            self._budget.check()
            seen, before = frontiers.join(seen, suffixes), seen
            if seen == before:
                return False
            suffixes = frontiers.prepend_any(suffixes)
        return True

    def _try_within(self, bound: int) -> bool:
        frontiers, size = self._frontiers, self._question.nfa.size
        most_cells = min(limits.MAX_EDIT_CELLS, limits.MAX_TABLE_BITS // size)
        extend: Memo[tuple[Staircase, int | None], Staircase] = Memo(
            lambda key: self._extend(*key, bound), (bound + 1) * (size + 512)
        )
        table = [extend[((0, frontiers.end),), None]]
        cells = 0
        for symbol in reversed(self._question.symbols):
            self._budget.check()
            table.append(extend[table[-1], symbol])
            cells += len(table[-1])
            if cells > most_cells:
                raise LimitError("the nearest fix is too far away")
        self._staircases = table[::-1]
        flipping = (edits for edits, rest in table[-1] if frontiers.flips(frontiers.start, rest))
        self.distance = next(flipping, None)
        return self.distance is not None

    def _extend(self, later: Staircase, symbol: int | None, bound: int) -> Staircase:
        """The staircase one position earlier. With no symbol, `later` with insertions added."""
        frontiers = self._frontiers
        steps = []
        reached = frontiers.nothing
        rises = [edits + extra for edits, _ in later for extra in (0, 1)]
        edits = rises[0] if rises else bound + 1
        while edits <= bound:
            self._budget.check()
            kept, dropped = self._at(later, edits), self._at(later, edits - 1)
            if symbol is not None:
                kept = frontiers.prepend(kept, symbol)
            # Deleting skips the character; replacing and inserting put any other in front.
            cheaper = frontiers.join(reached, dropped)
            grown = frontiers.join(frontiers.join(cheaper, kept), frontiers.prepend_any(cheaper))
            if grown != reached:
                steps.append((edits, reached := grown))
                edits += 1
            else:
                rise = bisect_right(rises, edits)
                edits = rises[rise] if rise < len(rises) else bound + 1
        return tuple(steps)

    def _at(self, staircase: Staircase, edits: int) -> Any:
        index = bisect_right(staircase, edits, key=itemgetter(0))
        return staircase[index - 1][1] if index else self._frontiers.nothing

"""The Levenshtein distance from a string to the other verdict, by dynamic programming over the
automaton (Wagner, 1974).

Row `k` says what the text from each position on can become with `k` edits. A row is worked out only
around the places where the one before it grew, and each position keeps only the rows at which it
grew. So a fix that is thousands of edits away costs no more than the automaton is large.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from operator import itemgetter
from typing import Any

from faxp import limits
from faxp.budget import Budget
from faxp.errors import LimitError
from faxp.explain.frontiers import frontiers_for
from faxp.explain.question import Question
from faxp.explain.single_edits import editable
from faxp.fixes.edit_rows import EditRows, TooFar, suits_rows
from faxp.memo import Memo


class EditTable:
    """The table of edit distances. `starts` holds the positions where a shortest fix can make its
    first edit: none if every string has the same verdict.
    """

    def __init__(self, question: Question, budget: Budget) -> None:
        self._question = question
        self._budget = budget
        self.frontiers = frontiers_for(question, budget)
        self._accepting = question.accepting(budget)
        self._growth: defaultdict[int, list[tuple[int, Any]]] = defaultdict(list)
        self.distance = 1
        self.starts = editable(question, budget)
        self._rows: EditRows | None = None
        if not self.starts and self.frontiers.start:
            with suppress(TooFar):
                self._rows = EditRows(question, budget) if suits_rows(question) else None
            if self._rows:
                self.starts, self.distance = self._rows.starts, self._rows.distance
            else:
                self._fill()

    def suffixes(self, position: int, edits: int) -> Any:
        """What the text from `position` on can become, with at most this many edits."""
        if self._rows and edits:
            return self._rows.suffixes[position, edits]
        growth = self._growth.get(position)
        if growth and (index := bisect_right(growth, edits, key=itemgetter(0))):
            return growth[index - 1][1]
        return self.frontiers.of_one(self._accepting[position])

    def _first_edits(self, row: list[Any], grown: list[int]) -> list[int]:
        """Where one more edit, before a suffix in `row`, flips the verdict."""
        flips_from, prepend_any = self.frontiers.flips_from, self.frontiers.prepend_any
        reached, starts = self._question.reached(self._budget), set()
        for batch in self._budget.batches(grown):
            for at in batch:
                longer = prepend_any(row[at])
                if flips_from(reached[at], longer):
                    starts.add(at)
                if at and (
                    flips_from(reached[at - 1], longer) or flips_from(reached[at - 1], row[at])
                ):
                    starts.add(at - 1)
        return sorted(starts)

    def _fill(self) -> None:
        """Adds rows for one more edit each, until the verdict can flip."""
        size = self._question.nfa.size
        cells_left = min(limits.MAX_EDIT_CELLS, limits.MAX_TABLE_BITS // size)
        row, grow = self.frontiers.of_each(self._accepting), self._cell()
        grown = [at for at, suffixes in enumerate(row) if suffixes]
        while not self.starts and (updates := self._next_row(row, grown, grow)):
            for at, suffixes in updates.items():
                row[at] = suffixes
                self._growth[at].append((self.distance, suffixes))
            grown = list(updates)
            self.starts = self._first_edits(row, grown)
            self.distance += 1
            cells_left -= len(updates)
            if cells_left < 0:
                raise LimitError("the nearest fix is too far away")

    def _next_row(
        self, row: list[Any], grown: list[int], grow: Callable[[tuple[Any, ...]], Any]
    ) -> dict[int, Any]:
        """The places at which one more edit adds something."""
        symbols, nothing, end = self._question.symbols, self.frontiers.nothing, len(row) - 1
        updates: dict[int, Any] = {}
        pending = sorted({*grown, *(at - 1 for at in grown if at)})
        self._budget.check()
        while pending:
            at = pending.pop()
            if at & 15 == 15:
                self._budget.check()
            if at == end:
                suffixes = grow((row[at], nothing, nothing, 0))
            else:
                later = row[at + 1]
                suffixes = grow((row[at], later, updates.get(at + 1, later), symbols[at]))
            if suffixes != row[at]:
                updates[at] = suffixes
                if at and (not pending or pending[-1] != at - 1):
                    pending.append(at - 1)
        return updates

    def _cell(self) -> Callable[[tuple[Any, ...]], Any]:
        """The function that makes a cell of the table from its neighbours."""
        join, prepend = self.frontiers.join, self.frontiers.prepend
        prepend_any = self.frontiers.prepend_any

        def grow(around: tuple[Any, ...]) -> Any:
            here, later, later_edited, symbol = around
            # Deleting skips the character; replacing and inserting put any other in front.
            cheaper = join(here, later)
            return join(join(cheaper, prepend_any(cheaper)), prepend(later_edited, symbol))

        # Joining antichains costs far more than looking the result up.
        question = self._question
        return Memo(grow, 64 * question.nfa.size).__getitem__ if question.matches else grow

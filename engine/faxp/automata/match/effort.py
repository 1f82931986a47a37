"""How much work a backtracking engine does on a string: the search with nothing remembered."""

from collections.abc import Sequence
from typing import NamedTuple

from faxp.automata.instructions import AT_END, MATCHED, Action, Fork, Mark, Read
from faxp.automata.match.backtrack import Backtracker, Search, State, Thread
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget


class Effort(NamedTuple):
    end: int | None  # Of the match; None if there is none, or the search was stopped.
    backtracks: int
    depth: int  # The most options that were open at once.
    steps: int


def effort_at(
    backtracker: Backtracker, codes: Sequence[int], start: int, most: int, budget: Budget
) -> Effort:
    """One try of an anchored pattern at `start`. It stops after `most` backtracks."""
    search = _Counting(backtracker, backtracker.thompson.without(()), codes, budget)
    search.most, first = most, (backtracker.thompson.entry, start, State({}, {}), None)
    found = with_room(lambda: search.run(first))
    end = found[1] if found and search.backtracks <= most else None
    return Effort(end, search.backtracks, search.depth, search._steps)


class _Counting(Search):
    backtracks = depth = most = 0

    def run(self, first: Thread, end: int | None = None) -> Thread | None:
        code, codes, length = self._code, self._codes, len(self._codes)
        pending: list[Thread] = []
        thread: Thread | None = first
        while thread or (pending and self.backtracks <= self.most):
            if thread is None:
                self.depth = max(self.depth, len(pending))
                self.backtracks += 1
                thread = pending.pop()
            address, position, state, _ = thread
            if not self._steps & 1023:
                self._budget.check()
            self._steps += 1
            op = code[address]
            if address <= AT_END:
                if (end is None and address == MATCHED) or position == (
                    length if end is None else end
                ):
                    break
                thread = None
            elif isinstance(op, Read):
                state = state._replace(unread=frozenset()) if state.unread else state
                is_read = position < length and codes[position] in op.chars
                thread = (op.then, position + 1, state, None) if is_read else None
            elif isinstance(op, Fork):
                pending += [(option, position, state, None) for option in op.options[:0:-1]]
                thread = (op.options[0], position, state, None) if op.options else None
            elif isinstance(op, Mark) and op.action is Action.RELEASE:
                thread = op.then, position, state, None
                break
            else:
                thread = self._step(op, thread)
        self.depth = max(self.depth, len(pending))
        return thread

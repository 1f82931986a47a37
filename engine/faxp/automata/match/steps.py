"""How many steps a backtracking engine takes on a string, counted in polynomial time.

A fork that fails takes the same steps each time that the engine comes back to it. They are counted
once, and then only added.
"""

from collections.abc import Hashable, Sequence
from typing import Any

from faxp.automata.instructions import AT_END, MATCHED, Action, Fork, Mark, Read
from faxp.automata.match.backtrack import Backtracker, Search, State, Thread
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.syntax.pattern import Pattern


class StepCounter:
    def __init__(self, pattern: Pattern, budget: Budget) -> None:
        self.pattern, self._budget = pattern, budget
        self._matcher = Backtracker(pattern, budget, groups=False, ordered=True)

    def steps_on(self, codes: Sequence[int]) -> int:
        """The forks and reads of the search for the first match."""
        thompson = self._matcher.thompson
        search = _Adding(self._matcher, thompson.code, codes, self._budget)
        with_room(lambda: search.run((thompson.entry, 0, State({}, {}), None)))
        return search.total


class _Adding(Search):
    total = 0

    def run(self, first: Thread, end: int | None = None) -> Thread | None:
        code, codes = self._code, self._codes
        costs: dict[Hashable, int] = {}
        # Under a fork's options lies its key, with the total when it was entered.
        pending: list[tuple[Any, ...]] = [first[:3]]
        while pending:
            if len(top := pending.pop()) == 2:
                costs[top[0]] = self.total - top[1]
                continue
            address, position, state = top
            if not self._steps & 127:
                self._budget.check()
            self._steps += 1
            op = code[address]
            while type(op) is Fork and len(op.options) == 1:
                op = code[address := op.options[0]]
            if type(op) is Read:
                self.total += 1
                if position < len(codes) and codes[position] in op.chars:
                    state = state._replace(unread=frozenset()) if state.unread else state
                    pending.append((op.then, position + 1, state))
            elif address <= AT_END:
                last = len(codes) if end is None else end
                if position == last or (end is None and address == MATCHED):
                    return address, position, state, None
            elif type(op) is Fork:
                key = (address, position, state.unread, self._referenced and self._memory(state))
                if key in costs:
                    self.total += costs[key]
                else:
                    pending.append((key, self.total))
                    pending += [(option, position, state) for option in reversed(op.options)]
                    self.total += 1
            elif type(op) is Mark and op.action is Action.RELEASE:
                return op.then, position, state, None
            elif following := self._step(op, (address, position, state, None)):
                pending.append(following[:3])
        return None

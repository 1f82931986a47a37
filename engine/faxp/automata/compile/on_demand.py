"""Building an NFA on demand, since that may be slow or too large. A verdict does not wait."""

from collections.abc import Sequence
from contextlib import suppress
from threading import Lock
from weakref import proxy

from faxp.automata.compile.to_nfa import NfaBuilder
from faxp.automata.graph import Graph
from faxp.automata.instructions import Program
from faxp.automata.match.simulate import accepts
from faxp.automata.recursion_limit import with_room
from faxp.budget import UNLIMITED, Budget
from faxp.errors import LimitError, OutOfTime

_STEPS_AT_ONCE = 100_000  # About a tenth of a second, and enough for nearly every pattern.
_TURN_SECONDS = 0.1


class OnDemandNfa:
    """A program and as much of its NFA as has been built. Threads may share one."""

    def __init__(self, program: Program, budget: Budget = UNLIMITED) -> None:
        self._program = program
        # In the end a graph, or why there can be none.
        self._work: NfaBuilder | Graph | str = NfaBuilder(program)
        builder = proxy(self._work)  # It keeps the budget below, which must not keep it.
        self._lock = Lock()
        with suppress(LimitError):
            self.graph(budget.until(lambda: builder.steps_taken > _STEPS_AT_ONCE))

    @property
    def is_built(self) -> bool:
        return isinstance(self._work, Graph)

    @property
    def program_size(self) -> int:
        return len(self._program.code)

    @property
    def states_held(self) -> int:
        """Roughly the memory held, counted in states of a graph."""
        work = self._work
        under_way = work.steps_taken // 2 if isinstance(work, NfaBuilder) else 0
        return self.program_size + (len(work.states) if isinstance(work, Graph) else under_way)

    def graph(self, budget: Budget) -> Graph:
        """The finished automaton. Building goes on from where an earlier budget ran out."""
        with budget.holding(self._lock):
            if isinstance(builder := self._work, NfaBuilder):
                try:
                    self._work = with_room(lambda: builder.graph(budget))
                except OutOfTime:
                    raise
                except LimitError as error:
                    self._work = str(error)
        if isinstance(self._work, Graph):
            return self._work
        raise LimitError(str(self._work))

    def verdict(self, codes: Sequence[int], budget: Budget) -> bool | None:
        """The verdict, by simulating and building in turns; None if the NFA is done first."""
        turn = Budget(_TURN_SECONDS)

        def take_turn() -> bool:
            nonlocal turn
            try:
                turn.check()
            except OutOfTime:
                with suppress(LimitError):
                    self.graph(Budget(_TURN_SECONDS))
                turn = Budget(_TURN_SECONDS)
            return self.is_built

        try:
            return accepts(self._program, codes, budget.until(take_turn))
        except OutOfTime:
            budget.check()
            return None

"""The portfolio of methods: the diagram, with enumeration in its pauses.

The diagram is nearly always the quicker by far. But its size does not depend on how many
explanations there are, and where they are few enumeration may finish long before it.
"""

from collections.abc import Iterator

from faxp.budget import Budget, now
from faxp.errors import InputError, LimitError
from faxp.explain.collector import Collector
from faxp.explain.diagrams.method import find_families
from faxp.explain.enumerate import Strategy, enumerate_all
from faxp.explain.hitting_sets import has_solver
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions, Question
from faxp.settings import Method, Target

# Seconds. Importing the solver takes about as long, and each of its steps reads the whole string.
_HEAD_START, _HEAD_START_PER_CHARACTER = 0.1, 0.0003
_SHARE = 0.15  # Of the time that the diagram gets.
# With more than one for each position and this many besides, enumeration will not be the winner.
_MANY = 1000


class BackgroundEnumeration:
    def __init__(
        self, question: Question, strategy: Strategy, collector: Collector, budget: Budget
    ) -> None:
        self._question = question
        self._strategy = strategy
        self._collector = collector
        self._budget = budget
        self._started = now()
        self._head_start = _HEAD_START + _HEAD_START_PER_CHARACTER * len(question.symbols)
        self._spent = 0.0
        self._step_ends = 0.0
        self._steps: Iterator[tuple[Target, Positions]] | None = None
        self._steps_left = len(question.symbols) + _MANY

    def take_turn(self) -> bool:
        """Uses the time that is due to it, and says whether it has finished."""
        began = now()
        waited = began - self._started - self._spent
        if self._steps_left and self._spent < (waited - self._head_start) * _SHARE:
            # A step cannot be paused. One that takes too long is dropped, to be tried again later.
            self._step_ends = began + waited
            self._find_one_more()
            self._spent += now() - began
        return self._collector.complete

    def finish(self) -> None:
        """Enumerates with all of the budget, once the diagram has given up."""
        self._step_ends = float("inf")
        while self._steps_left and not self._collector.complete:
            self._budget.check()
            self._find_one_more()

    def _find_one_more(self) -> None:
        """Adds the next explanation to the collector, or notes that enumeration has ended."""
        self._steps_left -= 1
        try:
            if self._steps is None:
                budget = self._budget.until(lambda: now() > self._step_ends)
                self._steps = enumerate_all(Oracle(self._question, budget), self._strategy)
            self._collector.add(*next(self._steps))
        except StopIteration:
            self._collector.close()
        except LimitError:
            self._steps = None
            if now() <= self._step_ends:
                self._steps_left = 0


def find_all(
    oracle: Oracle, method: Method, strategy: Strategy, collector: Collector, last: Budget
) -> None:
    """Once the flip function's diagram is built the end is near, and the work may take `last`."""
    question, budget = oracle.question, oracle.budget
    if method is Method.ENUMERATE:
        if not has_solver():
            raise InputError("the method enumerate needs python-sat, which is not installed")
        for kind, positions in enumerate_all(oracle, strategy):
            collector.add(kind, positions)
        collector.close()
        return

    singletons = tuple(sorted(oracle.singleton_cxps))
    if oracle.singletons_suffice():
        collector.close_with(singletons)
        return
    collector.some[Target.CXP].update(budget.watching(zip(singletons)))

    enumeration = (
        BackgroundEnumeration(question, strategy, collector, budget)
        if method is Method.AUTO and has_solver()
        else None
    )
    try:
        building = budget.until(enumeration.take_turn) if enumeration else budget
        for found in find_families(oracle, building, last):
            collector.add_family(*found)
    except (LimitError, MemoryError):  # So NumPy says that a diagram is too large.
        if enumeration:
            enumeration.finish()

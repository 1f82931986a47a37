"""Enumeration, in the pauses of building a diagram.

The diagram is nearly always the quicker by far. But its size does not depend on how many
explanations there are, and where they are few enumeration may finish long before it.
"""

from collections.abc import Iterator
from time import monotonic

from faxp.budget import Budget
from faxp.errors import LimitError
from faxp.explain.enumeration import Strategy, enumerate_all
from faxp.explain.findings import Findings
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions, Question
from faxp.settings import Target

_HEAD_START = 0.1  # Seconds; importing the solver takes about as long.
_SHARE = 0.15  # Of the time that the diagram gets.
# With more than one for each position and this many besides, enumeration will not be the winner.
_MANY = 1000


class Rival:
    def __init__(
        self, question: Question, strategy: Strategy, findings: Findings, budget: Budget
    ) -> None:
        self._question = question
        self._strategy = strategy
        self._findings = findings
        self._budget = budget
        self._started = monotonic()
        self._spent = 0.0
        self._step_ends = 0.0
        self._steps: Iterator[tuple[Target, Positions]] | None = None
        self._steps_left = len(question.symbols) + _MANY

    def take_turn(self) -> bool:
        """Uses the time that is due to it, and says whether it has finished."""
        now = monotonic()
        waited = now - self._started - self._spent
        if self._steps_left and self._spent < (waited - _HEAD_START) * _SHARE:
            # A step cannot be paused. One that takes too long is dropped, to be tried again later.
            self._step_ends = now + waited
            self._step()
            self._spent += monotonic() - now
        return self._findings.complete

    def finish(self) -> None:
        """Goes on alone."""
        self._step_ends = float("inf")
        while self._steps_left and not self._findings.complete:
            self._budget.check()
            self._step()

    def _step(self) -> None:
        self._steps_left -= 1
        try:
            if self._steps is None:
                budget = self._budget.until(lambda: monotonic() > self._step_ends)
                self._steps = enumerate_all(Oracle(self._question, budget), self._strategy)
            self._findings.add(*next(self._steps))
        except StopIteration:
            self._findings.close()
        except LimitError:
            self._steps = None
            if monotonic() <= self._step_ends:
                self._steps_left = 0

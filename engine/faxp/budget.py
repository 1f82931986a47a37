"""The time that a piece of work may take. Every loop that can run long checks it."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from time import monotonic

from faxp.errors import InputError, LimitError

_BATCH = 64


class Budget:
    """A deadline, and a way for another thread to call the work off."""

    def __init__(
        self, seconds: float | None = None, cancelled: Callable[[], bool] | None = None
    ) -> None:
        if seconds is not None and not seconds >= 0:
            raise InputError(f"a timeout is a number of seconds, 0 or more, not {seconds!r}")
        self._deadline = math.inf if seconds is None else monotonic() + seconds
        self._cancelled = cancelled

    def check(self) -> None:
        if monotonic() >= self._deadline:
            raise LimitError("the time budget ran out")
        if self._cancelled is not None and self._cancelled():
            raise LimitError("the work was cancelled")

    def batches(self, items: Sequence[int]) -> Iterator[Sequence[int]]:
        """For steps that take less time than a check does."""
        for start in range(0, len(items), _BATCH):
            self.check()
            yield items[start : start + _BATCH]

    @property
    def remaining(self) -> float:
        return max(0.0, self._deadline - monotonic())

    def share(self, fraction: float) -> "Budget":
        """A budget for one stage, which leaves the rest of the time to later stages."""
        return Budget(self.remaining * fraction, self._cancelled)

    def less(self, seconds: float) -> "Budget":
        return Budget(max(0.0, self.remaining - seconds), self._cancelled)

    def until(self, done: Callable[[], bool]) -> "Budget":
        """This budget, which also ends when `done()` turns true."""
        cancelled = self._cancelled
        return Budget(self.remaining, (lambda: cancelled() or done()) if cancelled else done)


class Abandoned(Exception):
    """Not one of our errors, so that nothing takes it for a fact about the rule and keeps it."""


# Compiling has no budget to carry a cancellation, so a server sets this for each request.
is_abandoned: ContextVar[Callable[[], bool]] = ContextVar("is_abandoned", default=lambda: False)


class _Unlimited(Budget):
    def check(self) -> None:
        if is_abandoned.get()():
            raise Abandoned


UNLIMITED = _Unlimited()

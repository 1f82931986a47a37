"""The time that a piece of work may take. Every loop that can run long checks it."""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import chain, count, islice
from threading import Lock
from time import monotonic
from typing import TypeVar

from faxp.errors import InputError, OutOfTime

Item = TypeVar("Item")

_BATCH = 64
_SECONDS_BETWEEN_TRIES = 0.01


def _step_of_the_environment() -> float | None:
    """The value of `FAXP_SECONDS_PER_STEP`, which makes the whole process count steps."""
    with suppress(KeyError, ValueError):
        if 0 < (seconds := float(os.environ["FAXP_SECONDS_PER_STEP"])) < math.inf:
            return seconds
    return None


_GIVEN_STEP = _step_of_the_environment()
# The default is less than most steps take, so that counting them cuts no more.
_SECONDS_PER_STEP = _GIVEN_STEP or 10e-6


class Abandoned(BaseException):
    """Nobody wants the result any more. It is no `Exception`, so nothing is made of it or kept."""


# A server sets this for each request. Every budget obeys it.
is_abandoned: ContextVar[Callable[[], bool]] = ContextVar("is_abandoned", default=bool)


class _Clock:
    """Real time."""

    now = tick = staticmethod(monotonic)


class _StepClock:
    """A clock that only work moves: each check of a deadline takes the same time on it."""

    def __init__(self) -> None:
        self._ticks = 0

    def now(self) -> float:
        return self._ticks * _SECONDS_PER_STEP

    def tick(self) -> float:
        self._ticks += 1
        return self._ticks * _SECONDS_PER_STEP


_REAL_TIME = _Clock()
_PROCESS_CLOCK = _StepClock() if _GIVEN_STEP else _REAL_TIME
_clock: ContextVar[_Clock | _StepClock] = ContextVar("clock", default=_PROCESS_CLOCK)


def now() -> float:
    """The time on the clock that budgets go by."""
    return _clock.get().now()


def is_counting_steps() -> bool:
    return _clock.get() is not _REAL_TIME


@contextmanager
def counting_steps() -> Iterator[None]:
    """Makes every budget in the block a number of steps, so that a busy machine does the same."""
    token = _clock.set(_StepClock())
    try:
        yield
    finally:
        _clock.reset(token)


def timer(seconds: float) -> Callable[[], bool]:
    """A function that says whether the time is up. Where steps are counted, each call is one."""
    clock = _StepClock() if is_counting_steps() else _REAL_TIME
    deadline = clock.now() + seconds
    return lambda: clock.tick() > deadline


@contextmanager
def given_up_after(seconds: float) -> Iterator[None]:
    """Abandons the block, without an error, if it takes longer."""
    outer, is_up = is_abandoned.get(), timer(seconds)
    token = is_abandoned.set(lambda: outer() or is_up())
    try:
        yield
    except Abandoned:
        if outer():
            raise
    finally:
        is_abandoned.reset(token)


class Budget:
    """A deadline, and a way for another thread to call the work off."""

    def __init__(
        self, seconds: float | None = None, cancelled: Callable[[], bool] | None = None
    ) -> None:
        if seconds is not None and not seconds >= 0:
            raise InputError(f"a timeout is a number of seconds, 0 or more, not {seconds!r}")
        self._clock = _clock.get()
        self._deadline = math.inf if seconds is None else self._clock.now() + seconds
        self._cancelled = cancelled

    def check(self) -> None:
        """Raises `OutOfTime` if the budget is spent, and `Abandoned` if nobody waits any more."""
        if is_abandoned.get()():
            raise Abandoned
        if self._deadline < math.inf and self._clock.tick() >= self._deadline:
            raise OutOfTime("the time budget ran out")
        if self._cancelled is not None and self._cancelled():
            raise OutOfTime("the work was cancelled")

    def spend(self, checks: int) -> None:
        """Checks the budget several times, for work that is worth so many counted checks."""
        for _ in range(checks):
            self.check()

    def batches(self, items: Sequence[int]) -> Iterator[Sequence[int]]:
        """The items in batches, with a check before each: for steps quicker than a check."""
        for start in range(0, len(items), _BATCH):
            self.check()
            yield items[start : start + _BATCH]

    def watching(self, items: Iterable[Item]) -> Iterator[Item]:
        """The items, with a check now and then. It reads ahead, so they must not grow meanwhile."""

        if isinstance(items, list | tuple) and 0 < len(items) <= 4 * _BATCH:
            self.check()
            return iter(items)

        def batches(rest: Iterator[Item]) -> Iterator[list[Item]]:
            while batch := list(islice(rest, 4 * _BATCH)):
                self.check()
                yield batch

        return chain.from_iterable(batches(iter(items)))

    @contextmanager
    def holding(self, lock: Lock) -> Iterator[None]:
        """Holds a lock, and checks the budget while it waits for it."""
        while not lock.acquire(timeout=_SECONDS_BETWEEN_TRIES):
            self.check()
        try:
            yield
        finally:
            lock.release()

    @property
    def remaining(self) -> float:
        return max(0.0, self._deadline - self._clock.now())

    def share(self, fraction: float) -> "Budget":
        """A budget for one stage, which leaves the rest of the time to later stages."""
        return Budget(self.remaining * fraction, self._cancelled)

    def of_checks(self, most: int) -> "Budget":
        """This budget, cut to a number of checks: a limit on work that no busy machine changes."""
        checks = count()
        return self.until(lambda: next(checks) >= most)

    def less(self, seconds: float) -> "Budget":
        return Budget(max(0.0, self.remaining - seconds), self._cancelled)

    def until(self, done: Callable[[], bool]) -> "Budget":
        """This budget, which also ends when `done()` turns true."""
        cancelled = self._cancelled
        return Budget(self.remaining, (lambda: cancelled() or done()) if cancelled else done)


# For work that has no deadline, and stops only if it is abandoned.
UNLIMITED = Budget()
watched = UNLIMITED.watching

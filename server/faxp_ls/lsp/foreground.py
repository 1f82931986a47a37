"""The work that a user is waiting for, so that work in the background can make way for it."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic, sleep

from faxp.budget import UNLIMITED

_SECONDS_OF_QUIET = 0.03  # The answer still has to be sent, and the next request may be near.
_LONGEST_WAIT = 1.0  # For one step. Beside work that never ends, the background still creeps on.


class Foreground:
    def __init__(self) -> None:
        self._jobs: set[int] = set()
        self._quiet_from = 0.0

    @contextmanager
    def at_work(self, job: object) -> Iterator[None]:
        """Counts a job as foreground work for as long as the block runs."""
        self._jobs.add(id(job))
        try:
            yield
        finally:
            self._leave(job)

    def make_way(self, job: object) -> bool:
        """Moves a job to the background, and waits for the others. It never calls the job off."""
        self._leave(job)
        if self._jobs or monotonic() < self._quiet_from:
            until = monotonic() + _LONGEST_WAIT
            while (self._jobs or monotonic() < self._quiet_from) and monotonic() < until:
                UNLIMITED.check()
                sleep(_SECONDS_OF_QUIET / 3)
        return False

    def _leave(self, job: object) -> None:
        """Takes a job out of the foreground, and starts the quiet time after it."""
        if id(job) in self._jobs:
            self._quiet_from = monotonic() + _SECONDS_OF_QUIET
            self._jobs.discard(id(job))

"""The time after which a request is answered with what its job has so far."""

import asyncio
from collections.abc import Callable

from faxp.budget import is_counting_steps, timer
from faxp_ls.lsp.job import Job


class Deadline:
    """A deadline in real time or, where steps are counted, in the job's own steps."""

    def __init__(self, job: Job, seconds: float | None) -> None:
        self.has_passed = False
        self.so_far: Callable[[], object] | None = None  # The job's, when the deadline passed.
        self._job = job
        self._seconds = seconds
        self._loop = asyncio.get_running_loop()
        self._out_of_steps: asyncio.Future[object] = self._loop.create_future()

    def counting(self, check: Callable[[], bool]) -> Callable[[], bool]:
        """Wraps the check that the job makes at each step, so that its steps are counted."""
        if self._seconds is None or not is_counting_steps():
            return check
        is_up = timer(self._seconds)

        def step() -> bool:
            if not self.has_passed and is_up():
                self._pass()
                self._loop.call_soon_threadsafe(self._out_of_steps.set_result, None)
            return check()

        return step

    async def wait_for(self, work: asyncio.Future[object]) -> None:
        """Waits until the work is done or the deadline has passed."""
        done, _ = await asyncio.wait(
            [work, self._out_of_steps],
            timeout=None if is_counting_steps() else self._seconds,
            return_when=asyncio.FIRST_COMPLETED,
        )
        if not done:
            self._pass()

    def _pass(self) -> None:
        self.so_far = self._job.so_far
        self.has_passed = True

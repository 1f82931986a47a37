"""The server's state, and how a request's work is kept off the protocol loop."""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext, suppress
from contextvars import Context
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import Any, TypeVar, cast

from pygls.exceptions import FeatureNotificationError, JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer

from faxp.budget import Abandoned, counting_steps, is_abandoned, is_counting_steps
from faxp_ls import VERSION
from faxp_ls.document.lines import Lines
from faxp_ls.formats.registry import PLAIN
from faxp_ls.lsp import progress
from faxp_ls.lsp.chunk_cache import ChunkResults
from faxp_ls.lsp.deadline import Deadline
from faxp_ls.lsp.foreground import Foreground
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.preferences import Preferences
from faxp_ls.lsp.protocol import Protocol, Ready, as_json, converter, outdated
from faxp_ls.lsp.snapshot import Snapshot

Result = TypeVar("Result")

_THREADS = 32  # So many that a quick request never waits for slow ones.


@dataclass
class OpenFile:
    snapshot: Snapshot
    chunk_results: dict[str, ChunkResults] = field(default_factory=dict)
    stoppers: set[Callable[[], None]] = field(default_factory=set)  # Of the work under way.
    # The files that earlier snapshots read. Chunk results from then may still rest on them.
    earlier_dependencies: set[Path] = field(default_factory=set)

    def dependencies(self) -> set[Path]:
        """The other files on which this file's answers may rest."""
        return self.earlier_dependencies.union(list(self.snapshot.home.versions))

    def stop_work(self) -> None:
        """Stops every request and check that is under way on this file."""
        while self.stoppers:
            self.stoppers.pop()()


class Server(LanguageServer):
    protocol: Protocol

    def __init__(self) -> None:
        super().__init__("faxp-ls", VERSION, protocol_cls=Protocol, converter_factory=converter)
        self.files: dict[str, OpenFile] = {}
        self.preferences = Preferences()
        self.refresh: Callable[[str], None] = lambda _: None
        self._threads = ThreadPoolExecutor(_THREADS)
        self._foreground = Foreground()
        self._overtime_work: asyncio.Future[object] | None = None
        self._background: set[asyncio.Task[None]] = set()

    @property
    def encoding(self) -> str:
        """The unit in which the client counts columns, such as `utf-16`."""
        return self.workspace.position_encoding or "utf-16"

    def file_for(self, uri: str, text: str | None) -> OpenFile:
        """An open file, or the text that a client gives for one that is not."""
        if text is not None:
            return OpenFile(Snapshot(Lines(text), 0, PLAIN, self.encoding))
        if uri not in self.files:
            raise JsonRpcInvalidParams(f"{uri} is not open: open it, or give its text")
        return self.files[uri]

    async def work(
        self,
        uri: str,
        file: OpenFile,
        task: Callable[[Job], Result],
        title: str = "faxp",
        seconds: float | None = None,
    ) -> Result:
        """Runs `task` in a thread. An edit of the file stops it, and so does a cancellation.

        After `seconds` the answer is what the job has so far, and the task goes on for the caches.
        """
        snapshots = {at: each.snapshot for at, each in self.files.items()}
        if uri in snapshots:
            snapshots = {uri: snapshots[uri]} | snapshots
        client = self.client_capabilities
        abandoned = Event()
        loop = asyncio.get_running_loop()
        job = Job(uri, file.snapshot, snapshots, client, self.preferences, file.chunk_results)
        job.make_way = self._foreground.make_way
        deadline = Deadline(job, seconds)
        is_unwanted = deadline.counting(abandoned.is_set)
        running = loop.run_in_executor(
            self._threads, Context().run, self._run, task, job, is_unwanted
        )

        def abandon() -> None:
            abandoned.set()
            running.cancel()

        def report_progress() -> None:
            self.in_background(progress.report(self, title, lambda: job.share_done, running))

        timer = loop.call_later(progress.SECONDS_UNREPORTED, report_progress)
        file.stoppers.add(abandon)
        running.add_done_callback(lambda _: file.stoppers.discard(abandon))
        running.add_done_callback(lambda _: timer.cancel())
        try:
            await deadline.wait_for(running)
        except asyncio.CancelledError:
            abandon()
            raise
        if running.cancelled() or file.snapshot is not job.snapshot:
            raise outdated()
        if not deadline.has_passed:
            return cast("Result", running.result())
        # One is enough to go on. More would take up all the threads.
        if self._overtime_work and not self._overtime_work.done():
            abandon()
        else:
            self._overtime_work = running
        return cast("Result", deadline.so_far and deadline.so_far())

    def _run(
        self, task: Callable[[Job], object], job: Job, is_unwanted: Callable[[], bool]
    ) -> object:
        """Runs a task as foreground work in this thread. Returns None if it is abandoned."""
        is_abandoned.set(is_unwanted)
        # One task's steps must not use up the time of another.
        own_clock = counting_steps() if is_counting_steps() else nullcontext()
        with suppress(Abandoned), own_clock, self._foreground.at_work(job):
            return task(job)
        return None

    async def reply(
        self, uri: str, task: Callable[[Job], object], otherwise: object = None
    ) -> object:
        """The result of `task` as JSON; `otherwise` for a file that is not open."""
        if uri not in self.files:
            return otherwise
        return Ready(await self.work(uri, self.files[uri], lambda job: as_json(task(job))))

    def answer(
        self, method: str, handler: Callable[[Job, Any], object], options: Any = None
    ) -> None:
        """Registers the handler of a standard request about a document."""

        async def respond(params: Any) -> object:
            return await self.reply(params.text_document.uri, lambda job: handler(job, params))

        self.feature(method, options)(respond)

    def in_background(self, work: Coroutine[Any, Any, None]) -> None:
        """Starts a coroutine on the protocol loop, without waiting for it."""
        task = asyncio.create_task(work)
        self._background.add(task)  # The loop keeps only a weak reference.
        task.add_done_callback(self._background.discard)

    def report_server_error(self, error: Exception, source: Any) -> None:
        """Logs a fault, where pygls would show a pop-up."""
        if source is FeatureNotificationError:  # pygls logs all others.
            logging.getLogger(__name__).error("%s", getattr(error, "data", error))

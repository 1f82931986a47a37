"""The server's state, and how a request's work is kept off the protocol loop."""

import asyncio
from collections.abc import Callable, Coroutine, Mapping
from dataclasses import dataclass
from threading import Event
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer

from faxp.budget import is_abandoned
from faxp_ls import VERSION
from faxp_ls.analysis.insights import Investigator
from faxp_ls.analysis.verdicts import Cancelled
from faxp_ls.formats.model import Document
from faxp_ls.formats.registry import PLAIN
from faxp_ls.lsp.preferences import Preferences
from faxp_ls.lsp.snapshot import Snapshot

Result = TypeVar("Result")


@dataclass(frozen=True)
class Job:
    """All that a feature gets to work with."""

    uri: str
    snapshot: Snapshot
    snapshots: Mapping[str, Snapshot]  # Of every open file.
    client: types.ClientCapabilities
    cancelled: Cancelled
    preferences: Preferences

    def investigator(self, total: float | None = None) -> Investigator:
        return Investigator(self.cancelled, total, *self.preferences)

    def documents(self) -> dict[str, Document]:
        """Of every open file; this one first."""
        ordered = sorted(self.snapshots, key=lambda uri: uri != self.uri)
        return {uri: self.snapshots[uri].document for uri in ordered}


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__("faxp-ls", VERSION)
        self.snapshots: dict[str, Snapshot] = {}
        self.preferences = Preferences()
        self._background: set[asyncio.Task[None]] = set()

    @property
    def encoding(self) -> str:
        return self.workspace.position_encoding or "utf-16"

    def snapshot_for(self, uri: str, text: str | None) -> Snapshot:
        """Of an open file, or of the text that a client gives for one that is not."""
        if text is not None:
            return Snapshot(text, 0, PLAIN.read, self.encoding)
        if uri not in self.snapshots:
            raise JsonRpcInvalidParams(f"{uri} is not open: open it, or give its text")
        return self.snapshots[uri]

    async def work(self, uri: str, task: Callable[[Job], Result]) -> Result | None:
        """Run `task` in a thread, on the document as it is now. None if that is not open."""
        snapshot = self.snapshots.get(uri)
        return await self.work_on(uri, snapshot, task) if snapshot else None

    async def work_on(self, uri: str, snapshot: Snapshot, task: Callable[[Job], Result]) -> Result:
        abandoned = Event()
        job = Job(
            uri,
            snapshot,
            dict(self.snapshots),
            self.client_capabilities,
            abandoned.is_set,
            self.preferences,
        )
        outer = is_abandoned.set(abandoned.is_set)  # The thread gets a copy of this context.
        try:
            return await asyncio.to_thread(task, job)
        finally:
            is_abandoned.reset(outer)
            # Cancelling this coroutine does not stop the thread; the engine watches for this.
            abandoned.set()

    def in_background(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(work)
        self._background.add(task)  # The loop keeps only a weak reference.
        task.add_done_callback(self._background.discard)

    def answer(
        self, method: str, handler: Callable[[Job, Any], object], options: Any = None
    ) -> None:
        """Register the handler of a standard request about a document."""

        async def respond(params: Any) -> object:
            return await self.work(params.text_document.uri, lambda job: handler(job, params))

        self.feature(method, options)(respond)

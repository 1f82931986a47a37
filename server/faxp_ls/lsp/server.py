"""The server's state, and how a request's work is kept off the protocol loop."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from threading import Event
from typing import Any, TypeVar

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from faxp_ls import VERSION
from faxp_ls.analysis.verdicts import Cancelled
from faxp_ls.lsp.snapshot import Snapshot

Result = TypeVar("Result")


@dataclass(frozen=True)
class Job:
    """All that a feature gets to work with."""

    snapshot: Snapshot
    client: types.ClientCapabilities
    cancelled: Cancelled


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__("faxp-ls", VERSION)
        self.snapshots: dict[str, Snapshot] = {}

    async def work(self, uri: str, task: Callable[[Job], Result]) -> Result | None:
        """Run `task` in a thread, on the document as it is now. None if that is not ours."""
        snapshot = self.snapshots.get(uri)
        if snapshot is None:
            return None
        abandoned = Event()
        try:
            return await asyncio.to_thread(
                task, Job(snapshot, self.client_capabilities, abandoned.is_set)
            )
        finally:
            # Cancelling this coroutine does not stop the thread; the engine watches for this.
            abandoned.set()

    def answer(
        self, method: str, handler: Callable[[Job, Any], object], options: Any = None
    ) -> None:
        """Register the handler of a standard request about a document."""

        async def respond(params: Any) -> object:
            return await self.work(params.text_document.uri, lambda job: handler(job, params))

        self.feature(method, options)(respond)

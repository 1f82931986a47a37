"""Telling the editor how far long work has got."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from uuid import uuid4

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

SECONDS_UNREPORTED = 0.5
_SECONDS_BETWEEN = 0.25


async def report(
    server: LanguageServer,
    title: str,
    share_done: Callable[[], float | None],
    work: asyncio.Future[object],
) -> None:
    """Sends `$/progress` notifications until `work` is done, if the client takes them."""
    window, token = server.client_capabilities.window, str(uuid4())
    if work.done() or not (window and window.work_done_progress):
        return
    with suppress(JsonRpcException):  # The client may decline.
        await server.window_work_done_progress_create_async(
            types.WorkDoneProgressCreateParams(token)
        )

        def send(value: object) -> None:
            server.progress(types.ProgressParams(token, value))

        send(types.WorkDoneProgressBegin(title, percentage=None if share_done() is None else 0))
        shown = 0
        while not (await asyncio.wait([work], timeout=_SECONDS_BETWEEN))[0]:
            if (percentage := int(100 * (share_done() or 0))) > shown:
                send(types.WorkDoneProgressReport(percentage=(shown := percentage)))
        send(types.WorkDoneProgressEnd())

"""Asking the client to fetch its lenses, hints and colours again, when no edit will make it."""

import asyncio

from lsprotocol import types
from pygls.lsp.server import LanguageServer

# Each request, with the workspace capability that announces it. Diagnostics need none: they are
# pushed, and their refresh request is for servers from which the client pulls them.
_CAPABILITIES = {
    types.WORKSPACE_CODE_LENS_REFRESH: "code_lens",
    types.WORKSPACE_INLAY_HINT_REFRESH: "inlay_hint",
    types.WORKSPACE_SEMANTIC_TOKENS_REFRESH: "semantic_tokens",
}


class StaleViews:
    """The `refresh` requests that are due. Each covers all files, so one serves many changes."""

    def __init__(self, server: LanguageServer, delay: float) -> None:
        self._server = server
        self._delay = delay
        self._timers: dict[str, asyncio.TimerHandle] = {}

    def refresh_soon(self, *methods: str) -> None:
        """Sends each of these requests that the client supports, once the changes pause."""
        loop = asyncio.get_running_loop()
        for method in filter(self._client_supports, methods):
            if timer := self._timers.get(method):
                timer.cancel()
            self._timers[method] = loop.call_later(
                self._delay, self._server.protocol.send_request, method
            )

    def cancel(self) -> None:
        """Drops the requests that are not yet sent."""
        for timer in self._timers.values():
            timer.cancel()

    def _client_supports(self, method: str) -> bool:
        workspace = self._server.client_capabilities.workspace
        capability = getattr(workspace, _CAPABILITIES[method], None)
        return bool(capability and capability.refresh_support)

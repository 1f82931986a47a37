"""The real server, over its protocol."""

import re
import sysconfig
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from lsprotocol import types
from pygls.lsp.client import LanguageClient

SCRIPTS = Path(sysconfig.get_path("scripts"))


class Connection(LanguageClient):
    def __init__(self) -> None:
        super().__init__("faxp-benchmarks", "1")

        @self.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def ignore(_: types.PublishDiagnosticsParams) -> None:
            pass

    def open(self, uri: str, text: str) -> None:
        item = types.TextDocumentItem(uri, "", 0, text)
        self.text_document_did_open(types.DidOpenTextDocumentParams(item))

    async def hover(self, uri: str, line: int, column: int) -> None:
        params = types.HoverParams(types.TextDocumentIdentifier(uri), types.Position(line, column))
        if await self.text_document_hover_async(params) is None:
            raise RuntimeError(f"no hover at {line}:{column}")

    def megabytes(self, measure: str) -> float:
        """On Linux; elsewhere 0."""
        status = Path(f"/proc/{self._server and self._server.pid}/status")
        found = status.exists() and re.search(rf"{measure}:\s*(\d+)", status.read_text())
        return int(found[1]) / 1024 if found else 0


@asynccontextmanager
async def connect() -> AsyncIterator[Connection]:
    connection = Connection()
    await connection.start_io(str(SCRIPTS / "faxp-ls"))
    await connection.initialize_async(types.InitializeParams(types.ClientCapabilities()))
    connection.initialized(types.InitializedParams())
    try:
        yield connection
    finally:
        await connection.shutdown_async(None)
        connection.exit(None)
        await connection.stop()  # type: ignore[no-untyped-call]

"""Keeping open documents and the user's settings, and so the diagnostics, up to date."""

import asyncio
import logging
from functools import partial
from urllib.parse import unquote, urlparse

from lsprotocol import types

from faxp_ls.formats.registry import PLAIN, format_of
from faxp_ls.lsp.diagnostics import diagnostics
from faxp_ls.lsp.preferences import read_preferences
from faxp_ls.lsp.server import Server
from faxp_ls.lsp.snapshot import Snapshot

# Shorter than a pause in typing, longer than the gap between two keys.
_DEBOUNCE_SECONDS = 0.12
_FIRST_LOOK_SECONDS = 2.0

_log = logging.getLogger(__name__)


class Sync:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._checks: dict[str, asyncio.Task[None]] = {}

    def register(self) -> None:
        def opened(params: types.DidOpenTextDocumentParams) -> None:
            item = params.text_document
            known = format_of(unquote(urlparse(item.uri).path), item.language_id) or PLAIN
            self._update(
                item.uri, Snapshot(item.text, item.version, known.read, self._server.encoding), 0
            )

        def changed(params: types.DidChangeTextDocumentParams) -> None:
            uri, version = params.text_document.uri, params.text_document.version
            if snapshot := self._server.snapshots.get(uri):
                self._update(
                    uri, snapshot.changed(params.content_changes, version), _DEBOUNCE_SECONDS
                )

        def closed(params: types.DidCloseTextDocumentParams) -> None:
            uri = params.text_document.uri
            if self._server.snapshots.pop(uri, None):
                self._checks.pop(uri).cancel()
                self._publish(uri, [], None)

        for method, handler in (
            (types.TEXT_DOCUMENT_DID_OPEN, opened),
            (types.TEXT_DOCUMENT_DID_CHANGE, changed),
            (types.TEXT_DOCUMENT_DID_CLOSE, closed),
        ):
            # pygls's own copy of the text splits lines at form feeds, and edits then corrupt it.
            del self._server.protocol.fm.builtin_features[method]
            self._server.feature(method)(handler)

        @self._server.feature(types.INITIALIZE)
        def started(params: types.InitializeParams) -> None:
            self._configure(params.initialization_options)

        @self._server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
        def configured(params: types.DidChangeConfigurationParams) -> None:
            if params.settings:
                self._configure(params.settings)

    def _configure(self, given: object) -> None:
        server, before = self._server, self._server.preferences
        server.preferences, faults = read_preferences(given)
        for fault in faults:
            server.window_show_message(types.ShowMessageParams(types.MessageType.Warning, fault))
        if server.preferences == before or not server.snapshots:
            return
        for uri, snapshot in server.snapshots.items():
            self._update(uri, snapshot, 0)
        workspace = server.client_capabilities.workspace
        if workspace and workspace.semantic_tokens and workspace.semantic_tokens.refresh_support:
            server.workspace_semantic_tokens_refresh(None)

    def _update(self, uri: str, snapshot: Snapshot, delay: float) -> None:
        self._server.snapshots[uri] = snapshot
        if stale := self._checks.get(uri):
            stale.cancel()
        self._checks[uri] = asyncio.create_task(self._check(uri, snapshot.version, delay))

    async def _check(self, uri: str, version: int, delay: float) -> None:
        await asyncio.sleep(delay)
        try:
            # In a large file, the tests do not wait for the thousands of rules that have none.
            for seconds in (_FIRST_LOOK_SECONDS, None):
                found, is_whole = await self._server.work(
                    uri, partial(diagnostics, seconds=seconds)
                ) or ([], True)
                self._publish(uri, found, version)
                if is_whole:
                    break
        except Exception:
            _log.exception("could not check %s", uri)

    def _publish(self, uri: str, found: list[types.Diagnostic], version: int | None) -> None:
        self._server.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(uri=uri, diagnostics=found, version=version)
        )

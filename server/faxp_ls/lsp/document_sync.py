"""Keeping open documents and the user's settings, and so the diagnostics, up to date."""

import asyncio
import logging
from contextlib import suppress
from pathlib import Path, PurePosixPath
from time import monotonic, sleep
from urllib.parse import unquote, urlparse

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from faxp_ls.document.lines import Lines
from faxp_ls.document.project_settings import project_settings
from faxp_ls.document.workspace import Home
from faxp_ls.formats.registry import FAXP, PLAIN, format_of
from faxp_ls.lsp.features.diagnostics import Checker
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.open_workspace import path_of, workspace_of
from faxp_ls.lsp.preferences import has_preferences, read_preferences
from faxp_ls.lsp.server import OpenFile, Server
from faxp_ls.lsp.snapshot import Snapshot
from faxp_ls.lsp.stale_views import StaleViews
from faxp_ls.render.prose import visible

# Shorter than a pause in typing, longer than the gap between two keys.
DEBOUNCE_SECONDS = 0.12
_IDLE_SHARE = 0.2  # The rest of it goes to finding the chunks that changed.
# How long one rule may hold up the diagnostics of the others.
_PATIENCE_ON_OPENING, _PATIENCE_ON_TYPING = 10.0, 1.0


class DocumentSync:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._checks: dict[str, asyncio.Task[None]] = {}
        self._stale_views = StaleViews(server, DEBOUNCE_SECONDS)

    def register(self) -> None:
        """Registers the handlers for changes to documents, watched files and settings."""
        server = self._server
        server.refresh = self.refresh

        def on_open(params: types.DidOpenTextDocumentParams) -> None:
            item = params.text_document
            self._forget(item.uri)
            path = path_of(item.uri)
            home = Home(path, workspace_of(server, path))
            has_places = bool(path and project_settings(home).places_of(path))
            name = _path_in_uri(item.uri)
            known = format_of(name, item.language_id, has_places=has_places) or PLAIN
            snapshot = Snapshot(Lines(item.text), item.version, known, server.encoding, home=home)
            server.files[item.uri] = OpenFile(snapshot)
            self._schedule_check(item.uri, 0, _PATIENCE_ON_OPENING)

        def on_change(params: types.DidChangeTextDocumentParams) -> None:
            uri, version = params.text_document.uri, params.text_document.version
            if file := server.files.get(uri):
                file.stop_work()
                file.earlier_dependencies = file.dependencies()
                try:
                    file.snapshot = file.snapshot.changed(params.content_changes, version)
                except Exception:
                    close(uri)  # Whatever was said of the old text would be wrong.
                    raise
                self._schedule_check(uri, DEBOUNCE_SECONDS, _PATIENCE_ON_TYPING)
                self._read_dependents_again({file.snapshot.home.path})

        def on_close(params: types.DidCloseTextDocumentParams) -> None:
            close(params.text_document.uri)

        def close(uri: str) -> None:
            """Forgets a file, clears its diagnostics, and reads again the files that import it."""
            if self._forget(uri):
                self._publish_diagnostics({"uri": uri, "diagnostics": []})
                self._read_dependents_again({path_of(uri)})

        @server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
        def on_change_on_disk(params: types.DidChangeWatchedFilesParams) -> None:
            self._read_dependents_again({path_of(change.uri) for change in params.changes})

        for method, handler in (
            (types.TEXT_DOCUMENT_DID_OPEN, on_open),
            (types.TEXT_DOCUMENT_DID_CHANGE, on_change),
            (types.TEXT_DOCUMENT_DID_CLOSE, on_close),
        ):
            # pygls's own copy of the text splits lines at form feeds, and edits then corrupt it.
            del server.protocol.fm.builtin_features[method]
            server.feature(method)(handler)

        @server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
        def on_new_settings(params: types.DidChangeConfigurationParams) -> None:
            workspace = server.client_capabilities.workspace
            if has_preferences(params.settings):
                self.configure(params.settings)
            elif workspace and workspace.configuration:
                server.in_background(self._ask_for_settings())

    def _read_dependents_again(self, paths: set[Path | None]) -> None:
        """Reads again the open files that depend on any of these paths."""
        for uri, file in self._server.files.items():
            if not paths.isdisjoint(file.dependencies()):
                self._read_again(uri, DEBOUNCE_SECONDS)

    def _read_again(self, uri: str, delay: float) -> None:
        """Drops all that is known of an open file, and renews what the client shows of it."""
        file = self._server.files[uri]
        file.stop_work()
        workspace = workspace_of(self._server, file.snapshot.home.path)
        file.snapshot = file.snapshot.in_workspace(workspace)
        file.chunk_results = {}
        file.earlier_dependencies = set()
        self._schedule_check(uri, delay, _PATIENCE_ON_TYPING)
        self._stale_views.refresh_soon(
            types.WORKSPACE_CODE_LENS_REFRESH, types.WORKSPACE_INLAY_HINT_REFRESH
        )
        if file.snapshot.format is FAXP:  # No other format has semantic tokens.
            self._stale_views.refresh_soon(types.WORKSPACE_SEMANTIC_TOKENS_REFRESH)

    def refresh(self, uri: str) -> None:
        """Reads a file again if one that it rests on has changed, which not every client tells."""
        if (file := self._server.files.get(uri)) and not file.snapshot.home.is_current():
            self._read_again(uri, 0)

    async def _ask_for_settings(self) -> None:
        params = types.ConfigurationParams([types.ConfigurationItem(section="faxp")])
        with suppress(JsonRpcException):
            for given in await self._server.workspace_configuration_async(params) or ():
                if has_preferences(given):
                    self.configure(given)

    def configure(self, given: object) -> None:
        """Adopts the client's settings, warns of bad ones, and checks the open files again."""
        server, before = self._server, self._server.preferences
        server.preferences, faults = read_preferences(given)
        for fault in faults:
            server.window_show_message(types.ShowMessageParams(types.MessageType.Warning, fault))
        if server.preferences == before or not server.files:
            return
        for uri, file in server.files.items():
            file.chunk_results = {}
            if server.preferences.functions != before.functions:
                self._read_again(uri, 0)
            else:
                self._schedule_check(uri, 0, _PATIENCE_ON_OPENING)
        self._stale_views.refresh_soon(types.WORKSPACE_SEMANTIC_TOKENS_REFRESH)

    def stop(self) -> None:
        """Stops all work, and forgets the open files."""
        self._stale_views.cancel()
        for uri in list(self._checks):
            self._forget(uri)

    def _forget(self, uri: str) -> bool:
        """Drops an open file and stops the work on it. Returns whether it was open."""
        if file := self._server.files.pop(uri, None):
            file.stop_work()
            self._checks.pop(uri).cancel()
        return file is not None

    def _schedule_check(self, uri: str, delay: float, patience: float) -> None:
        """Plans a check of a file after `delay`, in place of any that is under way."""
        if stale := self._checks.get(uri):
            stale.cancel()
        self._checks[uri] = asyncio.create_task(self._check(uri, delay, patience))

    async def _check(self, uri: str, delay: float, patience: float) -> None:
        """Finds and publishes a file's diagnostics, starting after `delay` seconds."""
        due = monotonic() + delay
        await asyncio.sleep(delay * _IDLE_SHARE)
        file = self._server.files[uri]
        this_check = self._checks[uri]
        loop = asyncio.get_running_loop()
        about = {"uri": uri, "version": file.snapshot.version}

        def publish(found: list[object]) -> None:
            if self._checks.get(uri) is this_check:
                self._publish_diagnostics(about | {"diagnostics": found})

        def run_checker(job: Job) -> None:
            checker = Checker(job, patience, lambda f: loop.call_soon_threadsafe(publish, f))
            sleep(max(due - monotonic(), 0))
            checker.run()

        title = f"faxp: checking {visible(PurePosixPath(_path_in_uri(uri)).name)}"
        try:
            with suppress(JsonRpcException):  # It is outdated.
                await self._server.work(uri, file, run_checker, title)
        except Exception:
            logging.getLogger(__name__).exception("could not check %s", uri)

    def _publish_diagnostics(self, params: object) -> None:
        self._server.protocol.notify_in_json(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)


def _path_in_uri(uri: str) -> str:
    return unquote(urlparse(uri).path)

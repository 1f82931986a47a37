"""An editor for the real server to talk to. It keeps its own text and counts its own columns."""

import asyncio
import re
import sysconfig
from contextlib import asynccontextmanager
from pathlib import Path

from lsprotocol import types
from lsprotocol.converters import get_converter
from pytest_lsp import ClientServerConfig, client_capabilities

SCRIPTS = Path(sysconfig.get_path("scripts"))
PROFILES = {"visual_studio_code": "utf-16", "neovim": "utf-8", "emacs": "utf-32"}
CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
CONVERTER = get_converter()
PATIENCE = 120  # Only a server that hangs takes this long.
AWKWARD_FOLDER = "café 100% a%20b"  # Its address changes each time that it is decoded.


@asynccontextmanager
async def start(profile="visual_studio_code", settings=None, root=None, capabilities=None):
    client = await ClientServerConfig([str(SCRIPTS / "faxp-ls"), "--stdio"]).start()
    try:
        params = types.InitializeParams(
            capabilities or client_capabilities(profile), initialization_options=settings
        )
        params.root_uri = root and root.as_uri()
        yield Editor(client, (await client.initialize_session(params)).capabilities)
        await asyncio.wait_for(client.shutdown_session(), PATIENCE)
    finally:
        if client._server.returncode is None:
            client._server.kill()
        await client.stop()


class Editor:
    def __init__(self, client, offered):
        self.client = client
        self.offered = offered
        self.encoding = offered.position_encoding or "utf-16"
        self.text, self.version = "", 0
        self.document = None
        # The client's `wait_for_notification` misses whatever arrives while nobody is waiting.
        self._published = asyncio.Queue()
        features, method = client.protocol.fm.features, types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS
        features[method] = lambda params: self._published.put_nowait(params)

    async def open(self, text, uri="file:///tests/rules.faxp", language="faxp"):
        self.open_quietly(text, uri, language)
        return await self.diagnostics()

    def open_quietly(self, text, uri, language):
        self.text, self.document = text, types.TextDocumentIdentifier(uri)
        self.version += 1
        item = types.TextDocumentItem(uri, language, self.version, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    async def diagnostics(self):
        """The next that are published for the current version."""
        while (published := await self.published()).version != self.version:
            pass
        return list(published.diagnostics)

    async def published(self):
        """The next notification of diagnostics, for any file and version."""
        return await asyncio.wait_for(self._published.get(), PATIENCE)

    def replace(self, start, end, new):
        change = types.TextDocumentContentChangePartial(self.range(start, end), new)
        self.text = self.text[:start] + new + self.text[end:]
        self.version += 1
        document = types.VersionedTextDocumentIdentifier(self.version, self.document.uri)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def apply(self, action):
        edits = action.edit.changes[self.document.uri]
        for edit in sorted(edits, key=lambda edit: self.offset(edit.range.start), reverse=True):
            self.replace(self.offset(edit.range.start), self.offset(edit.range.end), edit.new_text)

    def find(self, marked):
        """The offset of `$0` in a piece of the text."""
        return self.text.index(marked.replace("$0", "")) + marked.index("$0")

    def position(self, offset):
        lines = re.split(r"\r\n|\r|\n", self.text[:offset])
        codec, size = CODECS[self.encoding]
        return types.Position(len(lines) - 1, len(lines[-1].encode(codec)) // size)

    def offset(self, position):
        starts = [0, *(end.end() for end in re.finditer(r"\r\n|\r|\n", self.text))]
        codec, size = CODECS[self.encoding]
        line = self.text[starts[position.line] :].encode(codec)
        return starts[position.line] + len(line[: position.character * size].decode(codec))

    def range(self, start=0, end=None):
        return types.Range(
            self.position(start), self.position(len(self.text) if end is None else end)
        )

    def under(self, range_):
        return self.text[self.offset(range_.start) : self.offset(range_.end)]

    async def hover(self, marked):
        params = types.HoverParams(self.document, self.position(self.find(marked)))
        return await self.client.text_document_hover_async(params)

    async def highlights(self, range_=None, **more):
        """Each as its text, its weight and its verdict."""
        params = {"textDocument": {"uri": self.document.uri}, **more}
        if range_:
            params["range"] = range_
        found = await self.client.protocol.send_request_async("faxp/highlights", params)
        places = (CONVERTER.structure(each["range"], types.Range) for each in found)
        return [
            (self.under(place), each["weight"], each["matches"])
            for place, each in zip(places, found, strict=True)
        ]

    async def ask(self, method, **params):
        """One of faxp's own requests, with its answer as plain JSON."""
        return _plain(await self.client.protocol.send_request_async(method, params))

    async def actions(self, range_):
        params = types.CodeActionParams(self.document, range_, types.CodeActionContext([]))
        return list(await self.client.text_document_code_action_async(params))

    async def hints(self):
        params = types.InlayHintParams(self.document, self.range())
        return await self.client.text_document_inlay_hint_async(params)

    async def tokens(self):
        """Each as its text, its type and its modifiers."""
        params = types.SemanticTokensParams(self.document)
        data = (await self.client.text_document_semantic_tokens_full_async(params)).data
        legend = self.offered.semantic_tokens_provider.legend
        tokens, line, column = [], 0, 0
        for at in range(0, len(data), 5):
            down, across, length, kind, bits = data[at : at + 5]
            line, column = line + down, across + (0 if down else column)
            place = types.Range(types.Position(line, column), types.Position(line, column + length))
            modifiers = {name for bit, name in enumerate(legend.token_modifiers) if bits >> bit & 1}
            tokens.append((self.under(place), legend.token_types[kind], modifiers))
        return tokens


def _plain(value):
    if hasattr(value, "_asdict"):
        return {name: _plain(member) for name, member in value._asdict().items()}
    return list(map(_plain, value)) if isinstance(value, list) else value

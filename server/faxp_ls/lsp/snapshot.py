"""One version of an open document. It never changes, so any thread can work on it."""

from collections.abc import Iterable
from functools import cached_property

from lsprotocol import types

from faxp_ls.formats.lines import Lines
from faxp_ls.formats.model import Document
from faxp_ls.formats.registry import Reader
from faxp_ls.lsp.positions import Positions


class Snapshot:
    def __init__(self, text: str, version: int, reader: Reader, encoding: str) -> None:
        self.version = version
        self.lines = Lines(text)
        self.positions = Positions(self.lines, encoding)
        self.reader = reader
        self._encoding = encoding

    @cached_property
    def document(self) -> Document:
        return self.reader(self.lines)

    def changed(
        self, changes: Iterable[types.TextDocumentContentChangeEvent], version: int
    ) -> "Snapshot":
        snapshot = self
        for change in changes:
            text = change.text
            if isinstance(change, types.TextDocumentContentChangePartial):
                start, end = snapshot.positions.span(change.range)
                text = snapshot.lines.text[:start] + text + snapshot.lines.text[end:]
            snapshot = Snapshot(text, version, self.reader, self._encoding)
        return snapshot

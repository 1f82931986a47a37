"""One version of an open document. It never changes, so any thread can work on it."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace

from lsprotocol import types

from faxp.errors import Span
from faxp_ls.analysis.caches import Cache
from faxp_ls.document.edit_check import EditChecker
from faxp_ls.document.lines import Lines
from faxp_ls.document.lookup import cases
from faxp_ls.document.model import Case, Document
from faxp_ls.document.workspace import Home, Workspace
from faxp_ls.formats.chunks import Chunk
from faxp_ls.formats.editing import edit_checker
from faxp_ls.formats.registry import Format
from faxp_ls.lsp.positions import PositionCodec

_DOCUMENTS_KEPT = 16


class Snapshot:
    """A document's text. Its chunks are read only when a thread asks for them."""

    def __init__(
        self,
        lines: Lines,
        version: int,
        known: Format,
        encoding: str,
        edited_at: int = 0,
        home: Home | None = None,
    ) -> None:
        self.lines, self.version, self.format, self.edited_at = lines, version, known, edited_at
        self.positions = PositionCodec(lines, encoding)
        self.home = replace(home or Home(), versions={})
        self._encoding = encoding
        self._chunks, self._documents = Cache(_DOCUMENTS_KEPT), Cache(_DOCUMENTS_KEPT)
        self._checkers = Cache(_DOCUMENTS_KEPT)

    @property
    def whole(self) -> Span:
        """The span of the whole text."""
        return Span(0, len(self.lines.text))

    @property
    def chunks(self) -> list[Chunk]:
        return self._chunks.ensure(None, lambda: self.format.split(self.lines))

    def read(self, chunk: Chunk) -> Document:
        """The document of one chunk, parsed on first use."""
        return self._documents.ensure(chunk, lambda: self.format.read(self.lines, chunk, self.home))

    def at(self, offset: int) -> Document:
        """The document of the chunk that holds an offset."""
        return next(self.documents(Span(offset, offset)))

    def checker_at(self, offset: int) -> EditChecker:
        """The checker of edits to the document that holds an offset."""
        chunk = self.chunks[bisect_right(self.chunks, offset, key=lambda c: c.span.start) - 1]
        return self._checkers.ensure(
            chunk, lambda: edit_checker(self.format, self.lines, chunk, self.home, self.read(chunk))
        )

    def documents(self, within: Span | None = None) -> Iterator[Document]:
        """The document of each chunk that the span touches. It may start inside a section."""
        chunks, span = self.chunks, within or self.whole
        first, end = (bisect_right(chunks, at, key=lambda chunk: chunk.span.start) for at in span)
        return map(self.read, chunks[first - 1 : end])

    def cases(self, within: Span) -> Iterator[Case]:
        """The tests that a span touches, each with its rule or section."""
        return (case for document in self.documents(within) for case in cases(document, within))

    def whole_document(self) -> Document:
        """The whole file as one document, not cut into chunks."""
        return self.read(Chunk(self.whole, self.chunks[0].context))

    def in_workspace(self, workspace: Workspace) -> "Snapshot":
        """A new snapshot of this text, to be read among the workspace's files as they are now."""
        home = replace(self.home, workspace=workspace)
        return Snapshot(self.lines, self.version, self.format, self._encoding, home=home)

    def changed(
        self, changes: Iterable[types.TextDocumentContentChangeEvent], version: int
    ) -> "Snapshot":
        """The snapshot that results from the client's edits."""
        lines, edited_at = self.lines, 0
        for change in changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                span = PositionCodec(lines, self._encoding).span(change.range)
                lines, edited_at = lines.replaced(span, change.text), span.start
            else:
                lines = Lines(change.text)
        return Snapshot(lines, version, self.format, self._encoding, edited_at, self.home)

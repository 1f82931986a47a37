"""The one place where offsets become the client's positions, and back."""

import re
from bisect import bisect_left, bisect_right

from lsprotocol import types

from faxp.errors import Span
from faxp_ls.document.lines import Lines

# The characters that take a second unit, a third, and a fourth.
_WIDER = {
    encoding: [re.compile(f"[{first}-\U0010ffff]") for first in firsts]
    for encoding, firsts in {
        "utf-8": "\x80\u0800\U00010000",
        "utf-16": "\U00010000",
        "utf-32": "",
    }.items()
}


class PositionCodec:
    def __init__(self, lines: Lines, encoding: str) -> None:
        self._lines = lines
        self._wider = [] if lines.text.isascii() else _WIDER[encoding]
        self._extra_units: dict[int, list[int]] = {}

    def pair(self, offset: int) -> tuple[int, int]:
        """An offset's line and column, the latter in the client's units."""
        line, column = self._lines.locate(offset)
        if self._wider:
            column += bisect_left(self._extra_units_on(line), offset)
        return line, column

    def position(self, offset: int) -> types.Position:
        """The client's position for an offset."""
        return types.Position(*self.pair(offset))

    def range(self, span: Span) -> types.Range:
        """The client's range for a span of offsets."""
        return types.Range(self.position(span.start), self.position(span.end))

    def plain_range(self, span: Span) -> dict[str, dict[str, int]]:
        """A range as JSON, which is far quicker to make and to send."""
        (line, start), (last, end) = self.pair(span.start), self.pair(span.end)
        return {
            "start": {"line": line, "character": start},
            "end": {"line": last, "character": end},
        }

    def offset(self, position: types.Position) -> int:
        """A position's offset. It is moved to a character's start, and to within the text."""
        if position.line >= len(self._lines):
            return len(self._lines.text)
        start, end = self._lines[position.line]
        offsets = range(start, end + 1)
        return offsets[
            bisect_right(offsets, position.character, key=lambda at: self.pair(at)[1]) - 1
        ]

    def span(self, range_: types.Range) -> Span:
        """The span of offsets that a client's range covers."""
        return Span(*sorted((self.offset(range_.start), self.offset(range_.end))))

    def _extra_units_on(self, line: int) -> list[int]:
        """The offset of each character on a line, once for each unit after its first."""
        if line not in self._extra_units:
            text, span = self._lines.text, self._lines[line]
            found = (each.start() for wide in self._wider for each in wide.finditer(text, *span))
            self._extra_units[line] = sorted(found)
        return self._extra_units[line]

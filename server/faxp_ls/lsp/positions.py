"""The one place where offsets become the client's positions, and back."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from lsprotocol import types

from faxp.errors import Span
from faxp_ls.formats.lines import Lines

# The last code point that takes one unit, two units, and so on.
_UNIT_LIMITS = {"utf-8": (0x7F, 0x7FF, 0xFFFF), "utf-16": (0xFFFF,), "utf-32": ()}


class Positions:
    def __init__(self, lines: Lines, encoding: str) -> None:
        self._lines = lines
        self._limits = _UNIT_LIMITS[encoding]
        self._columns: dict[int, Sequence[int]] = {}

    def position(self, offset: int) -> types.Position:
        line, column = self._lines.locate(offset)
        return types.Position(line, self._columns_of(line)[column])

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.start), self.position(span.end))

    def offset(self, position: types.Position) -> int:
        """Inside a character is its start; past the end of a line, or of the text, is that end."""
        if position.line >= len(self._lines):
            return len(self._lines.text)
        column = bisect_right(self._columns_of(position.line), position.character) - 1
        return self._lines[position.line].start + column

    def span(self, range_: types.Range) -> Span:
        return Span(*sorted((self.offset(range_.start), self.offset(range_.end))))

    def _columns_of(self, line: int) -> Sequence[int]:
        """The client's column for each character of a line, and for its end."""
        if line not in self._columns:
            start, end = self._lines[line]
            text = self._lines.text[start:end]
            if text.isascii():
                self._columns[line] = range(len(text) + 1)
            else:
                widths = (1 + sum(ord(char) > limit for limit in self._limits) for char in text)
                self._columns[line] = [0, *accumulate(widths)]
        return self._columns[line]

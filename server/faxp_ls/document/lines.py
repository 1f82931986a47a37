"""Lines as editors count them: only LF, CRLF and CR end one, unlike in `str.splitlines`."""

import re
from array import array
from bisect import bisect_right

from faxp.errors import Span

_LINE_END = re.compile(r"\r\n?|\n")
_NEWLINE = re.compile(r"\n")


class Lines:
    def __init__(self, text: str, starts: "array[int] | None" = None) -> None:
        self.text = text
        self._starts = starts or array("I", [0]) + _starts_after(text, 0, len(text))

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, line: int) -> Span:
        """A line, without its ending."""
        start = self._starts[line]
        if line + 1 == len(self._starts):
            return Span(start, len(self.text))
        end = self._starts[line + 1]
        return Span(start, end - 1 - self.text.endswith("\r\n", start, end))

    @property
    def ending(self) -> str:
        """The first line's ending."""
        return self.text[self[0].end : self._starts[1]] if len(self) > 1 else "\n"

    def locate(self, offset: int) -> tuple[int, int]:
        """The 0-based line and column, in code points."""
        line = bisect_right(self._starts, offset) - 1
        return line, offset - self._starts[line]

    def replaced(self, span: Span, new: str) -> "Lines":
        """The lines after an edit. Only those around the span are searched again."""
        text, starts = self.text[: span.start] + new + self.text[span.end :], self._starts
        shift = len(text) - len(self.text)
        # A CR before the span may now have an LF after it.
        first, after = max(self.locate(span.start)[0] - 1, 0), self.locate(span.end)[0] + 1
        end = starts[after] + shift if after < len(starts) else len(text)
        below = array("I", map(shift.__add__, starts[after + 1 :]))
        return Lines(text, starts[: first + 1] + _starts_after(text, starts[first], end) + below)


def _starts_after(text: str, start: int, end: int) -> "array[int]":
    """The offset after each line end in a stretch of text."""
    # One character is found far sooner.
    line_end = _NEWLINE if text.find("\r", start, end) < 0 else _LINE_END
    return array("I", map(re.Match.end, line_end.finditer(text, start, end)))

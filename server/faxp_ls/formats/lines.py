"""Lines as editors count them: only LF, CRLF and CR end one, unlike in `str.splitlines`."""

import re
from bisect import bisect_right
from collections.abc import Iterator

from faxp.errors import Span

_LINE_END = re.compile(r"\r\n?|\n")
_NEWLINE = re.compile(r"\n")


class Lines:
    def __init__(self, text: str) -> None:
        self.text = text
        line_end = _LINE_END if "\r" in text else _NEWLINE  # One character is found far sooner.
        breaks = [found.span() for found in line_end.finditer(text)]
        self.ending = text[slice(*breaks[0])] if breaks else "\n"
        self._starts = [0, *(end for _, end in breaks)]
        self._ends = [*(start for start, _ in breaks), len(text)]

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, line: int) -> Span:
        """A line, without its ending."""
        return Span(self._starts[line], self._ends[line])

    def __iter__(self) -> Iterator[Span]:
        return map(Span, self._starts, self._ends)

    def locate(self, offset: int) -> tuple[int, int]:
        """The 0-based line and column, in code points."""
        line = bisect_right(self._starts, offset) - 1
        return line, offset - self._starts[line]

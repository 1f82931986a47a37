"""Writing to the terminal, or to a pipe."""

import os
import sys

from faxp.errors import Error
from faxp_ls.render.heat_map import columns
from faxp_ls.render.prose import counted, visible
from faxp_ls.render.terminal import Terminal

BAD_INPUT = 2
_PATTERN_CONTEXT = 35


class ProgressLine:
    """How many files or lines are done, on standard error if that is a terminal."""

    def __init__(self, total: int, noun: str = "file") -> None:
        self._total, self._noun, self._width = total, noun, 0
        self._done, self._is_seen = -1, sys.stderr.isatty()

    def show(self, done: int) -> None:
        """Redraws the progress line with this many done."""
        if (done != self._done or not self._width) and self._is_seen:
            self._done = done
            self._write(f"Checking: {done:,} of {counted(self._total, self._noun)} done")

    def close(self) -> None:
        """Wipes the line, until the next `show`."""
        if self._width:
            self._write("")

    def _write(self, line: str) -> None:
        """Writes a line over the last one on standard error."""
        print(f"\r{line:<{self._width}}\r", end="", file=sys.stderr, flush=True)
        self._width = len(line)


def this_terminal() -> Terminal:
    """What standard output can show: its encoding, and whether colours."""
    is_plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return Terminal(sys.stdout.isatty() and not is_plain, sys.stdout.encoding or "utf-8")


def print_json(value: object) -> None:
    import json

    print(json.dumps(value))


def complain(message: str) -> int:
    """Prints an error on standard error, and returns the exit status for bad input."""
    print(f"faxp: {visible(message)}", file=sys.stderr)
    return BAD_INPUT


def complain_of(error: Error, pattern: str) -> int:
    """Prints an error with its place in the pattern marked, and returns the exit status."""
    complain(str(error))
    if error.span:
        start, end = error.span
        end = min(end, start + _PATTERN_CONTEXT)
        before = visible(pattern[max(start - _PATTERN_CONTEXT, 0) : start])
        culprit, after = visible(pattern[start:end]), visible(pattern[end : end + _PATTERN_CONTEXT])
        marks = " " * columns(before) + "^" * columns(culprit)
        print(f"  {before}{culprit}{after}\n  {marks}", file=sys.stderr)
    return BAD_INPUT

"""Writing to the terminal, or to a pipe."""

import os
import sys

from faxp_ls.render.prose import counted, visible
from faxp_ls.render.terminal import Terminal

BAD_INPUT = 2


class ProgressLine:
    """How many files are done, on standard error if that is a terminal."""

    def __init__(self, total: int) -> None:
        self._total, self._width = total, 0

    def show(self, done: int) -> None:
        if sys.stderr.isatty():
            self._write(f"Checking: {done:,} of {counted(self._total, 'file')} done")

    def close(self) -> None:
        """Wipes the line, until the next `show`."""
        if self._width:
            self._write("")

    def _write(self, line: str) -> None:
        print(f"\r{line:<{self._width}}\r", end="", file=sys.stderr, flush=True)
        self._width = len(line)


def this_terminal() -> Terminal:
    is_plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return Terminal(sys.stdout.isatty() and not is_plain, sys.stdout.encoding or "utf-8")


def print_json(value: object) -> None:
    import json

    print(json.dumps(value))


def complain(message: str) -> int:
    print(f"faxp: {visible(message)}", file=sys.stderr)
    return BAD_INPUT

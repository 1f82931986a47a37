"""Writing to the terminal, or to a pipe."""

import os
import sys

from faxp_ls.render.prose import counted, visible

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


def wants_colour() -> bool:
    return (
        sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    )


def print_json(value: object) -> None:
    import json

    print(json.dumps(value))


def complain(message: str) -> int:
    print(f"faxp: {visible(message)}", file=sys.stderr)
    return BAD_INPUT

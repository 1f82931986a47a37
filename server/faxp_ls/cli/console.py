"""Writing to the terminal, or to a pipe."""

import json
import os
import sys

from faxp_ls.render.prose import visible

BAD_INPUT = 2


def wants_colour() -> bool:
    return (
        sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    )


def print_json(value: object) -> None:
    print(json.dumps(value))


def complain(message: str) -> int:
    print(f"faxp: {visible(message)}", file=sys.stderr)
    return BAD_INPUT

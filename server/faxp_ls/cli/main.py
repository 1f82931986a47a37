"""The `faxp` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from faxp_ls import VERSION
from faxp_ls.cli import check, explain

_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="faxp", description="Explain why a string does or does not match a rule."
    )
    parser.add_argument("--version", action="version", version=f"faxp {VERSION}")
    commands = parser.add_subparsers(required=True, dest="command")
    explain.configure(commands.add_parser("explain", help="explain one string against a pattern"))
    check.configure(commands.add_parser("check", help="run the tests in files and folders"))
    options = parser.parse_args(arguments)

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python would report the closed pipe again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    return status

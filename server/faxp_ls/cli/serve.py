"""The `faxp-ls` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from faxp_ls import VERSION
from faxp_ls.cli.start_up import starting_up


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Runs the language server, and exits the process when it ends."""
    parser = argparse.ArgumentParser(prog="faxp-ls", description="The faxp language server.")
    parser.add_argument("--version", action="version", version=f"faxp-ls {VERSION}")
    parser.add_argument(
        "--stdio", action="store_true", help="talk on stdin and stdout (the default)"
    )
    parser.add_argument("--clientProcessId", help=argparse.SUPPRESS)  # VS Code may pass it.
    client = parser.parse_args(arguments).clientProcessId or ""

    with starting_up():
        # asyncio works without it, and the server uses no network.
        sys.modules.setdefault("ssl", None)  # type: ignore[arg-type]
        from faxp_ls.lsp.app import serve

    status = serve(int(client) if client.isdecimal() else None)
    sys.stderr.flush()
    os._exit(status)  # Python would wait for the threads that are still at work.

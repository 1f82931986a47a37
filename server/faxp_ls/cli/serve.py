"""The `faxp-ls` command."""

import argparse
import logging
from collections.abc import Sequence

from faxp_ls import VERSION


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="faxp-ls", description="The faxp language server.")
    parser.add_argument("--version", action="version", version=f"faxp-ls {VERSION}")
    parser.add_argument(
        "--stdio", action="store_true", help="talk on stdin and stdout (the default)"
    )
    parser.add_argument("--clientProcessId", help=argparse.SUPPRESS)  # VS Code may pass it.
    parser.parse_args(arguments)

    from faxp_ls.lsp.app import serve

    logging.basicConfig(level=logging.ERROR)
    return serve()

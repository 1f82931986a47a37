"""The addresses of the links in a hover."""

import json
from urllib.parse import quote

from lsprotocol import types

from faxp_ls.lsp.protocol import as_json


def command_link(command: types.Command) -> str:
    """The address that runs a command, with arguments that survive being decoded repeatedly."""
    # VS Code decodes them twice. With each `%` as a JSON escape, the second time changes nothing.
    arguments = json.dumps(as_json(command)["arguments"]).replace("%", r"\u0025")
    return f"command:{command.command}?{quote(arguments)}"


def position_link(uri: str, position: types.Position) -> str:
    """The address that opens a file at a position."""
    return quote(f"{uri}#L{position.line + 1},{position.character + 1}", safe=":/%#,")

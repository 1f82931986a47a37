"""The parser for each flavor."""

from faxp.errors import UnsupportedError
from faxp.settings import Flavor
from faxp.syntax.parser import Parser
from faxp.syntax.python.parser import PythonParser

_PARSERS: dict[Flavor, type[Parser]] = {Flavor.PYTHON: PythonParser}


def parser_for(flavor: Flavor) -> type[Parser]:
    if flavor not in _PARSERS:
        raise UnsupportedError(f"the {flavor} flavor is not supported")
    return _PARSERS[flavor]

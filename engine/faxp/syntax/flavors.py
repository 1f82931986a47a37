"""The parser for each flavor, imported when it is first used."""

from functools import cache
from importlib import import_module

from faxp.settings import Flavor
from faxp.syntax.parser import Parser

_PARSERS = {
    Flavor.PYTHON: "PythonParser",
    Flavor.PCRE: "PcreParser",
    Flavor.JAVASCRIPT: "JavaScriptParser",
}


@cache
def parser_for(flavor: Flavor) -> type[Parser]:
    parser: type[Parser] = getattr(import_module(f"faxp.syntax.{flavor}.parser"), _PARSERS[flavor])
    return parser

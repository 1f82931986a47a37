"""The arguments of a Python call, by position or by keyword."""

from collections.abc import Iterator

from tree_sitter import Node

from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.syntax import Syntax, field, operands


def argument_in(call: Node, position: int | None, keyword: str) -> Node | None:
    """What a call gives for a parameter. Raises `Unknown` if a `*` or a `**` may give it."""
    arguments = field(call, "arguments")
    given = operands(arguments) if arguments and arguments.type == "argument_list" else [call]
    for at, argument in enumerate(given):
        if argument.type != "keyword_argument":
            if at == position and not argument.type.endswith("splat"):
                return argument
        elif (field(argument, "name") or argument).text == keyword.encode(errors="replace"):
            return field(argument, "value")
        if argument.type == "list_splat" and position is not None and at <= position:
            raise Unknown(argument)
    for argument in given:
        if argument.type == "dictionary_splat":
            raise Unknown(argument)
    return None


def calls_of(syntax: Syntax, name: str) -> Iterator[Node]:
    """The calls of a function or a method of this name."""
    for use in syntax.named(name, "identifier"):
        called = use.parent if use.parent and use.parent.type == "attribute" else use
        if called.parent and called == field(called.parent, "function"):
            yield called.parent

"""A call in any language, and what a function does with a pattern."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from tree_sitter import Node

from faxp_ls.formats.source.syntax import Syntax, field, operands

_WRAPPERS = ("argument", "attribute_argument", "element_value_pair", "pair", "keyword_argument")
_LONGEST_PATH = 200


class Argument(NamedTuple):
    position: int | None
    keyword: str = ""


FIRST, SECOND, THIRD, FOURTH = map(Argument, range(4))


class Taker(NamedTuple):
    """A function that takes a pattern, or a method of a compiled one."""

    pattern: Argument = FIRST
    mode: str = "search"
    flags: Argument | None = None
    string: Argument | None = None
    compiles: bool = False  # It gives a compiled pattern, and matches nothing itself.
    action: str = "match"  # Or `test`, `replace` or `split`.


class Call(NamedTuple):
    node: Node
    name: str
    owner: str  # As written, with dots for `::` and the like.
    receiver: Node | None
    arguments: list[Node]
    keywords: Mapping[str, Node]

    @property
    def path(self) -> str:
        return f"{self.owner}.{self.name}" if self.owner else self.name

    def argument(self, wanted: Argument | None) -> Node | None:
        if wanted is None or wanted.keyword in self.keywords:
            return wanted and self.keywords[wanted.keyword]
        is_given = wanted.position is not None and wanted.position < len(self.arguments)
        return self.arguments[wanted.position or 0] if is_given else None


def dotted(written: str) -> str:
    r"""A qualified name with dots, whether it has `::`, `->` or `\`."""
    return re.sub(r"\s*(?:::|\??->|\\|[?&]?\.)\s*", ".", written).strip(".")


def call_of(syntax: Syntax, captures: Mapping[str, list[Node]]) -> Call:
    """A call from a query's `@call`, `@function`, `@receiver` and `@arguments`."""
    function, receiver, given = (
        next(iter(captures.get(name, ())), None) for name in ("function", "receiver", "arguments")
    )
    arguments, keywords = [], {}
    for each in operands(given):
        key = (field(each, "name") or field(each, "key")) if each.type in _WRAPPERS else None
        value = operands(each)[-1] if each.type in _WRAPPERS and operands(each) else each
        if key:
            keywords[syntax.written(key).rstrip(":")] = value
        else:
            arguments.append(value)
    owner, _, name = dotted(syntax.written(function) if function else "").rpartition(".")
    if receiver:
        is_short = receiver.end_byte - receiver.start_byte < _LONGEST_PATH
        owner = dotted(syntax.written(receiver)) if is_short else "…"
    return Call(captures["call"][0], name, owner, receiver, arguments, keywords)


def taker_in(takers: Mapping[str, Taker], path: str) -> Taker | None:
    """The taker whose name a path ends in. A name `*.f` is a method of anything."""
    parts = path.split(".")
    endings = [".".join(parts[at:]) for at in range(max(len(parts) - 1, 1))]
    names = (*endings, f"*.{parts[-1]}") if parts[1:] else endings
    return next((takers[name] for name in names if name in takers), None)

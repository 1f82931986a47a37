"""What a name stands for, where that can be told without running the code."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

from tree_sitter import Node

from faxp_ls.formats.source.syntax import Syntax


class Unknown(Exception):
    """The value of this node is only known at run time."""

    def __init__(self, node: Node) -> None:
        super().__init__()
        self.node = node


class Binding(NamedTuple):
    scope: Node
    value: Node | str | None = None  # An expression, a dotted name that is imported, or unknown.
    # Where it ends, if it always runs, and in the order in which its scope is written.
    straight_at: int | None = None


class Names(ABC):
    def __init__(self, syntax: Syntax) -> None:
        self.syntax = syntax
        self._bindings: dict[str, dict[Node, list[Binding]]] = {}

    @abstractmethod
    def find_bindings(self, name: str) -> Iterator[Binding]: ...

    @abstractmethod
    def scopes(self, use: Node) -> Iterator[Node]:
        """The scopes that a use of a name can see, from the inside out."""

    def resolve(self, use: Node) -> Node | str | None:
        """What a use of a name stands for; None if nothing in the file binds it."""
        name = self.syntax.written(use)
        if name not in self._bindings:
            by_scope = self._bindings[name] = {}
            for binding in self.find_bindings(name):
                by_scope.setdefault(binding.scope, []).append(binding)
        half_typed = (self.syntax.text[slice(*self.syntax.lines[at])] for at in self.syntax.blanked)
        if any(re.search(rf"(?<![\w.]){re.escape(name)}\s*\+?=(?!=)", line) for line in half_typed):
            raise Unknown(use)
        for depth, scope in enumerate(self.scopes(use)):
            if bindings := self._bindings[name].get(scope):
                values = {binding.value for binding in bindings}
                if len(values) > 1 and depth == 0 and all(b.straight_at for b in bindings):
                    before = [b for b in bindings if (b.straight_at or 0) <= use.start_byte]
                    values = {binding.value for binding in before[-1:]}
                if len(values) != 1 or None in values:
                    raise Unknown(use)
                return values.pop()
        return None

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
    """One place that gives a name its value."""

    scope: Node
    value: Node | str | None = None  # An expression, a dotted name that is imported, or unknown.
    # Where it ends, if it always runs, and in the order in which its scope is written.
    straight_at: int | None = None
    name: Node | None = None  # Where the name is written.


class Names(ABC):
    """The names of one file, and what binds them."""

    def __init__(self, syntax: Syntax) -> None:
        self.syntax = syntax
        self._bindings: dict[str, dict[Node, list[Binding]]] = {}

    @abstractmethod
    def find_bindings(self, name: str) -> Iterator[Binding]: ...

    @abstractmethod
    def scopes(self, use: Node) -> Iterator[Node]:
        """The scopes that a use of a name can see, from the inside out."""

    def bindings(self, name: str) -> dict[Node, list[Binding]]:
        """What binds a name, by scope."""
        if name not in self._bindings:
            by_scope: dict[Node, list[Binding]] = {}
            for binding in self.find_bindings(name):
                by_scope.setdefault(binding.scope, []).append(binding)
            self._bindings[name] = by_scope
        return self._bindings[name]

    def visible(self, use: Node, name: str = "") -> list[Binding]:
        """The bindings of the innermost scope that has any for a use of a name."""
        by_scope = self.bindings(name or self.syntax.written(use))
        return (
            next((by_scope[s] for s in self.scopes(use) if s in by_scope), []) if by_scope else []
        )

    def resolve(self, use: Node, name: str = "") -> Node | str | None:
        """What a name stands for where it is used; None if nothing in the file binds it."""
        name = name or self.syntax.written(use)
        bindings = self.visible(use, name)
        half_typed = (self.syntax.text[slice(*self.syntax.lines[at])] for at in self.syntax.blanked)
        if any(re.search(rf"(?<![\w.]){re.escape(name)}\s*\+?=(?!=)", line) for line in half_typed):
            raise Unknown(use)
        if not bindings:
            return None
        values = {binding.value for binding in bindings}
        is_own = len(values) > 1 and bindings[0].scope == next(self.scopes(use))
        if is_own and all(b.straight_at for b in bindings):
            before = [b for b in bindings if (b.straight_at or 0) <= use.start_byte]
            values = {binding.value for binding in before[-1:]}
        if len(values) != 1 or None in values:
            raise Unknown(use)
        return values.pop()

    def only(self, name: str, scope: Node) -> Node | str | None:
        """What a name stands for in a scope, if only one thing does."""
        values = {binding.value for binding in self.bindings(name).get(scope, ())}
        return values.pop() if len(values) == 1 else None

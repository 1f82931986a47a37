"""What a name stands for, where that can be told without running the code."""

import re
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import accumulate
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


class _Summary(NamedTuple):
    """What the bindings of one name in one scope have in common."""

    values: frozenset[Node | str | None]
    # For each binding, the earliest end of it and of those after it. Empty unless all always run.
    ends: list[int]


class Names(ABC):
    """The names of one file, and what binds them."""

    def __init__(self, syntax: Syntax) -> None:
        self.syntax = syntax
        self._bindings: dict[str, dict[Node, list[Binding]]] = {}
        self._summaries: dict[tuple[str, Node], _Summary] = {}
        self._places: dict[tuple[str, Node], list[Node | None]] = {}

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
        values, ends = self._summary(name, bindings[0].scope)
        if len(values) > 1 and ends and bindings[0].scope == next(self.scopes(use)):
            count = bisect_right(ends, use.start_byte)
            values = frozenset([bindings[count - 1].value] if count else [])
        if len(values) != 1 or None in values:
            raise Unknown(use)
        return next(iter(values))

    def bound_within(self, use: Node, holder: Node) -> list[Node | None]:
        """Up to two places within a node that bind a name. None is a place that is not known."""
        name, bindings = self.syntax.written(use), self.visible(use)
        if not bindings:
            return []
        key = name, bindings[0].scope
        if key not in self._places:
            self._places[key] = sorted((each.name for each in bindings), key=_start)
        places = self._places[key]
        first = bisect_left(places, holder.start_byte, key=_start)
        inside = [each for each in places[first : first + 2] if _start(each) < holder.end_byte]
        return [*(each for each in places[:2] if each is None), *inside][:2]

    def only(self, name: str, scope: Node) -> Node | str | None:
        """What a name stands for in a scope, if only one thing does."""
        values = self._summary(name, scope).values
        return next(iter(values)) if len(values) == 1 else None

    def _summary(self, name: str, scope: Node) -> _Summary:
        """Worked out once, so that a use of a name does not go through all of its bindings."""
        if (name, scope) not in self._summaries:
            bindings = self.bindings(name).get(scope, [])
            ends = [each.straight_at or 0 for each in reversed(bindings)]
            self._summaries[name, scope] = _Summary(
                frozenset(each.value for each in bindings),
                list(accumulate(ends, min))[::-1] if all(ends) else [],
            )
        return self._summaries[name, scope]


def _start(name: Node | None) -> int:
    return name.start_byte if name else -1

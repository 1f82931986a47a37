"""What binds a name, as a host's query captures it.

`@name` is declared, with its `@value` if that is known. `@declared` has no value yet, and
`@assigned` gives a value to a name that may be declared further out. `@field` is assigned as a
member of a class, `@changed` may change in place, and `@type` is a declared name's.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import takewhile

from tree_sitter import Node

from faxp_ls.formats.source.names import Binding, Names
from faxp_ls.formats.source.syntax import Syntax, ancestors, field

Captures = Mapping[str, list[Node]]

_MAY_NOT_RUN = re.compile(
    r"(?:^|_)(?:if|else|for|foreach|while|until|unless|do|case|when|switch|match|try|begin|loop)"
    r"(?:_|$)|conditional|ternary|binary|^list$|^block_body$|subshell|function|method|lambda"
)
_CLASSES = ("class", "module", "interface", "enum", "record", "struct", "trait", "impl")


class QueryNames(Names):
    """`local` is a regex for the names that a function does not take from around it."""

    def __init__(
        self, syntax: Syntax, found: Iterable[Captures], scopes: tuple[str, ...], local: str
    ) -> None:
        super().__init__(syntax)
        self._scope_types, self._local = scopes, local
        self._found: defaultdict[str, list[tuple[str, Node, Node | None]]] = defaultdict(list)
        self._types: dict[Node, Node] = {}  # Of each name that is declared with one.
        self._typed: dict[str, dict[Node, Node]] = {}  # Those of one name, by their scopes.
        self._classes: dict[str, dict[str, Node]] = {}  # Those that bind a name, by their titles.
        for captures in found:
            value = next(iter(captures.get("value", ())), None)
            for role in ("name", "declared", "assigned", "changed", "field"):
                for name in captures.get(role, ()):
                    self._found[syntax.written(name)].append((role, name, value))
                    self._types.update((name, each) for each in captures.get("type", ()))

    def find_bindings(self, name: str) -> Iterator[Binding]:
        found = sorted(self._found[name], key=lambda each: each[1].start_byte)
        valued = {node for _, node, value in found if value}
        declaring = {self._home(node) for role, node, _ in found if role in ("name", "declared")}
        for role, node, value in found:
            scope = self._home(node)
            if role in ("assigned", "changed"):
                scope = next((each for each in self.scopes(node) if each in declaring), scope)
            elif role == "field":
                scope = next(filter(_is_class, self.scopes(node)), scope)
            if role == "changed":
                yield Binding(scope, None, None, node)
            elif role != "declared" and (value or node not in valued):
                between = takewhile(scope.__ne__, ancestors(node))
                is_straight = not any(_MAY_NOT_RUN.search(each.type) for each in between)
                yield Binding(scope, value, (value or node).end_byte if is_straight else None, node)

    def scopes(self, use: Node) -> Iterator[Node]:
        yield from (node for node in ancestors(use) if node.type in self._scope_types)
        yield self.syntax.root

    def visible(self, use: Node, name: str = "") -> list[Binding]:
        name = name or self.syntax.written(use)
        if re.fullmatch(self._local, name):
            return self.bindings(name).get(next(self.scopes(use)), [])
        return super().visible(use, name)

    def declared_type(self, use: Node) -> str:
        """The type that a name is declared with; empty if it has none."""
        written = self.syntax.written(use)
        if written not in self._typed:
            names = (node for _, node, _ in self._found[written] if node in self._types)
            self._typed[written] = {self._home(node): node for node in names}
        typed = self._typed[written]
        name = next((typed[scope] for scope in self.scopes(use) if scope in typed), None)
        return self.syntax.written(self._types[name]) if name else ""

    def member(self, use: Node, owner: str, name: str) -> Node | str | None:
        """What `owner.name` stands for, if `owner` is `this`, `self` or a class of the file."""
        binding = self.bindings(name)
        if owner in ("this", "$this", "self", "Self"):
            own = (each for each in self.scopes(use) if _is_class(each) and each in binding)
            scope = next(own, None)
        else:
            if name not in self._classes:
                classes = self._classes[name] = {}
                for each in filter(_is_class, binding):
                    if title := field(each, "name") or field(each, "type"):
                        classes.setdefault(self.syntax.written(title), each)
            scope = self._classes[name].get(owner)
        return self.only(name, scope) if scope else None

    def _home(self, name: Node) -> Node:
        """The scope that a name is declared in. Ruby's `@x` is its class's."""
        is_member = self.syntax.written(name).startswith("@")
        scopes = (each for each in self.scopes(name) if not is_member or _is_class(each))
        return next(scopes, self.syntax.root)


def _is_class(scope: Node) -> bool:
    return scope.type.split("_")[0] in _CLASSES

"""Python's scopes, and what binds a name in them."""

import re
from collections.abc import Iterator

from tree_sitter import Node

from faxp_ls.formats.source.names import Binding, Names
from faxp_ls.formats.source.syntax import ancestors, field, operands

_FUNCTIONS = ("function_definition", "lambda", "class_definition")
COMPREHENSIONS = (
    "list_comprehension",
    "set_comprehension",
    "dictionary_comprehension",
    "generator_expression",
)
# What may stand between a name and the statement that binds it.
_UNPACKING = (
    "pattern_list",
    "tuple_pattern",
    "list_pattern",
    "list_splat_pattern",
    "dictionary_splat_pattern",
    "expression_list",
    "tuple",
    "list",
    "parenthesized_expression",
    "typed_parameter",
    "dotted_name",
    "splat_pattern",
)
_BINDS_ALL = ("as_pattern_target", "delete_statement", "case_pattern", "keyword_pattern")
_BINDS_FIELD = {
    "augmented_assignment": "left",
    "assignment": "left",
    "for_statement": "left",
    "for_in_clause": "left",
    "named_expression": "name",
    "function_definition": "name",
    "class_definition": "name",
}


class PythonNames(Names):
    def find_bindings(self, name: str) -> Iterator[Binding]:
        for use in self.syntax.named(name, "identifier"):
            if binding := self._binding(use):
                yield binding
            elif use.parent and use.parent.type in ("global_statement", "nonlocal_statement"):
                # The function may assign to it, at a time that cannot be told.
                yield from map(Binding, self.scopes(use))

    def scopes(self, use: Node) -> Iterator[Node]:
        child, is_first = use, True
        for node in ancestors(use):
            inside = node.type in _FUNCTIONS and child == field(node, "body")
            if inside or node.type in COMPREHENSIONS:
                if is_first or node.type != "class_definition":
                    yield node
                is_first = False
            child = node
        yield self.syntax.root

    def _binding(self, name: Node) -> Binding | None:
        """The binding that a use of a name makes, if it makes one."""
        target, parent = name, name.parent
        while parent and parent.type in _UNPACKING:
            target, parent = parent, parent.parent
        if parent is None:
            return None
        if parent.type in ("default_parameter", "typed_default_parameter"):
            parent = parent.parent if target == field(parent, "name") else None
        if parent and parent.type in ("parameters", "lambda_parameters"):
            return Binding(parent.parent or parent, name=name)
        if parent and "import" in parent.type:
            return self._import_binding(name, target, parent)
        if parent is None or not (
            parent.type in _BINDS_ALL
            or (
                target == field(parent, _BINDS_FIELD.get(parent.type, "left"))
                and parent.type in _BINDS_FIELD
            )
            or (parent.type in ("ERROR", "as_pattern") and _is_assigned(target))
        ):
            return None
        scopes = self.scopes(name)
        if parent.type == "named_expression":
            scopes = (scope for scope in scopes if scope.type not in COMPREHENSIONS)
        scope, value = next(scopes), None
        if parent.type == "assignment" and target == name:
            value = field(parent, "right")
            if value is None:
                return None  # An annotation alone.
            while value and value.type == "assignment":
                value = field(value, "right")
        elif parent.type in _FUNCTIONS:
            value = parent
        statement = parent.parent
        block = statement.parent if statement else None
        is_straight = value and value != parent and block in (scope, field(scope, "body"))
        return Binding(scope, value, parent.end_byte if is_straight else None, name)

    def _import_binding(self, name: Node, target: Node, parent: Node) -> Binding | None:
        """The binding of a name in an import, to its dotted name."""
        imported, statement = target, parent
        if parent.type == "relative_import":
            return None
        if parent.type == "aliased_import":
            if name != field(parent, "alias"):
                return None
            imported, statement = field(parent, "name") or target, parent.parent or parent
        elif target == field(parent, "module_name") or operands(target)[:1] != [name]:
            return None
        elif parent.type == "import_statement":
            imported = name
        module = field(statement, "module_name")
        parts = (self.syntax.written(part) for part in (module, imported) if part)
        dotted = re.sub(r"^(\.+)\.(?=\w+$)", r"\1", ".".join(parts))  # As for `from . import a`.
        return Binding(next(self.scopes(name)), dotted)


def _is_assigned(target: Node) -> bool:
    """Whether a name in a malformed statement stands after `as` or before `=`."""
    before, after = target.prev_sibling, target.next_sibling
    return bool((before and before.type == "as") or (after and after.type.endswith("=")))

"""JavaScript's scopes, and what binds a name in them."""

from collections.abc import Iterator

from tree_sitter import Node

from faxp_ls.formats.source.names import Binding, Names
from faxp_ls.formats.source.syntax import ancestors, field, operands

_FUNCTIONS = (
    "function_declaration",
    "function_expression",
    "generator_function",
    "generator_function_declaration",
    "arrow_function",
    "method_definition",
    "program",
)
_BLOCKS = ("statement_block", "for_statement", "for_in_statement", "catch_clause", "switch_body")
# What may stand between a name and what binds it, with the field that the name has to be in.
_UNPACKING = {
    "array_pattern": None,
    "object_pattern": None,
    "rest_pattern": None,
    "parenthesized_expression": None,
    "pair_pattern": "value",
    "assignment_pattern": "left",
    "object_assignment_pattern": "left",
    "required_parameter": "pattern",
    "optional_parameter": "pattern",
}
_ASSIGNMENTS = ("assignment_expression", "augmented_assignment_expression", "for_in_statement")

IN = "\0"  # Between a module and a name that is imported from it.


class JavaScriptNames(Names):
    def find_bindings(self, name: str) -> Iterator[Binding]:
        declared, changed = [], []
        for use in self.syntax.named(
            name, "identifier", "type_identifier", "shorthand_property_identifier_pattern"
        ):
            target, parent = use, use.parent
            while parent and parent.type in _UNPACKING:
                if (place := _UNPACKING[parent.type]) and target != field(parent, place):
                    break
                target, parent = parent, parent.parent
            if parent and (binding := self._declaration(use, target, parent)):
                declared.append(binding)
            elif parent and (
                parent.type == "update_expression"
                or (parent.type in _ASSIGNMENTS and target == field(parent, "left"))
            ):
                changed.append(use)
        yield from declared
        known = {binding.scope for binding in declared} | {self.syntax.root}
        for use in changed:
            yield Binding(next(scope for scope in self.scopes(use) if scope in known))

    def scopes(self, use: Node) -> Iterator[Node]:
        yield from (node for node in ancestors(use) if node.type in _FUNCTIONS + _BLOCKS)
        yield self.syntax.root

    def _declaration(self, use: Node, target: Node, parent: Node) -> Binding | None:
        """The binding that a use of a name declares, if it declares one."""
        if parent.type == "variable_declarator" and target == field(parent, "name"):
            is_var = parent.parent and parent.parent.type == "variable_declaration"
            scope = self._enclosing_function(use) if is_var else next(self.scopes(use))
            value = field(parent, "value")
            if target != use:  # As in `const { a } = require("./b")`.
                is_plain = use.parent == target and use.type.startswith("shorthand")
                module = self._required_module(value) if is_plain else None
                return Binding(scope, module and f"{module}{IN}{self.syntax.written(use)}")
            return Binding(scope, self._required_module(value) or value, name=use)
        if parent.type == "for_in_statement" and target == field(parent, "left"):
            kind = field(parent, "kind")
            scope = self._enclosing_function(use) if kind and kind.type == "var" else parent
            return kind and Binding(scope, name=use)
        if parent.type == "formal_parameters" or target == field(parent, "parameter"):
            return Binding(next(self.scopes(use)), name=use)
        if parent.type.startswith("import_") or parent.type == "namespace_import":
            return self._import_binding(use, parent)
        if target == field(parent, "name") and parent.type.endswith("_declaration"):
            return Binding(next(self.scopes(parent)), parent if "class" in parent.type else None)
        if target == field(parent, "name") and parent.type in _FUNCTIONS:
            return Binding(parent)
        return None

    def _import_binding(self, use: Node, parent: Node) -> Binding | None:
        if field(parent, "alias") not in (None, use):
            return None
        source = field(
            next((n for n in ancestors(use) if n.type == "import_statement"), None), "source"
        )
        module = self.syntax.written(source)[1:-1] if source else ""
        name = (
            self.syntax.written(field(parent, "name") or use)
            if parent.type == "import_specifier"
            else "default"
        )
        return Binding(
            self.syntax.root, module if parent.type == "namespace_import" else f"{module}{IN}{name}"
        )

    def _required_module(self, call: Node | None) -> str | None:
        """The module of a call `require("…")`."""
        called, given = field(call, "function"), operands(field(call, "arguments"))
        is_require = called and self.syntax.written(called) == "require" and given
        return (
            self.syntax.written(given[0])[1:-1]
            if is_require and given[0].type == "string"
            else None
        )

    def _enclosing_function(self, use: Node) -> Node:
        return next(s for s in self.scopes(use) if s.type in _FUNCTIONS or s == self.syntax.root)

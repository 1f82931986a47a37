"""The values that a name takes in turn: in a loop over an array, or from a test's `each`."""

from contextlib import suppress

from tree_sitter import Node

from faxp import limits
from faxp_ls.formats.source.names import Names, Unknown
from faxp_ls.formats.source.syntax import field, operands


def values_of(names: Names, node: Node) -> list[Node]:
    """The expressions that a node stands for: itself, unless it is such a name."""
    bindings = names.visible(node) if node.type == "identifier" else []
    name = bindings[0].name if len(bindings) == 1 else None
    with suppress(Unknown):
        if name and (found := _taken_by(names, name)):
            return found[: limits.MAX_ROWS]
    return [node]


def _taken_by(names: Names, name: Node) -> list[Node]:
    """The array members that a loop's or a test's parameter takes in turn."""
    target, written = name, names.syntax.written
    column = (
        operands(name.parent).index(name)
        if name.parent and name.parent.type == "array_pattern"
        else None
    )
    target = name if column is None else name.parent or name
    target = (
        target.parent if target.parent and target.parent.type == "required_parameter" else target
    )
    holder = target.parent or target
    if holder.type == "for_in_statement":
        is_of = any(child.type == "of" for child in holder.children)
        return _column(_rows(names, field(holder, "right")), column) if is_of else []
    at = operands(holder).index(target) if holder.type == "formal_parameters" else 0
    function = holder.parent if holder.type == "formal_parameters" else holder
    called = field(function.parent.parent, "function") if function and function.parent else None
    method = field(called, "property")
    if method and written(method) in ("forEach", "map") and at == 0:
        return _column(_rows(names, field(called, "object")), column)
    each = field(field(called, "function"), "property")  # As in `it.each(rows)(title, function)`.
    if each and written(each) == "each" and column is None:
        rows = _rows(names, next(iter(operands(field(called, "arguments"))), None))
        return _column(rows, at if all(row.type == "array" for row in rows) else at or None)
    return []


def _rows(names: Names, node: Node | None) -> list[Node]:
    """The members of the array that a node is or names."""
    bound = names.resolve(node) if node and node.type == "identifier" else node
    return operands(bound) if isinstance(bound, Node) and bound.type == "array" else []


def _column(rows: list[Node], column: int | None) -> list[Node]:
    """One member of each row; with no `column`, the rows themselves."""
    if column is None:
        return rows
    return [
        cell for row in rows if row.type == "array" for cell in operands(row)[column : column + 1]
    ]

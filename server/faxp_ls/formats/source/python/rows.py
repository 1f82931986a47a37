"""The values that a name takes in turn: in a loop over a literal, or from pytest's table."""

import re
from contextlib import suppress
from typing import NamedTuple

from tree_sitter import Node

from faxp import limits
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.python.arguments import argument_in
from faxp_ls.formats.source.python.names import COMPREHENSIONS
from faxp_ls.formats.source.python.values import PythonEvaluator
from faxp_ls.formats.source.python.wrappers import parameter_scope
from faxp_ls.formats.source.syntax import ancestors, field, operands

_LOOPS = ("for_statement", "for_in_clause")
_LISTS = ("list", "tuple", "set", "expression_list")
_TARGETS = ("pattern_list", "tuple_pattern", "list_pattern")


class Cell(NamedTuple):
    """An expression that a name stands for, with the row of the table that it is in."""

    value: Node
    row: Node | None = None


def cells_of(values: PythonEvaluator, node: Node) -> list[Cell]:
    """The expressions that a node stands for: itself, unless it is such a name."""
    with suppress(Unknown):
        node = _aliased(values, node)
        if node.type == "subscript" and (cells := _cells_of_key(values, node)):
            return cells
        if node.type == "identifier" and (
            cells := _cells_of_loop(values, node) or _cells_of_parametrize(values, node)
        ):
            return cells[: limits.MAX_ROWS]
    return [Cell(node)]


def first_cells(values: PythonEvaluator, table: Node) -> list[Cell]:
    """The first member of each row of a table."""
    with suppress(Unknown):
        return _column(values, _rows(values, table), 0)[: limits.MAX_ROWS]
    return []


def _aliased(values: PythonEvaluator, node: Node) -> Node:
    """The subscript, such as `row["a"]`, that a name is set to; or else the node."""
    bindings = values.names.visible(node) if node.type == "identifier" else []
    bound = bindings[0].value if len(bindings) == 1 else None
    return bound if isinstance(bound, Node) and bound.type == "subscript" else node


def _cells_of_key(values: PythonEvaluator, node: Node) -> list[Cell]:
    """The values of `row["a"]`, where the rows are dictionaries."""
    owner, key = field(node, "value"), field(node, "subscript")
    rows = _cells_of_loop(values, owner) if owner and owner.type == "identifier" else []
    wanted = values.syntax.written(key or node)
    return [
        Cell(field(pair, "value") or pair, row)
        for table, row in rows[: limits.MAX_ROWS]
        for pair in operands(table)
        if pair.type == "pair" and values.syntax.written(field(pair, "key") or pair) == wanted
    ]


def _cells_of_loop(values: PythonEvaluator, use: Node) -> list[Cell]:
    """The values that a loop over a literal gives to a name."""
    # A name may serve several loops in turn. Only the one around this use counts.
    for around in ancestors(use):
        if around.type in _LOOPS:
            loops = [around]
        elif around.type in COMPREHENSIONS:
            loops = [child for child in around.children if child.type == "for_in_clause"]
        else:
            continue
        inside = values.names.bound_within(use, around)
        for loop in loops:
            target, name = field(loop, "left"), inside[0] if len(inside) == 1 else None
            if target and name and target in (name, name.parent):
                column = operands(target).index(name) if target.type in _TARGETS else None
                return _column(values, _rows(values, field(loop, "right") or loop), column)
        if inside:
            break
    return []


def _cells_of_parametrize(values: PythonEvaluator, use: Node) -> list[Cell]:
    """The values that `pytest.mark.parametrize` gives to a parameter."""
    function = parameter_scope(values, use)
    holder = function.parent if function else None
    decorators = operands(holder) if holder and holder.type == "decorated_definition" else []
    for call in (operands(each)[0] for each in decorators if each.type == "decorator"):
        if values.function(call) == "pytest.mark.parametrize":
            given = argument_in(call, 0, "argnames") or call
            listed = operands(given) if given.type in _LISTS else [given]
            names = re.findall(r"\w+", " ".join(values.typed(n, MappedText).text for n in listed))
            if (name := values.syntax.written(use)) in names:
                is_bare = len(names) == 1 and given.type not in _LISTS
                rows = _rows(values, argument_in(call, 1, "argvalues") or call)
                return _column(values, rows, None if is_bare else names.index(name))
    return []


def _rows(values: PythonEvaluator, node: Node) -> list[Node]:
    """The members of the list, or of the dictionary's view, that a node is or names."""
    if node.type == "identifier" and isinstance(bound := values.names.resolve(node), Node):
        node = bound
    called = field(node, "function")
    if called and called.type == "attribute":  # As in `table.items()`.
        view, table = values.syntax.written(operands(called)[1]), operands(called)[0]
        bound = values.names.resolve(table) if table.type == "identifier" else table
        pairs = operands(bound) if isinstance(bound, Node) and bound.type == "dictionary" else []
        side = {"keys": "key", "values": "value"}.get(view, "")
        return [field(pair, side) or pair for pair in pairs] if side or view == "items" else []
    if node.type == "dictionary":
        return [field(pair, "key") or pair for pair in operands(node)]
    return operands(node) if node.type in _LISTS else []


def _column(values: PythonEvaluator, rows: list[Node], column: int | None) -> list[Cell]:
    """One member of each row; with no `column`, the rows themselves."""
    cells = []
    for row in rows:
        is_param = row.type == "call" and values.function(row) == "pytest.param"
        members = operands(field(row, "arguments") if is_param else row)
        if column is None and not is_param:
            cells.append(Cell(row, row))
        elif (is_param or row.type in (*_LISTS, "pair")) and len(members) > (column or 0):
            is_shifted = any(each.type == "list_splat" for each in members)
            if not is_shifted:
                cells.append(Cell(members[column or 0], row))
    return cells

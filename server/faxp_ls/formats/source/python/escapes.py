"""What Python code does with a compiled pattern besides matching, and with a match."""

from collections.abc import Iterable, Iterator

from tree_sitter import Node

from faxp_ls.formats.source.pieces import Holder, Member, Pieces
from faxp_ls.formats.source.python.values import PythonEvaluator
from faxp_ls.formats.source.syntax import field, operands

_TESTING = ("if_statement", "elif_clause", "while_statement", "if_clause", "assert_statement")
_PASSING = (
    *("parenthesized_expression", "conditional_expression", "boolean_operator", "keyword_argument"),
    *("list", "tuple", "set", "dictionary", "pair", "expression_list", "list_splat"),
)


class Escapes(Pieces):
    """Tells of each compiled pattern of a file whether it may become part of another."""

    def __init__(self, values: PythonEvaluator) -> None:
        super().__init__(values.names)
        self._values = values

    def identifiers(self, name: str) -> Iterator[Node]:
        return self.syntax.named(name, "identifier")

    def members(self, name: str) -> Iterator[Node]:
        for each in self.identifiers(name):
            if each.parent and each == field(each.parent, "attribute"):
                yield each.parent

    def onward(self, value: Node) -> Iterable[Holder] | None:
        if not (holder := value.parent) or value in (
            field(holder, n) for n in ("name", "attribute")
        ):
            return ()
        match holder.type:
            case kind if kind in _PASSING:
                return [holder]
            case "assignment" | "for_statement" | "for_in_clause" if value == field(
                holder, "right"
            ):
                return self._bound(field(holder, "left") or holder)
            case "subscript" if value == field(holder, "value"):
                return [holder]
            case "attribute":
                read = self.syntax.written(field(holder, "attribute") or holder)
                if read in ("values", "items", "get") and holder.parent:
                    return [holder.parent]
                return None if read == "pattern" else ()
            case "argument_list" if holder.parent and not self._values.taker(holder.parent):
                return None
        return ()

    def _bound(self, target: Node) -> list[Holder]:
        """What an assignment or a loop gives its value to."""
        if target.type == "identifier":
            variable = self.variable(target)
            is_member = variable.scope and variable.scope.type == "class_definition"
            return [variable, Member(variable.name)] if is_member else [variable]
        if name := field(target, "attribute"):
            return [Member(self.syntax.written(name))]
        return [each for part in operands(target)[:9] for each in self._bound(part)]


def reads_only_the_match(call: Node) -> bool:
    """Whether the code takes just the whole match from a call, as by `.group(0)`."""
    after = call.parent.parent if call.parent and call.parent.type == "attribute" else call.parent
    written = (after and after.text) or b""
    return written.endswith((b").group(0)", b").group()", b")[0]", b").end()", b").start()"))


def is_a_condition(call: Node) -> bool:
    """Whether a call's match is only tested: by `if`, `not`, `is None` or `bool`."""
    holder = call.parent
    if holder is None:
        return False
    if holder.type in ("parenthesized_expression", "boolean_operator"):
        return is_a_condition(holder)
    if holder.type == "conditional_expression":
        return call == operands(holder)[1]
    if holder.type == "argument_list":
        return (field(holder.parent, "function") or holder).text == b"bool"
    return holder.type in (*_TESTING, "not_operator", "comparison_operator")

"""What Python code does with a compiled pattern besides matching, and with a match."""

from tree_sitter import Node

from faxp_ls.formats.source.python.values import PythonEvaluator
from faxp_ls.formats.source.syntax import field, operands

_TESTING = ("if_statement", "elif_clause", "while_statement", "if_clause", "assert_statement")


def patterns_read(values: PythonEvaluator) -> set[Node]:
    """The calls that compile a pattern whose attribute `pattern` is read."""
    names = values.syntax.nodes(r"(?<=\.)pattern\b", "identifier")
    found = (values.regex(field(name.parent, "object")) for name in names)
    return {regex.node for regex in found if regex}


def is_handed_over(values: PythonEvaluator, compiling: Node) -> bool:
    """Whether a compiled pattern is an argument of a function that is not known."""
    mentions, name = [compiling], field(compiling.parent, "left")
    if name and name.type == "identifier":
        mentions += values.syntax.named(values.syntax.written(name), "identifier")
    for mention in mentions:
        holder = mention.parent
        if holder and holder.type == "keyword_argument" and mention == field(holder, "value"):
            holder = holder.parent
        if holder and holder.type == "argument_list" and holder.parent:
            regex = values.regex(mention)
            if regex and regex.node == compiling and not values.taker(holder.parent):
                return True
    return False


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

"""Adding a flag to a call of `re`, or dropping one."""

import re

from tree_sitter import Node

from faxp.errors import Span
from faxp_ls.document.source_map import Replacement
from faxp_ls.formats.source.python.values import PythonEvaluator
from faxp_ls.formats.source.syntax import field, operands

LETTERS = {re.A: "a", re.I: "i", re.L: "L", re.M: "m", re.S: "s", re.U: "u", re.X: "x"}


def toggled(
    values: PythonEvaluator, call: Node, flags: Node | None, letter: str
) -> list[Replacement] | None:
    """Edits that add or drop a flag; None where the call does not spell its flags out."""
    syntax = values.syntax
    [flag] = (flag for flag, known in LETTERS.items() if known == letter)
    arguments = operands(field(call, "arguments"))
    if flags and values.typed(flags, int) & flag:
        terms = values.terms(flags)
        own = [term for term in terms if values.typed(term, int) & flag]
        if len(own) > 1 or values.value(own[0]) != flag:
            return None
        if len(terms) > 1:
            return [_without(values, terms, terms.index(own[0]))]
        return [
            _without(
                values, arguments, [flags in (a, field(a, "value")) for a in arguments].index(True)
            )
        ]
    module = field(field(call, "function"), "object")
    if module is None:
        return None
    name, end = f"{syntax.written(module)}.{flag.name}", syntax.span(flags or arguments[-1]).end
    is_next = len(arguments) == 1 and arguments[0].type != "keyword_argument"
    lead = " | " if flags else ", " if is_next else ", flags="
    return [Replacement(Span(end, end), lead + name)]


def _without(values: PythonEvaluator, items: list[Node], at: int) -> Replacement:
    """An edit that removes an item, with the comma or the bar beside it."""
    spans = [values.syntax.span(item) for item in items]
    gone = Span(spans[at - 1].end, spans[at].end) if at else Span(spans[0].start, spans[1].start)
    return Replacement(gone, "")

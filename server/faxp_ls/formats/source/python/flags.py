"""The flags in a call of `re`: adding one, dropping one, and finding those in the wrong place."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from tree_sitter import Node

from faxp.errors import Span
from faxp_ls.document.model import MisplacedFlags
from faxp_ls.document.source_map import Replacement
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.python.arguments import argument_in
from faxp_ls.formats.source.python.takers import FUNCTIONS
from faxp_ls.formats.source.python.values import PythonEvaluator
from faxp_ls.formats.source.sites import Site
from faxp_ls.formats.source.syntax import field, operands

LETTERS = {re.A: "a", re.I: "i", re.L: "L", re.M: "m", re.S: "s", re.U: "u", re.X: "x"}
_AFTER_THE_STRING = {"sub": "count", "subn": "count", "split": "maxsplit"}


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
    if stray := None if flags else misplaced(values, call, is_method=False):
        start, end = syntax.span(stray.node)
        if stray.node != arguments[-1]:
            return None
        added = "" if stray.bits & flag else f" | {name}"
        return [Replacement(Span(start, start), "flags="), Replacement(Span(end, end), added)]
    is_next = len(arguments) == 1 and arguments[0].type != "keyword_argument"
    lead = " | " if flags else ", " if is_next else ", flags="
    return [Replacement(Span(end, end), lead + name)]


def _without(values: PythonEvaluator, items: list[Node], at: int) -> Replacement:
    """An edit that removes an item, with the comma or the bar beside it."""
    spans = [values.syntax.span(item) for item in items]
    gone = Span(spans[at - 1].end, spans[at].end) if at else Span(spans[0].start, spans[1].start)
    return Replacement(gone, "")


class Stray(NamedTuple):
    """Flags that are passed for another parameter."""

    node: Node
    bits: int
    parameter: str


def misplaced(values: PythonEvaluator, call: Node, *, is_method: bool) -> Stray | None:
    """Flags in the place of a count or a position."""
    called = field(call, "function") or call
    name = values.syntax.written(field(called, "attribute") or called)
    name = name if is_method else (values.function(call) or "").rpartition(".")[2]
    string_at = FUNCTIONS.get(name, (None,))[0]
    parameter = _AFTER_THE_STRING.get(name, "pos" if is_method else "")
    if not (string_at and parameter):
        return None
    with suppress(Unknown):
        node = argument_in(call, string_at if is_method else string_at + 1, "")
        if node and _are_flags(values, node):
            return Stray(node, values.typed(node, int), parameter)
    return None


def misplaced_flags(
    values: PythonEvaluator, site: Site, made: Node | None
) -> Iterator[MisplacedFlags]:
    """The flags that a call passes in the wrong place, with the edits that move them.

    `made` is the call that compiles the pattern, if the site calls one of its methods.
    """
    call, syntax = site.node, values.syntax
    if not (stray := misplaced(values, call, is_method=made is not None)):
        return
    span, written = syntax.span(stray.node), syntax.written(stray.node)
    arguments, edits = operands(field(call, "arguments")), list[Replacement]()
    with suppress(Unknown):
        is_last = all(
            each.type == "keyword_argument" for each in arguments[arguments.index(stray.node) + 1 :]
        )
        if made is None and is_last and not argument_in(call, None, "flags"):
            edits = [Replacement(Span(span.start, span.start), "flags=")]
        elif (
            made
            and made != call
            and is_last
            and values.function(made) == "re.compile"
            and stray.node.type != "identifier"
        ):
            given = argument_in(made, 1, "flags")
            last = given or operands(field(made, "arguments"))[-1]
            lead = " | " if given else ", flags=" if last.type == "keyword_argument" else ", "
            end = syntax.span(last).end
            gone = _without(values, arguments, arguments.index(stray.node))
            edits = [Replacement(Span(end, end), lead + written), gone]
    function = syntax.written(field(call, "function") or call)
    function = function.rpartition(".")[2] if made else function
    yield MisplacedFlags(
        span,
        written,
        letters_of(stray.bits),
        stray.bits,
        function,
        stray.parameter,
        made is not None,
        site.rule,
        site.mode,
        tuple(edits),
    )


def letters_of(bits: int) -> str:
    """The letters of the flags of `re` that are set in a number."""
    return "".join(letter for bit, letter in LETTERS.items() if bits & bit)


def _are_flags(values: PythonEvaluator, node: Node) -> bool:
    """Whether a node is written as flags: a number of the same value may well be a count."""
    if node.type == "identifier" and re.search(r"(?i)flags?\b", values.syntax.written(node)):
        return True
    if node.type in ("binary_operator", "parenthesized_expression"):
        return all(_are_flags(values, each) for each in operands(node))
    module, _, name = (values.dotted(node) or "").rpartition(".")
    return module in ("re", "regex", "re.RegexFlag") and name in re.RegexFlag.__members__

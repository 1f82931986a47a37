"""The grammars that Python passes to `Lark` as strings."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from tree_sitter import Node

from faxp.errors import Span
from faxp_ls.document.diagnostic import Diagnostic
from faxp_ls.document.model import Section
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.lexers.lark import Grammar, read_tests
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.python.arguments import argument_in, calls_of
from faxp_ls.formats.source.python.values import PythonEvaluator
from faxp_ls.formats.source.values import Items

_UNMODELLED = (
    "priority",
    "postlex",
    "g_regex_flags",
    "use_bytes",
    "regex",
    "edit_terminals",
    "lexer_callbacks",
)


def lark_strings(values: PythonEvaluator, diagnostics: list[Diagnostic]) -> Iterator[Section]:
    """The grammars that a file of Python passes to `Lark`, each as its first call takes it."""
    syntax, done = values.syntax, set[Span]()
    calls = list(calls_of(syntax, "Lark"))
    for call in calls:
        with suppress(Unknown):
            literal = values.literal(argument_in(call, 0, "grammar"))
            if not literal or literal.span in done:
                continue
            done.add(literal.span)
            texts = partial(_option, values, call)
            section = Grammar(MappedText.of(literal)).read(texts("start") or ["start"])
            for option in (each for each in _UNMODELLED if argument_in(call, None, each)):
                section.doubt = f"Lark's option {option} is not modelled"
            is_basic = texts("lexer") in (["basic"], ["standard"]) and len(calls) == 1
            texts("parser")  # With `None`, Lark keeps the terminals that no rule uses.
            section.is_only_lexer = is_basic
            read_tests(syntax.lines, section, literal.span, diagnostics)
            yield section


def _option(values: PythonEvaluator, call: Node, name: str) -> list[str]:
    """The string or the strings that a call gives for an option. Raises `Unknown`."""
    node = argument_in(call, None, name)
    if node and isinstance(found := values.value(node), Items):
        return [each.text for each in values.texts(found, node)]
    return [values.typed(node, MappedText).text] if node else []

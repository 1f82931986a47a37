"""The calls of `re`, and of the patterns that it compiled."""

import re
from contextlib import suppress
from functools import partial

import tree_sitter_python
from tree_sitter import Language, Node

from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Literal
from faxp_ls.document.model import Document, RuleDef
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.comments import CommentTests
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.python.flags import LETTERS, toggled
from faxp_ls.formats.source.python.values import PythonEvaluator
from faxp_ls.formats.source.sites import Site, document_of, run_time_flaw
from faxp_ls.formats.source.syntax import Syntax, field
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.spec import RegexSpec

_LANGUAGE = Language(tree_sitter_python.language())
# Where each function takes the string, and the flags. A method has no pattern before them.
_ARGUMENTS = {
    "compile": (None, 1),
    **dict.fromkeys(("search", "match", "fullmatch", "findall", "finditer"), (1, 2)),
    "split": (1, 3),
    "sub": (2, 4),
    "subn": (2, 4),
}
_ALIAS = re.compile(
    rf"\b(?:{'|'.join(_ARGUMENTS)})\s+as\s+(\w+)|\b(\w++)\s*+=\s*+\w++\.compile\b(?!\()"
)
# The grammar looks past all the comments that follow each one. These hold no test or setting, and
# would change nothing if they stood in a string.
_PROSE = r"""\n[ \t\r]*+#(?![ \t]*+\w++[ \t]*+:)(?:[^\n"'{}\\]++|"(?!"")|'(?!''))*+(?=\n)"""
_MUCH_PROSE = rf"(?<!\\)(?<!\\\r)(?:{_PROSE}){{50,2000}}+"


def read_python(lines: Lines) -> Document:
    syntax = Syntax(lines, _LANGUAGE, idle=_MUCH_PROSE)
    reader = _Reader(syntax)
    names = {*_ARGUMENTS, *(name for names in _ALIAS.findall(lines.text) for name in names if name)}
    sites = []
    for name in syntax.nodes(rf"\b(?:{'|'.join(names)})\s*\(", "identifier"):
        call = (
            name.parent.parent if name.parent and name.parent.type == "attribute" else name.parent
        )
        if call and call.type == "call" and (site := reader.site(call, syntax.written(name))):
            sites.append(site)
    return document_of(syntax, sites, CommentTests(lines, "#"), "#")


class _Reader:
    def __init__(self, syntax: Syntax) -> None:
        self._syntax = syntax
        self._values = PythonEvaluator(syntax)
        self._rules: dict[Node, RuleDef] = {}

    def site(self, call: Node, name: str) -> Site | None:
        values, method = self._values, field(field(call, "function"), "attribute")
        named = self._syntax.span(method) if method else None
        module, _, function = (values.function(call) or "").partition(".")
        if module == "re" and function in _ARGUMENTS:
            compiled = None
            with suppress(Unknown):
                compiled = values.regex(values.argument(call, 0, "pattern"))
            rule = self._rule(compiled.node, "compile") if compiled else self._rule(call, function)
            return Site(call, rule, _mode(function), self._subject(call, rule, function, 0), named)
        compiled = values.regex(field(field(call, "function"), "object"))
        if compiled and name in _ARGUMENTS:
            rule = self._rule(compiled.node, "compile")
            return Site(call, rule, _mode(name), self._subject(call, rule, name, 1), named)
        return None

    def _subject(self, call: Node, rule: RuleDef, function: str, shift: int) -> Literal | None:
        index, argument = _ARGUMENTS[function][0], self._values.argument
        if index is None or rule.spec is None:
            return None
        with suppress(Unknown):
            takes_range = shift and not function.startswith(("split", "sub"))
            if takes_range and (argument(call, 1, "pos") or argument(call, 2, "endpos")):
                return None
            literal = self._values.literal(argument(call, index - shift, "string"))
            if literal and ("b" in literal.opener.lower()) == rule.spec.is_bytes:
                return literal
        return None

    def _rule(self, call: Node, function: str) -> RuleDef:
        if call not in self._rules:
            syntax, values = self._syntax, self._values
            parent = call.parent
            target = field(parent, "left") if parent and function == "compile" else None
            named = target or field(call, "function") or call
            rule = RuleDef(REGEX, syntax.written(named), syntax.span(call), syntax.span(named))
            self._rules[call] = rule
            try:
                if syntax.is_damaged(call):
                    raise Unknown(call)
                rule.pattern = values.typed(values.argument(call, 0, "pattern") or call, MappedText)
                flags = values.argument(call, _ARGUMENTS[function][1], "flags")
                bits = values.typed(flags, int) if flags else 0
            except Unknown as unknown:
                rule.flaw, rule.is_computed = run_time_flaw(syntax, unknown), True
                return rule
            letters = "".join(letter for bit, letter in LETTERS.items() if bits & bit)
            rule.toggle_flag = partial(toggled, values, call, flags)
            text = rule.pattern.text
            pattern = text.encode("latin-1") if rule.pattern.is_bytes else text
            rule.spec = RegexSpec(pattern, letters, flavor="python", mode=_mode(function))
        return self._rules[call]


def _mode(function: str) -> str:
    return function if function in ("match", "fullmatch") else "search"

"""Regex literals, `RegExp` calls, and the methods that use them."""

from collections.abc import Iterator
from functools import cache, partial

import tree_sitter_javascript
import tree_sitter_typescript
from tree_sitter import Language, Node, Query, QueryCursor

from faxp.errors import Span
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Malformed
from faxp_ls.document.model import Document, RuleDef
from faxp_ls.document.rewriting import toggled_letter
from faxp_ls.document.source_map import MappedText, Replacement
from faxp_ls.formats.comments import CommentTests
from faxp_ls.formats.source.javascript.values import JavaScriptEvaluator
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.sites import Site, document_of, run_time_flaw
from faxp_ls.formats.source.syntax import Syntax, field, operands
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.spec import RegexSpec

_GRAMMARS = {
    "javascript": tree_sitter_javascript.language,
    "typescript": tree_sitter_typescript.language_typescript,
    "tsx": tree_sitter_typescript.language_tsx,
}
_OF_A_REGEX = ("test", "exec")
_OF_A_STRING = ("match", "matchAll", "search", "replace", "replaceAll", "split")
_NAMED_BY = {
    "variable_declarator": "name",
    "assignment_expression": "left",
    "pair": "key",
    "field_definition": "property",
    "public_field_definition": "name",
}
_LONGEST_NAME = 30


def read_javascript(lines: Lines) -> Document:
    return _Reader(lines, "javascript").document()


def read_typescript(lines: Lines) -> Document:
    return _Reader(lines, "typescript").document()


def read_tsx(lines: Lines) -> Document:
    return _Reader(lines, "tsx").document()


@cache
def _grammar(name: str) -> tuple[Language, Query]:
    language = Language(_GRAMMARS[name]())
    return language, Query(language, "(regex) @regex")


class _Reader:
    def __init__(self, lines: Lines, grammar: str) -> None:
        language, self._regexes = _grammar(grammar)
        self._syntax = Syntax(lines, language)
        self._values = JavaScriptEvaluator(self._syntax)
        self._rules: dict[Node, RuleDef] = {}

    def document(self) -> Document:
        sites = [Site(node, self._rule(node), "search") for node in self._made()]
        comments = CommentTests(self._syntax.lines, r"//|/\*")
        return document_of(self._syntax, [*sites, *self._uses()], comments, "//")

    def _made(self) -> Iterator[Node]:
        calls = [
            name.parent
            for name in self._syntax.named("RegExp", "identifier")
            if name.parent
            and field(name.parent, "arguments")
            and self._values.makes_regex(name.parent)
        ]
        # In `new RegExp(/a/, "i")` and `/a/.source` the literal is only a part.
        for node in QueryCursor(self._regexes).captures(self._syntax.root).get("regex", []):
            owner = node.parent
            name = field(owner, "property")
            if not (owner and owner.parent in calls) and not (name and name.text == b"source"):
                yield node
        yield from calls

    def _uses(self) -> Iterator[Site]:
        methods = "|".join(_OF_A_REGEX + _OF_A_STRING)
        for name in self._syntax.nodes(rf"(?<=\.)(?:{methods})\s*\(", "property_identifier"):
            call = name.parent.parent if name.parent else None
            owner, given = field(name.parent, "object"), operands(field(call, "arguments"))
            if call and given:
                is_of_regex = self._syntax.written(name) in _OF_A_REGEX
                regex, subject = (owner, given[0]) if is_of_regex else (given[0], owner)
                if made := self._values.regex(regex):
                    rule = self._rule(made.node)
                    # `split` looks everywhere, even with a sticky pattern.
                    splits = name.text == b"split" and rule.spec and "y" in rule.spec.flags
                    literal = self._values.literal(subject) if rule.spec and not splits else None
                    yield Site(call, rule, "search", literal)

    def _rule(self, node: Node) -> RuleDef:
        if node not in self._rules:
            syntax, parent = self._syntax, node.parent
            named = (
                field(parent, _NAMED_BY[parent.type])
                if parent and parent.type in _NAMED_BY
                else None
            )
            span = syntax.span(named or node)
            span = Span(span.start, min(span.end, span.start + _LONGEST_NAME))
            name = syntax.text[slice(*span)] + "…" * (span != syntax.span(named or node))
            rule = self._rules[node] = RuleDef(REGEX, name, syntax.span(node), span)
            try:
                rule.pattern, flags = self._values.pattern_and_flags(node)
            except Unknown as unknown:
                rule.flaw, rule.is_computed = run_time_flaw(syntax, unknown), True
            except Malformed as error:
                rule.flaw = str(error)
            else:
                rule.toggle_flag = partial(self._toggled, node, flags)
                letters = flags.text if flags else ""
                rule.spec = RegexSpec(rule.pattern.text, letters, flavor="javascript")
        return self._rules[node]

    def _toggled(
        self, node: Node, flags: MappedText | None, letter: str
    ) -> list[Replacement] | None:
        if flags:
            return toggled_letter(flags, letter)
        end = self._syntax.span(operands(field(node, "arguments"))[0]).end
        return [Replacement(Span(end, end), f', "{letter}"')]

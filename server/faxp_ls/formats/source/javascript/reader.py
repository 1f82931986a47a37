"""Regex literals, `RegExp` calls, and the methods that use them."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

import tree_sitter_javascript
import tree_sitter_typescript
from tree_sitter import Language, Node, Query, QueryCursor

from faxp.errors import Span
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Malformed
from faxp_ls.document.model import Assumption, Document, OpenCounts, RuleDef, Use
from faxp_ls.document.project_settings import pattern_functions
from faxp_ls.document.rewriting import toggled_letter
from faxp_ls.document.source_map import MappedText, Replacement
from faxp_ls.document.workspace import Home, PatternFunction
from faxp_ls.formats.comments import CommentTests
from faxp_ls.formats.source.document import document_of
from faxp_ls.formats.source.javascript.escapes import Escapes
from faxp_ls.formats.source.javascript.rows import values_of
from faxp_ls.formats.source.javascript.takers import attribute_sites, configured_calls, string_site
from faxp_ls.formats.source.javascript.values import JavaScriptEvaluator
from faxp_ls.formats.source.modules import Modules
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.sites import Site, open_counts, rule_name, run_time_flaw
from faxp_ls.formats.source.syntax import Syntax, ancestors, field, operands
from faxp_ls.formats.source.tested_strings import StringNodes, TestedStrings
from faxp_ls.formats.source.values import Regex
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.spec import RegexSpec

_GRAMMARS = {
    "javascript": tree_sitter_javascript.language,
    "typescript": tree_sitter_typescript.language_typescript,
    "tsx": tree_sitter_typescript.language_tsx,
}
_OF_A_REGEX = ("test", "exec")
_OF_A_STRING = ("match", "matchAll", "search", "replace", "replaceAll", "split")
_OF_A_TEST = ("toMatch", "doesNotMatch")
_OTHER_ENGINES = ("RE2", "XRegExp")
_NAMED_BY = {
    "variable_declarator": "name",
    "assignment_expression": "left",
    "pair": "key",
    "field_definition": "property",
    "public_field_definition": "name",
}
_STRINGS = StringNodes(
    ("string", "template_string"), ("binary_expression", "parenthesized_expression"), _NAMED_BY
)
_STATICS = re.compile(r"RegExp(?:\.(?:\$|last|left|right)|\[)")
_REPEATS = re.compile(r"function|method_definition|^(?:for|for_in|while|do)_statement")


def read_javascript(lines: Lines, home: Home, grammar: str = "javascript") -> Document:
    """The patterns of a JavaScript or TypeScript file, with their tests."""

    def evaluator(syntax: Syntax, path: Path | None) -> JavaScriptEvaluator:
        return JavaScriptEvaluator(syntax, path, modules)

    language, regexes = _grammar(grammar)
    modules: Modules[JavaScriptEvaluator] = Modules(home, _parsed, evaluator)
    values = evaluator(Syntax(lines, language), home.path)
    sites = _Reader(values, regexes).sites(pattern_functions(home))
    strings = TestedStrings(
        values, _STRINGS, sites, lambda p: RegexSpec(p.text, flavor="javascript")
    )
    return document_of(values.syntax, sites, CommentTests(lines, r"//|/\*"), "//", strings, home)


def _parsed(lines: Lines, path: Path) -> Syntax:
    """An imported file's syntax, by the grammar of its suffix."""
    return Syntax(
        lines, _grammar({".ts": "typescript", ".tsx": "tsx"}.get(path.suffix, "javascript"))[0]
    )


@cache
def _grammar(name: str) -> tuple[Language, Query]:
    """A grammar, and its query for regex literals."""
    language = Language(_GRAMMARS[name]())
    return language, Query(language, "(regex) @regex")


class _Reader:
    def __init__(self, values: JavaScriptEvaluator, regexes: Query) -> None:
        self._syntax, self._values, self._regexes = values.syntax, values, regexes
        self._rules: dict[Node, RuleDef] = {}
        self._resumable: set[RuleDef] = set()  # A call may have moved their `lastIndex`.
        self._reads_statics = bool(_STATICS.search(self._syntax.text))
        self._reads_last_index = ".lastIndex" in self._syntax.text

    def sites(self, functions: Mapping[str, PatternFunction]) -> list[Site]:
        made = (Regex(node, self._values) for node in self._regex_nodes())
        sites = [Site(each.node, self._rule(each, each.node), "search") for each in made]
        uses, escapes = list(self._use_sites()), Escapes(self._values)
        for call, given, mode in configured_calls(self._values, functions):
            regex = self._values.regex(given)
            own = Site(call, self._rule(regex, given), mode) if regex else None
            uses.append(own or string_site(self._values, call, given, mode))
        used = {site.rule for site in uses}
        for node, rule, *_ in sites:
            rule.in_code.is_piece = escapes.is_piece(node, is_used=rule in used)
            rule.in_code.is_stored = rule not in used and escapes.is_stored(node)
        sites = [site if site.rule in used else self._noting_assumptions(site) for site in sites]
        return [*sites, *uses, *attribute_sites(self._values)]

    def _noting_assumptions(self, site: Site) -> Site:
        """The site of a regex that no known call matches, marked if other code may remake it."""
        holder, code = site.node.parent, site.rule.in_code
        call = holder.parent if holder and holder.type == "arguments" else None
        called = field(call, "constructor") or field(call, "function")
        if called and (name := self._syntax.written(called)) in _OTHER_ENGINES:
            code.assumption = Assumption(f"{name} is not modelled", engine=True, flags=True)
        elif code.is_piece:
            code.assumption = Assumption("this regex may become a piece of another", mode=True)
            return site._replace(is_mode_assumed=True)
        return site

    def _regex_nodes(self) -> Iterator[Node]:
        """The literals and the `RegExp` calls that make a regex."""
        calls = [
            name.parent
            for name in self._syntax.named("RegExp", "identifier")
            if name.parent
            and field(name.parent, "arguments")
            and self._values.makes_regex(name.parent)
        ]
        made = set(calls)
        # In `new RegExp(/a/, "i")` and `/a/.source` the literal is only a part.
        for node in QueryCursor(self._regexes).captures(self._syntax.root).get("regex", []):
            owner = node.parent
            name = field(owner, "property")
            if not (owner and owner.parent in made) and not (name and name.text == b"source"):
                yield node
        yield from calls

    def _use_sites(self) -> Iterator[Site]:
        """Each call of a method that matches a regex, and again for each constant string."""
        methods = "|".join((*_OF_A_REGEX, *_OF_A_STRING, *_OF_A_TEST))
        for name in self._syntax.nodes(rf"(?<=\.)(?:{methods})\s*\(", "property_identifier"):
            call = name.parent.parent if name.parent else None
            regex, subject = self._operands(name, operands(field(call, "arguments")))
            if not (call and regex and (made := self._values.regex(regex))):
                continue
            rule = self._rule(made, regex)
            yield (site := Site(call, rule, "search", use=self._use_in(call, name, made, rule)))
            # `split` looks everywhere, even with a sticky pattern.
            spec = site.rule.spec
            if not (subject and spec) or (name.text == b"split" and "y" in spec.flags):
                continue
            for value in values_of(self._values.names, subject):
                if literal := self._values.literal(value):
                    passed = self._syntax.span(value) if value == subject else None
                    yield site._replace(subject=literal, passed=passed)

    def _use_in(self, call: Node, name: Node, regex: Regex, rule: RuleDef) -> Use:
        """What a method's call does with its regex."""
        method, given = self._syntax.written(name), operands(field(call, "arguments"))
        flags = rule.spec.flags if rule.spec else ""
        is_resumed = False
        if (method in _OF_A_REGEX and "g" in flags) or (
            "y" in flags and method not in ("search", "split")
        ):
            # A loop or a function around the call, but not around the regex, may run it again.
            shared = set(ancestors(regex.node))
            repeating = (n for n in ancestors(call) if n not in shared and _REPEATS.search(n.type))
            is_resumed = (
                rule in self._resumable or regex.values is not self._values or any(repeating)
            )
            self._resumable.add(rule)
        template = (
            self._values.literal(given[1]) if method.startswith("replace") and given[1:] else None
        )
        is_plain = not (method == "split" and given[1:])
        is_condition = method in ("test", *_OF_A_TEST) or _is_a_condition(call, method)
        # The regex and its constructor also keep what a test has found.
        is_condition &= not (self._reads_statics or ("g" in flags and self._reads_last_index))
        index = field(call.parent, "index") if call == field(call.parent, "object") else None
        takes_first = method in ("match", "exec") and index is not None and index.text == b"0"
        ignores_groups = takes_first or method == "search" or (method == "match" and "g" in flags)
        return Use(method, template, is_plain, is_resumed, is_condition, ignores_groups)

    def _operands(self, name: Node, given: list[Node]) -> tuple[Node | None, Node | None]:
        """The regex and the string of a method's call."""
        owner, method = field(name.parent, "object"), self._syntax.written(name)
        if not (owner and given):
            return None, None
        if method in _OF_A_REGEX:
            return owner, given[0]
        if self._syntax.written(owner) == "assert" and given[1:]:
            return given[1], given[0]
        if method in _OF_A_TEST:  # As in `expect(text).not.toMatch(regex)`.
            expect = field(owner, "object") or owner
            return given[0], next(iter(operands(field(expect, "arguments"))), None)
        return given[0], owner

    def _rule(self, regex: Regex, use: Node) -> RuleDef:
        """A regex's rule. One from another file stands where it is first used."""
        if regex.node not in self._rules:
            node = regex.node if regex.values is self._values else use
            syntax, parent = self._syntax, node.parent
            named = (
                field(parent, _NAMED_BY[parent.type])
                if parent and parent.type in _NAMED_BY
                else None
            )
            name, span = rule_name(syntax, named or node)
            rule = self._rules[regex.node] = RuleDef(REGEX, name, syntax.span(node), span)
            rule.in_code.is_imported = regex.values is not self._values
            try:
                rule.pattern, flags = self._values.parts_of(regex, node)
            except Unknown as unknown:
                rule.flaw, rule.is_computed = run_time_flaw(syntax, unknown), True
                if regex.values is self._values:
                    rule.in_code.open_counts = self._open_counts(node)
            except Malformed as error:
                rule.flaw = str(error)
            else:
                if regex.values is self._values:
                    rule.toggle_flag = partial(self._toggled, node, flags)
                letters = flags.text if flags else ""
                rule.spec = RegexSpec(rule.pattern.text, letters, flavor="javascript")
        return self._rules[regex.node]

    def _open_counts(self, call: Node) -> OpenCounts | None:
        with suppress(Unknown, Malformed):
            pattern, flags = self._values.leaving_counts_open().pattern_and_flags(call)
            letters = flags.text if flags else ""
            return open_counts(pattern, RegexSpec(pattern.text, letters, flavor="javascript"))
        return None

    def _toggled(
        self, node: Node, flags: MappedText | None, letter: str
    ) -> list[Replacement] | None:
        """The edits that add a flag to a regex, or drop it."""
        if flags:
            return toggled_letter(flags, letter)
        end = self._syntax.span(operands(field(node, "arguments"))[0]).end
        return [Replacement(Span(end, end), f', "{letter}"')]


def _is_a_condition(call: Node, method: str) -> bool:
    """Whether a call's match is only tested: negated, or all that an `if` asks."""
    holder = call.parent
    if holder is None or method not in ("match", "exec"):
        return False
    if holder.type == "parenthesized_expression":
        return holder == field(holder.parent, "condition")
    return holder.type == "unary_expression" or call == field(holder, "condition")

"""The patterns of a file in any host language, with their tests."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module

from tree_sitter import Node

from faxp_ls.document.engine_versions import oldest_declared
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Assumption, Document, RuleDef, Use
from faxp_ls.document.project_settings import pattern_functions
from faxp_ls.document.source_map import MappedText
from faxp_ls.document.workspace import Home
from faxp_ls.formats.comments import CommentTests
from faxp_ls.formats.source.document import document_of
from faxp_ls.formats.source.hosts.calls import Argument, Call, Taker, dotted
from faxp_ls.formats.source.hosts.host import Host, NotModelled
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.sites import Site, open_counts, rule_name, run_time_flaw
from faxp_ls.formats.source.syntax import ancestors, field
from faxp_ls.formats.source.tested_strings import StringNodes, TestedStrings
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.releases import in_version
from faxp_ls.kinds.regex.spec import RegexSpec

_Reading = Callable[[], tuple[MappedText, RegexSpec]]
_JOINERS = ("binary_expression", "binary", "parenthesized_expression", "concatenation")
_NAMERS = re.compile(
    r"declarator|assignment|_spec$|_item$|_element$|^(?:let|short_var|property)_decl"
)


def host_named(language: str) -> type[Host]:
    """The host in the module of this name. Its grammar is loaded with it."""
    module = import_module(f"{__package__}.{language}")
    return next(each for each in Host.__subclasses__() if each.__module__ == module.__name__)


def read_host(language: type[Host], lines: Lines, home: Home) -> Document:
    configured = {
        dotted(name): Taker(Argument(*((at, "") if isinstance(at, int) else (None, at))), mode)
        for name, (mode, at) in pattern_functions(home).items()
    }
    comments = CommentTests(lines, language.comment_markers)
    signs = [language.sign, *(re.escape(name.rpartition(".")[2]) for name in configured)]
    if not (re.search("|".join(signs), lines.text) or comments.has_tests):
        return Document([], is_guest=True, is_quiet=True)
    host = language(lines, configured)
    host.oldest_version = oldest_declared(home, language.__name__.lower())
    sites = _Reader(host).sites()

    def spec_of(pattern: MappedText) -> RegexSpec:
        return in_version(RegexSpec(pattern.text, flavor=host.flavor), host.oldest_version)

    types = StringNodes(host.literals, _JOINERS, {}, need_metacharacters=True)
    strings = TestedStrings(host, types, sites, spec_of)
    document = document_of(host.syntax, sites, comments, host.comment, strings, home)
    # With no pattern, a comment that reads like a test is about something else.
    return document if document.rules else replace(document, diagnostics=[])


class _Reader:
    def __init__(self, host: Host) -> None:
        self._host, self._syntax = host, host.syntax
        self._compiled: dict[Node, Site] = {}

    def sites(self) -> list[Site]:
        host, sites = self._host, list[Site]()
        for node in host.regexes:
            rule = self._rule(node, partial(host.spec, None, Taker(), node))
            self._compiled[node] = Site(node, rule, "search", is_use=False)
        takers = [(call, taker) for call in host.calls.values() if (taker := host.taker(call))]
        for call, taker in sorted(takers, key=lambda each: not each[1].compiles):
            sites += self._taker_sites(call, taker)
        for call in host.calls.values():
            if (method := host.methods.get(call.name)) and (made := self._site_of(call.receiver)):
                sites += self._uses(call, method, made.rule)
        for node, read in host.other_patterns():
            rule = self._rule(node, read)
            mode = rule.spec.mode if isinstance(rule.spec, RegexSpec) else "search"
            sites.append(Site(node, rule, mode))
        return [*self._with_their_modes(sites), *sites]

    def _with_their_modes(self, uses: list[Site]) -> Iterator[Site]:
        """The sites that compile a pattern, each in the mode of its uses if they agree."""
        modes: dict[RuleDef, set[str]] = {}
        for use in uses:
            modes.setdefault(use.rule, set()).add(use.mode)
        for node, site in self._compiled.items():
            used, rule = modes.get(site.rule, set()), site.rule
            rule.in_code.is_piece = self._host.is_piece(node) or (
                self._host.needs_a_use and not used
            )
            rule.in_code.lacks_a_mode = self._host.needs_a_use and not used
            if len(used) == 1 and isinstance(rule.spec, RegexSpec):
                rule.spec = replace(rule.spec, mode=min(used))
            yield site._replace(mode=min(used)) if len(used) == 1 else site

    def _site_of(self, expression: Node | None) -> Site | None:
        """The site that compiles the pattern which an expression stands for."""
        regex = self._host.regex(expression)
        return self._compiled.get(regex.node) if regex else None

    def _taker_sites(self, call: Call, taker: Taker) -> Iterator[Site]:
        given = self._host.patterns_in(call, taker)
        for each in given:
            if made := self._site_of(each):
                yield from () if taker.compiles else self._uses(call, taker, made.rule)
                continue
            node = each if given[1:] else call.node
            rule = self._rule(node, partial(self._host.spec, call, taker, each), each)
            rule.in_code.may_fail = self._host.may_be_another_function(call)
            rule.in_code.has_timeout = self._host.has_timeout(call, taker)
            if library := self._host.other_library(call):
                rule.in_code.assumption = Assumption(f"{library} is not modelled", engine=True)
                rule.in_code.may_fail = True  # It may accept syntax that the flavor does not.
            if rule.is_computed:
                with suppress(Unknown, NotModelled):
                    leaving_open = self._host.leaving_counts_open()
                    rule.in_code.open_counts = open_counts(*leaving_open.spec(call, taker, each))
            if taker.compiles:
                self._compiled[node] = Site(node, rule, taker.mode, is_use=False)
            else:
                yield from self._uses(call._replace(node=node), taker, rule)

    def _uses(self, call: Call, taker: Taker, rule: RuleDef) -> Iterator[Site]:
        """The site of a call that matches a pattern, and that again for a constant string."""
        use = Use(taker.action, is_condition=taker.action == "test")
        yield (site := Site(call.node, rule, taker.mode, use=use))
        # As in `pattern.matcher("text").find()`.
        inner = self._host.calls.get(call.receiver) if call.receiver else None
        is_passed = inner and inner.name in self._host.passing_calls and not call.arguments
        string = (inner if inner and is_passed else call).argument(taker.string)
        if string and rule.spec and (literal := self._host.literal(string)):
            yield site._replace(subject=literal, passed=self._syntax.span(string))

    def _rule(self, node: Node, read: _Reading, pattern: Node | None = None) -> RuleDef:
        name, span = rule_name(self._syntax, _name_of(node) or pattern or node)
        rule = RuleDef(REGEX, name, self._syntax.span(node), span)
        rule.in_code.oldest_version = self._host.oldest_version
        try:
            rule.pattern, spec = read()
            rule.spec = in_version(spec, self._host.oldest_version)
        except Unknown as unknown:
            why = "faxp does not work out"
            rule.flaw, rule.is_computed = run_time_flaw(self._syntax, unknown, why), True
        except NotModelled as error:
            rule.flaw, rule.is_computed = str(error), True
        return rule


def _name_of(node: Node) -> Node | None:
    """The name that the statement around a node declares or assigns."""
    for holder in ancestors(node):
        if _NAMERS.search(holder.type) and holder.type not in (
            "function_item",
            "mod_item",
            "impl_item",
        ):
            return field(holder, "name") or field(holder, "left") or field(holder, "pattern")
        if holder.type.endswith("statement"):
            break
    return None

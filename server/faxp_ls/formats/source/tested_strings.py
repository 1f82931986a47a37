"""A string that a test comment makes a pattern, whatever else it is."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from tree_sitter import Node

from faxp.errors import Span
from faxp.memo import cached_property
from faxp_ls.document.model import Assumption, RuleDef
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.sites import Site, rule_name, run_time_flaw
from faxp_ls.formats.source.syntax import ancestors, field
from faxp_ls.formats.source.values import Evaluator
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.spec import RegexSpec

_LONGEST_LINE = 5000
_METACHARACTER = re.compile(r"[\\\[(^$*+?|]")
_LAST_CODE = re.compile(r"[^\s,;](?=[\s,;]*\Z)")


class StringNodes(NamedTuple):
    """A grammar's types of node: strings, what joins them, and what names one by which field."""

    literals: tuple[str, ...]
    joiners: tuple[str, ...]
    namers: Mapping[str, str]
    need_metacharacters: bool = False  # Else a test makes a pattern of any string.


class TestedStrings:
    """Finds the string that a test comment stands below, and makes a rule of it."""

    def __init__(
        self,
        values: Evaluator,
        types: StringNodes,
        sites: Sequence[Site],
        spec_of: Callable[[MappedText], RegexSpec],
        adopt: Callable[[RuleDef], None] = lambda _: None,
    ) -> None:
        """`adopt` may tell more about a string that none of the sites takes."""
        self._values, self._syntax, self._types = values, values.syntax, types
        self._sites, self._spec_of, self._adopt = sites, spec_of, adopt
        self._found: dict[Node, Site] = {}

    def on(self, line: int) -> list[Site]:
        """The strings that end on a line. Of several, those that look most like patterns."""
        nodes = self._ending_on(line)
        if self._types.need_metacharacters:
            nodes = list(filter(self._has_metacharacters, nodes))
        for is_likely in (self._has_metacharacters, self._is_raw, self._is_no_key):
            nodes = list(filter(is_likely, nodes)) or nodes
        for node in nodes:
            if node not in self._found:
                self._found[node] = self._site_of(node)
        return [self._found[node] for node in nodes]

    @property
    def sites(self) -> list[Site]:
        return list(self._found.values())

    def _ending_on(self, line: int) -> list[Node]:
        """The whole string expressions that end on a line."""
        syntax, (start, end) = self._syntax, self._syntax.lines[line]
        if line < 0 or end - start > _LONGEST_LINE:
            return []
        quotes = (start + each.start() for each in re.finditer("[\"'`]", syntax.text[start:end]))
        inner = (node for at in quotes if (node := syntax.at(at)))
        strings = (
            next((n for n in (node, node.parent) if n and n.type in self._types.literals), None)
            for node in inner
        )
        found = dict.fromkeys(self._whole(node) for node in strings if node)
        if not found and (last := self._last_value(Span(start, end))):
            return [last]
        # A piece that ends here is meant only if the whole does not go on.
        return [node for node in found if syntax.span(node).end <= end] or list(found)

    def _last_value(self, line: Span) -> Node | None:
        """A constant string that ends with the line's last bracket or name."""
        code = _LAST_CODE.search(self._syntax.text, *line)
        node = self._syntax.at(code.start()) if code else None
        if node and node.type == "comment" and node.prev_sibling:
            node = self._syntax.at(self._syntax.span(node.prev_sibling).end - 1)
        node = node.parent if node and node.type.startswith("argument") else node
        with suppress(Unknown):
            if node and self._values.typed(whole := self._whole(node), MappedText):
                return whole
        return None

    def _whole(self, node: Node) -> Node:
        """The longest string expression that a node is a piece of."""
        for holder in ancestors(node):
            if holder.type in self._types.joiners:
                node = holder
            elif (
                holder.type.endswith(("statement", "declaration"))
                or holder.type in self._types.namers
            ):
                break
            elif "call" in holder.type and self._builds_a_string(holder):
                node = holder
        return node

    def _builds_a_string(self, call: Node) -> bool:
        """Whether a call is a `join`, a `format` or `String.raw`."""
        called = field(call, "function")
        return bool(
            called and self._syntax.written(called).endswith((".join", ".format", "String.raw"))
        )

    def _has_metacharacters(self, node: Node) -> bool:
        return bool(_METACHARACTER.search(self._syntax.written(node)))

    def _is_raw(self, node: Node) -> bool:
        return self._syntax.written(node).lstrip("bfBF").startswith(("r", "R", "String.raw"))

    def _is_no_key(self, node: Node) -> bool:
        return node != field(node.parent, "key")

    def _site_of(self, node: Node) -> Site:
        """A string's site, with the flags and the mode of its uses in the file."""
        syntax, holder = self._syntax, node.parent
        named = (
            field(holder, self._types.namers.get(holder.type, "name")) if holder else None
        ) or node
        name, span = rule_name(syntax, named)
        rule = RuleDef(REGEX, name, syntax.span(node), span)
        try:
            rule.pattern = self._values.typed(node, MappedText)
        except Unknown as unknown:
            rule.flaw, rule.is_computed = run_time_flaw(syntax, unknown), True
            return Site(node, rule, "search")
        # Where the file uses this very string, its flags and its mode hold for the tests.
        segments = rule.pattern.segments
        holders = self._sites_by_segment.get(segments[0].span, []) if segments else []
        uses = [s for s in holders if _is_made_of(s.rule.pattern, rule.pattern)]
        if not uses:
            return self._assumed_site(node, rule, self._spec_of(rule.pattern), holders)
        rule.pattern = uses[0].rule.pattern or rule.pattern
        rule.in_code.has_timeout = all(s.rule.in_code.has_timeout for s in uses)
        rule.in_code.assumption = uses[0].rule.in_code.assumption
        specs = {
            replace(s.rule.spec, mode="search") for s in uses if isinstance(s.rule.spec, RegexSpec)
        }
        modes = {s.mode for s in uses if s.is_use}
        if len(specs) > 1:
            rule.flaw, rule.is_computed = "the file uses this pattern with different flags", True
        else:
            rule.spec = specs.pop() if specs else self._spec_of(rule.pattern)
        if len({s.rule for s in uses}) == 1:
            rule.toggle_flag = uses[0].rule.toggle_flag
        calls = {s.call for s in uses if s.is_use}
        call = calls.pop() if len(calls) == 1 else None
        if len(modes) == 1:
            return Site(node, rule, modes.pop(), call=call)
        if modes and "search" not in modes:
            known = rule.in_code.assumption or Assumption("the file uses this in several modes")
            rule.in_code.assumption = known._replace(mode=True)
        is_assumed = bool(rule.in_code.assumption and rule.in_code.assumption.mode)
        return Site(node, rule, "search", call=call, is_mode_assumed=is_assumed)

    def _assumed_site(
        self, node: Node, rule: RuleDef, spec: RegexSpec, holders: list[Site]
    ) -> Site:
        """The site of a string that no known call takes whole. `holders` take it as a piece."""
        reason = "no call that faxp knows takes this string"
        if holders:
            line = self._syntax.lines.locate(holders[0].rule.span.start)[0] + 1
            reason = f"this string is only a piece of the pattern on line {line}"
        rule.spec, rule.in_code.is_piece = spec, True
        rule.in_code.assumption = Assumption(reason, engine=True, flags=True, mode=True)
        self._adopt(rule)
        mode = rule.spec.mode if isinstance(rule.spec, RegexSpec) else spec.mode
        return Site(node, rule, mode, is_mode_assumed=True)

    @cached_property
    def _sites_by_segment(self) -> dict[Span, list[Site]]:
        """The sites whose pattern has the literal at each place."""
        found: dict[Span, list[Site]] = {}
        for site in self._sites:
            segments = site.rule.pattern.segments if site.rule.pattern else ()
            for span in {each.span for each in segments}:
                found.setdefault(span, []).append(site)
        return found


def _is_made_of(pattern: MappedText | None, string: MappedText) -> bool:
    """Whether a pattern is a string, or the string without its delimiters."""
    if pattern is None or not pattern.delimiter:
        return pattern == string
    return {each.span for each in pattern.segments} == {each.span for each in string.segments}

"""Where a JavaScript regex goes besides its own methods: into other patterns, or into tables."""

from collections.abc import Iterator

from tree_sitter import Node

from faxp.memo import cached_property
from faxp_ls.formats.source.javascript.values import JavaScriptEvaluator
from faxp_ls.formats.source.syntax import field, operands

# These take a regex as it is: those of strings, of test libraries and of validators.
_KNOWN_METHODS = {
    *("match", "matchAll", "search", "replace", "replaceAll", "split"),
    *("toMatch", "doesNotMatch", "toThrow", "toThrowError", "throws", "rejects"),
    *("regex", "matches", "pattern"),
}
_PASSING = ("parenthesized_expression", "ternary_expression", "as_expression", "spread_element")
_TABLES = ("array", "object", "pair")


class Escapes:
    """Tells of each regex of a file whether code that we cannot follow gets hold of it."""

    def __init__(self, values: JavaScriptEvaluator) -> None:
        self._values, self._syntax = values, values.syntax

    def is_piece(self, regex: Node, *, is_used: bool) -> bool:
        """Whether a regex may become part of another, or be compiled again with other flags."""
        read, reads_others = self._sources
        if regex in read or (reads_others and not is_used):
            return True
        mentions = list(self._mentions(regex))
        # The members of an array are often joined, in a row or as branches.
        is_listed = any(each.parent and each.parent.type == "array" for each in mentions)
        return (is_listed and not is_used) or any(map(self._is_handed_over, mentions))

    def is_stored(self, regex: Node) -> bool:
        """Whether a regex is a member of an array or an object."""
        return any(each.parent and each.parent.type in _TABLES for each in self._mentions(regex))

    @cached_property
    def _sources(self) -> tuple[set[Node], bool]:
        """The regexes whose `source` is read, and whether an unknown one's is compiled too."""
        read, has_unknown = set(), False
        for name in self._syntax.named("source", "property_identifier"):
            if owner := field(name.parent, "object"):
                if regex := self._values.regex(owner):
                    read.add(regex.node)
                else:
                    has_unknown = True
        return read, has_unknown and "RegExp" in self._syntax.text

    def _mentions(self, regex: Node) -> Iterator[Node]:
        """A regex's own node, and each use of the name that it is given."""
        yield regex
        holder = regex.parent
        name = field(holder, "name") if holder and holder.type == "variable_declarator" else None
        if name is None or name.type != "identifier":
            return
        types = ("identifier", "shorthand_property_identifier")
        for use in self._syntax.named(self._syntax.written(name), *types):
            if use != name and (found := self._values.regex(use)) and found.node == regex:
                yield use

    def _is_handed_over(self, node: Node) -> bool:
        """Whether a value goes into a string, or to a function that is not known."""
        is_direct = True
        while (holder := node.parent) and holder.type in (*_PASSING, *_TABLES):
            is_direct &= holder.type not in _TABLES
            node = holder
        if holder is None:
            return False
        if holder.type == "binary_expression":
            return is_direct and (field(holder, "operator") or holder).type == "+"
        if holder.type != "arguments":
            return holder.type == "template_substitution"
        method = field(field(holder.parent, "function"), "property")
        is_known = method and self._syntax.written(method) in _KNOWN_METHODS
        return not (is_known and is_direct and node in operands(holder)[:2])

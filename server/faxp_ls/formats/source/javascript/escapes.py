"""Where a JavaScript regex goes besides its own methods: into other patterns, or into tables."""

from collections.abc import Iterable, Iterator

from tree_sitter import Node

from faxp.memo import cached_property
from faxp_ls.formats.source.javascript.values import JavaScriptEvaluator
from faxp_ls.formats.source.pieces import Holder, Member, Pieces
from faxp_ls.formats.source.syntax import ancestors, field, operands

# These take a regex as it is: those of strings, of test libraries and of validators.
_KNOWN_METHODS = {
    *("match", "matchAll", "search", "replace", "replaceAll", "split"),
    *("toMatch", "doesNotMatch", "toThrow", "toThrowError", "throws", "rejects"),
    *("regex", "matches", "pattern"),
}
_TABLES = ("array", "object", "pair")
_PASSING = (
    *("parenthesized_expression", "ternary_expression", "spread_element", "array", "object"),
    *("as_expression", "satisfies_expression", "non_null_expression"),
)
# Each with the fields of what is given a value, and of that value.
_BINDING = {
    "variable_declarator": ("name", "value"),
    "assignment_expression": ("left", "right"),
    "field_definition": ("property", "value"),
    "public_field_definition": ("name", "value"),
    "for_in_statement": ("left", "right"),
    "pair": ("key", "value"),
}


class Escapes(Pieces):
    """Tells of each regex of a file whether code that we cannot follow gets hold of it."""

    def __init__(self, values: JavaScriptEvaluator) -> None:
        super().__init__(values.names)
        self._values = values

    def is_piece(self, regex: Node, *, is_used: bool) -> bool:
        """Whether a regex may become part of another, or be compiled again with other flags."""
        # The members of an array are often joined, in a row or as branches.
        may_be_joined = not is_used and (self._compiles_others or self._is_in(regex, "array"))
        return may_be_joined or self.escapes(regex)

    def is_stored(self, regex: Node) -> bool:
        """Whether a regex is a member of an array or an object."""
        return self._is_in(regex, *_TABLES)

    def identifiers(self, name: str) -> Iterator[Node]:
        return self.syntax.named(name, "identifier", "shorthand_property_identifier")

    def members(self, name: str) -> Iterator[Node]:
        owners = (each.parent for each in self.syntax.named(name, "property_identifier"))
        return (each for each in owners if each and each.type == "member_expression")

    def onward(self, value: Node) -> Iterable[Holder] | None:
        if not (holder := value.parent):
            return ()
        match holder.type:
            case kind if kind in _PASSING:
                return [holder]
            case kind if kind in _BINDING and value == field(holder, _BINDING[kind][1]):
                bound = self._bound(field(holder, _BINDING[kind][0]))
                return [*(bound or ()), holder] if kind == "pair" else bound
            case "binary_expression":
                operator = (field(holder, "operator") or holder).type
                return None if operator == "+" else [holder] if operator in ("||", "??") else ()
            case "subscript_expression" if value == field(holder, "object"):
                return [holder]
            case "member_expression":
                read = self.syntax.written(field(holder, "property") or holder)
                return None if read in ("source", "toString", "join") else ()
            case "return_statement" | "arrow_function":
                return self._calls_of(value)
            case "arguments":
                method = field(field(holder.parent, "function"), "property")
                is_known = method and self.syntax.written(method) in _KNOWN_METHODS
                is_direct = value.type not in _TABLES and value in operands(holder)[:2]
                return () if is_known and is_direct else None
        return None if holder.type == "template_substitution" else ()

    @cached_property
    def _compiles_others(self) -> bool:
        """Whether the file compiles the `source` of a regex that is not known."""
        owners = (field(each, "object") for each in self.members("source"))
        has_unknown = any(owner and not self._values.regex(owner) for owner in owners)
        return has_unknown and "RegExp" in self.syntax.text

    def _bound(self, target: Node | None) -> list[Holder] | None:
        """What a declaration or an assignment gives its value to; None if it reads `source`."""
        if target is None:
            return []
        if target.type == "identifier":
            return [self.variable(target)]
        if target.type == "object_pattern":
            return None if "source" in self.syntax.written(target) else []
        return [Member(self.syntax.written(field(target, "property") or target).strip("\"'"))]

    def _calls_of(self, returned: Node) -> list[Holder]:
        """The calls of the named function that returns a value."""
        function = next((each for each in ancestors(returned) if "function" in each.type), None)
        name = function and (field(function, "name") or field(function.parent, "name"))
        uses = self.uses(self.variable(name)) if name and name.type == "identifier" else []
        return [use.parent for use in uses if use.parent and use == field(use.parent, "function")]

    def _is_in(self, regex: Node, *tables: str) -> bool:
        """Whether a regex, or the variable that it is given to, stands in such a table."""
        name = field(regex.parent, "name")
        uses = self.uses(self.variable(name)) if name and name.type == "identifier" else []
        return any(each.parent and each.parent.type in tables for each in (regex, *uses))

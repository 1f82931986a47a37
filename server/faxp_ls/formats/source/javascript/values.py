"""JavaScript's constant expressions: strings, numbers and regexes."""

import re
from pathlib import Path
from typing import cast

from tree_sitter import Node

from faxp.memo import cached_property
from faxp_ls.document.literals import Malformed
from faxp_ls.document.source_map import VERBATIM, MappedText
from faxp_ls.formats.source.javascript.members import (
    exported,
    files_of,
    indirect_stores,
    member_of,
    own_class,
)
from faxp_ls.formats.source.javascript.names import IN, JavaScriptNames
from faxp_ls.formats.source.javascript.strings import JAVASCRIPT_STRINGS, RAW, REGEX_LITERALS
from faxp_ls.formats.source.modules import Modules
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.syntax import Syntax, field, operands
from faxp_ls.formats.source.values import Definition, Evaluator, Items, Regex

# Where an array may stand, and what may be asked of it, without being changed.
_READING = ("for_in_statement", "spread_element", "export_specifier", "import_specifier")
_READERS = (
    "join",
    "length",
    "map",
    "filter",
    "includes",
    "indexOf",
    "some",
    "every",
    "forEach",
    "slice",
    "concat",
)
_TRANSPARENT = (
    "parenthesized_expression",
    "as_expression",
    "satisfies_expression",
    "non_null_expression",
)


class JavaScriptEvaluator(Evaluator):
    has_utf16_strings = True

    def __init__(
        self, syntax: Syntax, path: Path | None, modules: "Modules[JavaScriptEvaluator]"
    ) -> None:
        super().__init__(JavaScriptNames(syntax))
        self._path, self._modules = path, modules

    def compute(self, node: Node) -> object:
        written = self.syntax.written(node) if node.type in ("number", "call_expression") else ""
        match node.type:
            case "string" | "template_string":
                return self._string_value(node, node)
            case "number":
                return int(written) if re.fullmatch(r"0|[1-9]\d{0,8}", written) else None
            case "identifier" | "shorthand_property_identifier":
                return self._name_value(node)
            case "regex":
                return Regex(node, self)
            case "array" if node.child_count <= 2 * len(node.named_children) + 2:  # No holes.
                return Items(tuple(operands(node)), self)
            case "this":
                return (owner := own_class(node)) and Definition(owner, self)
            case "object" | "class_declaration" | "class":
                return Definition(node, self)
            case "binary_expression" if (
                operator := field(node, "operator")
            ) and operator.type == "+":
                first, *others = self.terms(node)
                return self.joined(
                    [self.typed(first, MappedText), *map(self.as_text, others)], node
                )
            case "member_expression" if self._property_name(node) == "source":
                regex = self.typed(operands(node)[0], Regex)
                return self.parts_of(regex, node)[0] if regex.node.type == "regex" else None
            case "member_expression":
                return self.member(node)
            case "call_expression" if written.startswith(RAW) and len(operands(node)) == 2:
                template = operands(node)[1]
                is_raw = (
                    self.syntax.span(template).start == self.syntax.span(node).start + len(RAW) - 1
                )
                return self._string_value(node, template) if is_raw else None
            case "new_expression" | "call_expression":
                return Regex(node, self) if self.makes_regex(node) else self._join_value(node)
            case _:
                return self.value(operands(node)[0]) if node.type in _TRANSPARENT else None

    def makes_regex(self, call: Node) -> bool:
        """Whether a call is of the global `RegExp`."""
        maker = field(call, "constructor") or field(call, "function")
        try:
            return bool(
                maker and self.syntax.written(maker) == "RegExp" and not self.names.resolve(maker)
            )
        except Unknown:
            return False

    def parts_of(self, regex: Regex, use: Node) -> tuple[MappedText, MappedText | None]:
        """The pattern and the flags of a regex that may be another file's."""
        if regex.values is self:
            return self.pattern_and_flags(regex.node)
        try:
            pattern, flags = cast("JavaScriptEvaluator", regex.values).pattern_and_flags(regex.node)
        except (Unknown, Malformed):
            raise Unknown(use) from None
        return self.computed(pattern.text, use), flags and self.computed(flags.text, use)

    def _name_value(self, node: Node) -> object:
        found = self.of_name(node)
        if isinstance(found, Items) and not self.is_left_alone(self.syntax.written(node)):
            return None
        return self._imported(found, node) if isinstance(found, str) and IN in found else found

    def is_left_alone(self, name: str) -> bool:
        """Whether nothing in the file can change an array that has this name."""
        for use in self.syntax.named(name, "identifier"):
            holder = use.parent or use
            is_declared = holder.type == "variable_declarator" and use == field(holder, "name")
            if not (
                is_declared or holder.type in _READING or self._property_name(holder) in _READERS
            ):
                return False
        return True

    def _imported(self, dotted: str, use: Node) -> object:
        """The value of a name that another file of the workspace exports."""
        module, _, name = dotted.partition(IN)
        path = self._modules.first(files_of(module, self._path)) if self._path else None
        values = self._modules.having(path, name) if path else None
        bound = exported(values.names, name) if values else None
        if not (values and isinstance(bound, Node)):
            return None
        found = self.borrowed(values, bound, use)
        return None if isinstance(found, Items) and not values.is_left_alone(name) else found

    def member(self, node: Node) -> object:
        """The value of `a.b`, where `a` is a module, a class or an object literal."""
        name = self._property_name(node) or ""
        match self.value(operands(node)[0]):
            case str(module):
                return self._imported(f"{module}{IN}{name}", node)
            case Definition(owner, values) if member := member_of(values.syntax, owner, name):
                files = {self, cast("JavaScriptEvaluator", values)}
                if any(each.may_change(owner, name) for each in files):
                    return None
                found = self.borrowed(values, member, node)
                return None if isinstance(found, Items) else found
        return None

    def may_change(self, owner: Node, name: str) -> bool:
        """Whether the file may set an object's member by other means than `object.name =`."""
        for target, keys in self._indirect_stores:
            if keys is not None and name not in keys:
                continue
            try:
                changed = self.value(target)
            except Unknown:  # It may be any object, which matters if it gets this very key.
                if keys is not None:
                    return True
            else:
                if isinstance(changed, Definition) and changed.node == owner:
                    return True
        return False

    @cached_property
    def _indirect_stores(self) -> list[tuple[Node, set[str] | None]]:
        return list(indirect_stores(self.syntax))

    def pattern_and_flags(self, regex: Node) -> tuple[MappedText, MappedText | None]:
        """The pattern and the flags of a literal or a `RegExp` call."""
        flags: MappedText | None = None
        if self.syntax.is_damaged(regex):
            raise Unknown(regex)
        while regex.type != "regex":
            given = operands(field(regex, "arguments"))
            if flags is None and len(given) > 1:
                flags = self.typed(given[1], MappedText)
            if not given or not (inner := self.regex(given[0])):
                return self.typed(given[0] if given else regex, MappedText), flags
            if inner.values is not self:
                pattern, own = self.parts_of(inner, given[0])
                return pattern, flags or own
            if inner.node.start_byte >= regex.start_byte and inner.node.end_byte >= regex.end_byte:
                raise Unknown(given[0])  # It is made later, or out of itself.
            regex = inner.node
        body, end = self.syntax.span(field(regex, "pattern") or regex), self.syntax.span(regex).end
        pattern = MappedText.of(REGEX_LITERALS.read(self.syntax.text, *body))
        return pattern, flags or MappedText.of(VERBATIM.read(self.syntax.text, body.end + 1, end))

    def _string_value(self, node: Node, template: Node) -> MappedText | None:
        span = self.syntax.span(node)
        literal = JAVASCRIPT_STRINGS.read(self.syntax.text, *span)
        if literal.span != span:
            return None
        return self.interpolated(MappedText.of(literal), _fields(template), node)

    def _join_value(self, call: Node) -> MappedText | None:
        """The string that an array's `join` gives."""
        method, given = field(call, "function"), operands(field(call, "arguments"))
        listed = field(method, "object")
        if not (listed and self._property_name(method) == "join" and given):
            return None
        separator, items = self.typed(given[0], MappedText), self.typed(listed, Items)
        members = (
            map(self.as_text, items.nodes) if items.values is self else self.texts(items, call)
        )
        pieces = [piece for member in members for piece in (separator, member)]
        return self.joined([separator.cut(0, 0), *pieces[1:]], call)

    def _property_name(self, member: Node | None) -> str | None:
        name = field(member, "property")
        return self.syntax.written(name) if name else None


def _fields(template: Node) -> list[Node]:
    return [child for child in template.children if child.type == "template_substitution"]

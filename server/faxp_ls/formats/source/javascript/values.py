"""JavaScript's constant expressions: strings, numbers and regexes."""

import re

from tree_sitter import Node

from faxp_ls.document.literals import Literal
from faxp_ls.document.source_map import VERBATIM, MappedText
from faxp_ls.formats.source.javascript.names import JavaScriptNames
from faxp_ls.formats.source.javascript.strings import JAVASCRIPT_STRINGS, RAW, REGEX_LITERALS
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.syntax import Syntax, field, operands
from faxp_ls.formats.source.values import Evaluator, Regex

_TRANSPARENT = (
    "parenthesized_expression",
    "as_expression",
    "satisfies_expression",
    "non_null_expression",
)


class JavaScriptEvaluator(Evaluator):
    def __init__(self, syntax: Syntax) -> None:
        super().__init__(JavaScriptNames(syntax))

    def compute(self, node: Node) -> object:
        written = self.syntax.written(node) if node.type in ("number", "call_expression") else ""
        match node.type:
            case "string" | "template_string":
                return self._string(node, node)
            case "number":
                return int(written) if re.fullmatch(r"0|[1-9]\d{0,8}", written) else None
            case "identifier":
                return self.of_name(node)
            case "regex":
                return Regex(node)
            case "binary_expression" if (
                operator := field(node, "operator")
            ) and operator.type == "+":
                first, *others = self.terms(node)
                return self.joined(
                    [self.typed(first, MappedText), *map(self.as_text, others)], node
                )
            case "member_expression" if self._property(node) == "source":
                regex = self.typed(operands(node)[0], Regex).node
                return self.pattern_and_flags(regex)[0] if regex.type == "regex" else None
            case "call_expression" if written.startswith(RAW) and len(operands(node)) == 2:
                template = operands(node)[1]
                is_raw = (
                    self.syntax.span(template).start == self.syntax.span(node).start + len(RAW) - 1
                )
                return self._string(node, template) if is_raw else None
            case "new_expression" | "call_expression":
                return Regex(node) if self.makes_regex(node) else self._join(node)
            case _:
                return self.value(operands(node)[0]) if node.type in _TRANSPARENT else None

    def makes_regex(self, call: Node) -> bool:
        maker = field(call, "constructor") or field(call, "function")
        try:
            return bool(
                maker and self.syntax.written(maker) == "RegExp" and not self.names.resolve(maker)
            )
        except Unknown:
            return False

    def pattern_and_flags(self, regex: Node) -> tuple[MappedText, MappedText | None]:
        flags: MappedText | None = None
        if self.syntax.is_damaged(regex):
            raise Unknown(regex)
        while regex.type != "regex":
            given = operands(field(regex, "arguments"))
            if flags is None and len(given) > 1:
                flags = self.typed(given[1], MappedText)
            if not given or not (inner := self.regex(given[0])):
                return self.typed(given[0] if given else regex, MappedText), flags
            if inner.node.start_byte >= regex.start_byte and inner.node.end_byte >= regex.end_byte:
                raise Unknown(given[0])  # It is made later, or out of itself.
            regex = inner.node
        body, end = self.syntax.span(field(regex, "pattern") or regex), self.syntax.span(regex).end
        pattern = MappedText.of(REGEX_LITERALS.read(self.syntax.text, *body))
        return pattern, flags or MappedText.of(VERBATIM.read(self.syntax.text, body.end + 1, end))

    def literal(self, node: Node | None) -> Literal | None:
        """The node as a literal, if it is one with no substitutions."""
        if node is None or node.type not in ("string", "template_string") or _fields(node):
            return None
        try:
            return self.typed(node, MappedText).segments[0].literal
        except Unknown:
            return None

    def _string(self, node: Node, template: Node) -> MappedText | None:
        span = self.syntax.span(node)
        literal = JAVASCRIPT_STRINGS.read(self.syntax.text, *span)
        if literal.span != span:
            return None
        return self.interpolated(MappedText.of(literal), _fields(template), node)

    def _join(self, call: Node) -> MappedText | None:
        method, given = field(call, "function"), operands(field(call, "arguments"))
        listed = field(method, "object")
        if not (listed and listed.type == "array" and self._property(method) == "join" and given):
            return None
        if listed.child_count > 2 * len(listed.named_children) + 2:
            return None  # It has holes.
        separator = self.typed(given[0], MappedText)
        pieces = [
            piece for member in operands(listed) for piece in (separator, self.as_text(member))
        ]
        return self.joined([separator.cut(0, 0), *pieces[1:]], call)

    def _property(self, member: Node | None) -> str | None:
        name = field(member, "property")
        return self.syntax.written(name) if name else None


def _fields(template: Node) -> list[Node]:
    return [child for child in template.children if child.type == "template_substitution"]

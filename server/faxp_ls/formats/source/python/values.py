"""Python's constant expressions: strings, numbers, tuples, and the names in `re`."""

import re
from functools import reduce
from operator import add, or_

from tree_sitter import Node

from faxp_ls.document.literals import Literal
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.python.names import PythonNames
from faxp_ls.formats.source.python.strings import PYTHON_STRINGS
from faxp_ls.formats.source.syntax import Syntax, field, operands
from faxp_ls.formats.source.values import Evaluator, Regex

_PERCENT = re.compile(r"%(?:(?P<literal>%)|(?P<key>)[sd]|)")
_BRACES = re.compile(r"(?P<literal>\{\{|\}\})|\{(?P<key>\w*)\}|[{}]")
_STAR_IMPORT = re.compile(r"^from\s+re\s+import\s+\*", re.MULTILINE)


class PythonEvaluator(Evaluator):
    """Evaluates Python's constants. Something imported comes out as its dotted name."""

    def __init__(self, syntax: Syntax) -> None:
        super().__init__(PythonNames(syntax))
        self._imports_all = bool(_STAR_IMPORT.search(syntax.text))

    def compute(self, node: Node) -> object:
        match node.type:
            case "string":
                return self._string(node)
            case "concatenated_string":
                return self.joined([self.typed(part, MappedText) for part in operands(node)], node)
            case "integer":
                written = self.syntax.written(node)
                return (
                    int(written, 0)
                    if re.fullmatch(r"0|[1-9]\d{0,8}|0x[\da-f]{1,8}", written)
                    else None
                )
            case "parenthesized_expression":
                return self.value(operands(node)[0])
            case "identifier":
                return self._name(node)
            case "attribute":
                return self._attribute(node)
            case "binary_operator":
                return self._operation(node)
            case "tuple" | "expression_list":
                return tuple(operands(node))
            case "call":
                return self._call(node)
            case _:
                return None

    def literal(self, node: Node | None) -> Literal | None:
        """The node as a literal, if it is one with no fields."""
        try:
            segments = (
                self.typed(node, MappedText).segments if node and node.type == "string" else ()
            )
        except Unknown:
            return None
        is_plain = len(segments) == 1 and node and not _fields(node)
        return segments[0].literal if is_plain else None

    def function(self, call: Node) -> str | None:
        """The dotted name of the function that is called, such as `re.match`."""
        try:
            return self.typed(field(call, "function") or call, str)
        except Unknown:
            return None

    def argument(self, call: Node, index: int, name: str) -> Node | None:
        arguments = field(call, "arguments")
        given = operands(arguments) if arguments and arguments.type == "argument_list" else [call]
        for at, argument in enumerate(given):
            if argument.type != "keyword_argument":
                if at == index and not argument.type.endswith("splat"):
                    return argument
            elif self.syntax.written(field(argument, "name") or argument) == name:
                return field(argument, "value")
            if argument.type == "list_splat" and at <= index:
                raise Unknown(argument)
        for argument in given:
            if argument.type == "dictionary_splat":
                raise Unknown(argument)
        return None

    def _string(self, node: Node) -> MappedText | None:
        span = self.syntax.span(node)
        literal = PYTHON_STRINGS.read(self.syntax.text, *span)
        if literal.span != span or "t" in literal.opener.lower():
            return None
        whole = MappedText.of(literal, is_bytes="b" in literal.opener.lower())
        return self.interpolated(whole, _fields(node), node)

    def _name(self, node: Node) -> object:
        found, name = self.of_name(node), self.syntax.written(node)
        if found is None and self._imports_all and name in re.__all__:
            found = f"re.{name}"
        return _flag_or_itself(found)

    def _attribute(self, node: Node) -> object:
        owner, attribute = operands(node)
        name = self.syntax.written(attribute)
        match self.value(owner):
            case str(module):
                return _flag_or_itself(f"{module}.{name}")
            case Regex(call) if name == "pattern":
                return self.typed(self.argument(call, 0, "pattern") or call, MappedText)
            case _:
                return None

    def _operation(self, node: Node) -> object:
        operator, terms = self.syntax.written(field(node, "operator") or node), self.terms(node)
        first = self.value(terms[0])
        if isinstance(first, int) and operator in ("|", "+"):
            return reduce(
                or_ if operator == "|" else add, (self.typed(term, int) for term in terms)
            )
        if isinstance(first, MappedText) and operator == "+":
            return self.joined([self.typed(term, MappedText) for term in terms], node)
        if not isinstance(first, MappedText) or len(terms) != 2:
            return None
        if operator == "*" and (times := self.typed(terms[1], int)) < 1000:
            return self.joined([first.cut(0, 0), *[first] * times], node)
        if operator == "%":
            given = self.value(terms[1])
            items = given if isinstance(given, tuple) else terms[1:]
            return self._filled(first, _PERCENT, dict(enumerate(items)), node)
        return None

    def _call(self, node: Node) -> object:
        function, called = self.function(node), field(node, "function")
        if function == "re.compile":
            return self.regex(self.argument(node, 0, "pattern")) or Regex(node)
        if function == "re.escape":
            text = self.typed(self.argument(node, 0, "pattern") or node, MappedText)
            return self.computed(re.escape(text.text), node, is_bytes=text.is_bytes)
        owner, method = field(called, "object"), field(called, "attribute")
        name = method and self.syntax.written(method)
        if not owner or name not in ("join", "format"):
            return None
        text, given = self.typed(owner, MappedText), operands(field(node, "arguments"))
        if name == "format":
            keys = (field(argument, "name") for argument in given)
            items = {
                self.syntax.written(key) if key else at: field(argument, "value") or argument
                for at, (key, argument) in enumerate(zip(keys, given, strict=True))
            }
            return self._filled(text, _BRACES, items, node)
        # A list with a name may have been added to since.
        listed = self.argument(node, 0, "") or node
        members = operands(listed) if listed.type == "list" else self.typed(listed, tuple)
        pieces = [piece for member in members for piece in (text, self.typed(member, MappedText))]
        return self.joined([text.cut(0, 0), *pieces[1:]], node)

    def _filled(
        self,
        template: MappedText,
        fields: re.Pattern[str],
        items: dict[int | str, Node],
        node: Node,
    ) -> MappedText:
        pieces, done, used = [], 0, 0
        for found in fields.finditer(template.text):
            pieces.append(template.cut(done, found.start() + bool(found["literal"])))
            done = found.end()
            if not found["literal"]:
                key = found["key"]
                item = items.get(
                    used if key == "" else int(key) if key and key.isdecimal() else key
                )
                pieces.append(self.as_text(item or node))
                used += 1
        return self.joined([*pieces, template.cut(done, len(template.text))], node)


def _fields(string: Node) -> list[Node]:
    return [child for child in string.children if child.type == "interpolation"]


def _flag_or_itself(found: object) -> object:
    if isinstance(found, str) and (flag := re.fullmatch(r"re\.(?:RegexFlag\.)?([A-Z]+)", found)):
        return int(re.RegexFlag[flag[1]]) if flag[1] in re.RegexFlag.__members__ else None
    return found

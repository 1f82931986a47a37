"""Python's constant expressions: strings, numbers, lists, attributes and imported names."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import reduce
from operator import add, or_
from pathlib import Path
from textwrap import dedent
from typing import cast

from tree_sitter import Node

from faxp import limits
from faxp.memo import cached_property
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.modules import Modules
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.python.arguments import argument_in
from faxp_ls.formats.source.python.attributes import attribute_of, is_overridden, own_class
from faxp_ls.formats.source.python.imports import places_of
from faxp_ls.formats.source.python.names import PythonNames
from faxp_ls.formats.source.python.strings import PYTHON_STRINGS
from faxp_ls.formats.source.python.takers import METHODS, TAKERS, Taker, shifted
from faxp_ls.formats.source.python.wrappers import wrapped_taker
from faxp_ls.formats.source.syntax import Syntax, ancestors, field, operands
from faxp_ls.formats.source.values import Definition, Evaluator, Items, Regex

_PERCENT = re.compile(r"%(?:(?P<literal>%)|\(?(?P<key>(?<=\()\w+(?=\))|(?<!\())\)?[sd]|)")
_BRACES = re.compile(r"(?P<literal>\{\{|\}\})|\{(?P<key>\w*)\}|[{}]")
_ESCAPES = ("re.escape", "regex.escape")
_MOST_ALIASES = 5
# Where a list may stand, and what it may be passed to, without being changed.
_READING = (
    "for_statement",
    "for_in_clause",
    "comparison_operator",
    "binary_operator",
    "list_splat",
    "dotted_name",
)
_READERS = (
    "join",
    "len",
    "map",
    "sorted",
    "list",
    "tuple",
    "set",
    "frozenset",
    "enumerate",
    "zip",
    "parametrize",
    "words",
)
_STAR_IMPORT = re.compile(r"from\s+re\s+import\s+\*")
_IMPORT = re.compile(r"import\b\s*+(\([^)]*+|(?:[^\n\\]++|\\\s*+)*+)")
_ALIAS_BACKWARDS = re.compile(r"er\s*+=\s*+(\w++)")  # As in `c = re.compile`.


class PythonEvaluator(Evaluator):
    """Evaluates Python's constants. What is imported from elsewhere is its dotted name."""

    def __init__(
        self, syntax: Syntax, path: Path | None, modules: "Modules[PythonEvaluator]"
    ) -> None:
        super().__init__(PythonNames(syntax))
        self._path, self._modules = path, modules
        self._imports_all = bool(_STAR_IMPORT.search(syntax.text))
        self._wrappers: dict[Node, Taker | None] = {}
        self._following: set[str] = set()  # So that a cycle of imports ends.
        self.configured: Mapping[str, Taker] = {}

    def compute(self, node: Node) -> object:
        match node.type:
            case "string":
                return self._string_value(node)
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
                return self._name_value(node)
            case "attribute":
                return self._attribute_value(node)
            case "binary_operator":
                return self._operation_value(node)
            case "tuple" | "expression_list" | "list":
                return Items(tuple(operands(node)), self, is_tuple=node.type != "list")
            case "dictionary" if all(pair.type == "pair" for pair in operands(node)):
                keys = {
                    self.syntax.written(key): key
                    for pair in operands(node)
                    if (key := field(pair, "key"))
                }
                return Items(tuple(keys.values()), self)
            case "function_definition" | "class_definition":
                return Definition(node, self)
            case "call":
                return self._call_value(node)
            case _:
                return None

    def function(self, call: Node) -> str | None:
        """The dotted name of the function that is called, such as `re.match`, if it is imported."""
        return self.dotted(field(call, "function") or call)

    @cached_property
    def may_be_imported(self) -> set[str]:
        """Finding what binds a common name takes long, so most are ruled out by the text alone."""
        text = self.syntax.text
        imported = {word for found in _IMPORT.findall(text) for word in re.findall(r"\w+", found)}
        return imported | {alias[::-1] for alias in _ALIAS_BACKWARDS.findall(text[::-1])}

    def dotted(self, node: Node) -> str | None:
        """The dotted name that an imported name, or an alias of one, stands for."""
        if node.type == "attribute":
            owner = self.dotted(operands(node)[0])
            return owner and f"{owner}.{self.syntax.written(operands(node)[-1])}"
        bound, name = None, self.syntax.written(node)
        if not (self._imports_all or name in self.may_be_imported):
            return None
        if node.type != "identifier":
            return None
        for _ in range(_MOST_ALIASES):
            try:
                bound = self.names.resolve(node)
            except Unknown:
                return None
            if not (isinstance(bound, Node) and bound.type == "identifier"):
                break
            node = bound
        if isinstance(bound, Node):
            is_alias = bound.type == "attribute" and bound.end_byte <= node.start_byte
            return self.dotted(bound) if is_alias else None
        return f"re.{name}" if bound is None and self._imports_all and name in re.__all__ else bound

    def taker(self, call: Node) -> Taker | None:
        """What a call does with a pattern, if it takes one."""
        called, dotted = field(call, "function"), self.function(call) or ""
        if called is None or call.type != "call":
            return None
        written = self.syntax.written(called)
        last = written.rpartition(".")[2]
        for name in (dotted, written, last):
            if name in self.configured:
                return self.configured[name]
        if known := TAKERS.get(dotted) or METHODS.get(last):
            return known
        with suppress(Unknown):
            is_a_split = last == "split" and called.type == "attribute"
            if not is_a_split and isinstance(found := self.value(called), Definition):
                taker = cast("PythonEvaluator", found.values).wrapper(found.node)
                # In `Base.__init__(self, pattern)` each argument stands one place later.
                is_unbound = last == "__init__" and not written.startswith("super()")
                return taker and shifted(taker) if is_unbound else taker
        return None

    def wrapper(self, definition: Node) -> Taker | None:
        """What a function of this file, or a class's constructor, does with a pattern."""
        if definition not in self._wrappers:
            self._wrappers[definition] = None  # So that a function which calls itself ends.
            if definition.type == "function_definition":
                self._wrappers[definition] = wrapped_taker(self, definition, self.taker)
            elif isinstance(made := self.member(definition, "__init__", definition), Definition):
                taker = cast("PythonEvaluator", made.values).wrapper(made.node)
                self._wrappers[definition] = taker and taker._replace(compiles=False)
        return self._wrappers[definition]

    def _string_value(self, node: Node) -> MappedText | None:
        span = self.syntax.span(node)
        literal = PYTHON_STRINGS.read(self.syntax.text, *span)
        if literal.span != span or "t" in literal.opener.lower():
            return None
        whole = MappedText.of(literal, is_bytes="b" in literal.opener.lower())
        return self.interpolated(whole, _fields(node), node)

    def _name_value(self, node: Node) -> object:
        if owner := own_class(self.names, node):
            return Definition(owner, self)
        found, name = self.of_name(node), self.syntax.written(node)
        if found is None and self._imports_all and name in re.__all__:
            found = f"re.{name}"
        if isinstance(found, Items) and not self.is_left_alone(found, name):
            return None
        return self._imported(found, node) if isinstance(found, str) else found

    def is_left_alone(self, items: Items, name: str) -> bool:
        """Whether nothing in the file can change a list that has this name."""
        return items.is_tuple or all(map(self._only_reads, self.syntax.named(name, "identifier")))

    def _only_reads(self, use: Node) -> bool:
        """Whether a use of a list's name cannot change the list."""
        use = use.parent if use.parent and use == field(use.parent, "attribute") else use
        holder = use.parent or use
        if holder.type == "argument_list":
            called = self.syntax.written(field(holder.parent, "function") or holder)
            return called.rpartition(".")[2] in _READERS
        if holder.type == "subscript":
            return (
                holder.parent is not None
                and holder != field(holder.parent, "left")
                and "delete" not in holder.parent.type
            )
        is_bound = holder.type == "assignment" and use == field(holder, "left")
        return is_bound or holder.type in _READING

    def _imported(self, dotted: str, use: Node) -> object:
        """What a dotted name stands for: a flag, a value of the workspace, or else itself."""
        if dotted.partition(".")[0] in ("re", "regex"):
            return _flag_or_itself(dotted)
        if self._path is None or dotted in TAKERS:
            return dotted
        for paths, name in places_of(dotted, self._path, self._modules.home):
            if path := self._modules.first(paths):
                module = self._modules.having(path, name)
                found = module.exported(name) if module else None
                return dotted if found is None else self.adopted(found, use)
        return dotted

    def exported(self, name: str) -> object:
        """The value of a name at the top of the file; None if it is not known."""
        bound = self.names.only(name, self.syntax.root)
        if isinstance(bound, str) and name not in self._following:
            self._following.add(name)
            found = self._imported(bound, self.syntax.root)
            self._following.remove(name)
            # A relative name would mean another module to the importer.
            return None if isinstance(found, str) and found.startswith(".") else found
        with suppress(Unknown):
            found = self.value(bound) if isinstance(bound, Node) else None
            return (
                None if isinstance(found, Items) and not self.is_left_alone(found, name) else found
            )
        return None

    def _attribute_value(self, node: Node) -> object:
        """The value of `a.b`, where `a` is a module, a class or a compiled pattern."""
        owner, attribute = operands(node)
        name = self.syntax.written(attribute)
        match self.value(owner):
            case str(module):
                return self._imported(f"{module}.{name}", node)
            case Regex(call, PythonEvaluator() as values) if name == "pattern":
                taker = values.taker(call)
                return self.borrowed(
                    values, (taker and argument_in(call, *taker.pattern)) or call, node
                )
            case Definition(held, PythonEvaluator() as values) if held.type == "class_definition":
                is_own = own_class(self.names, owner) if owner.type == "identifier" else None
                try:
                    found = values.member(held, name, node)
                    if found and is_own and is_overridden(self.names, held, name):
                        return None
                except Unknown:
                    return None
                return found if values is self else self.adopted(found, node)
        return None

    def member(self, owner: Node, name: str, use: Node) -> object:
        """The value of a class's attribute, which may be that of its one base."""
        if node := attribute_of(self.names, owner, name):
            found = self.value(node)
            return (
                None if isinstance(found, Items) and not self.is_left_alone(found, name) else found
            )
        match [self.value(each) for each in operands(field(owner, "superclasses"))[:1]]:
            case [Definition(base, PythonEvaluator() as values)] if name not in self._following:
                self._following.add(name)
                try:
                    found = values.member(base, name, use) if values is not self else None
                finally:
                    self._following.remove(name)
                if values is self and base.start_byte < owner.start_byte:
                    return self.member(base, name, use)
                return self.adopted(found, use)
        return None

    def _operation_value(self, node: Node) -> object:
        """The value of flags joined by `|`, or of strings under `+`, `*` or `%`."""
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
            if terms[1].type == "dictionary":
                keys = ((field(pair, "key"), field(pair, "value")) for pair in operands(terms[1]))
                named: dict[int | str, Node] = {
                    self.typed(key or node, MappedText).text: value or node for key, value in keys
                }
                return self._filled(first, _PERCENT, named, node)
            given = None
            with suppress(Unknown):  # It is blamed when it is filled in.
                given = self.value(terms[1])
            if isinstance(given, Items) and given.values is not self:
                return None
            items = given.nodes if isinstance(given, Items) and given.is_tuple else terms[1:]
            return self._filled(first, _PERCENT, dict(enumerate(items)), node)
        return None

    def _call_value(self, node: Node) -> object:
        """The value of a call that escapes, joins, formats or compiles constants."""
        called = field(node, "function")
        if self.function(node) in _ESCAPES:
            return self._escaped(
                self.typed(argument_in(node, 0, "pattern") or node, MappedText), node
            )
        if self.function(node) == "textwrap.dedent":
            return self.computed(
                dedent(self.typed(argument_in(node, 0, "text") or node, MappedText).text), node
            )
        if called and self.syntax.written(called) == "str" and not self.names.visible(called):
            given = operands(field(node, "arguments"))
            return self.as_text(given[0]) if len(given) == 1 else None
        if called and self.syntax.written(node) == "super()":
            holder = next((n for n in ancestors(node) if n.type == "class_definition"), None)
            bases = operands(field(holder, "superclasses"))
            return self.value(bases[0]) if len(bases) == 1 else None
        owner, method = field(called, "object"), field(called, "attribute")
        name = method and self.syntax.written(method)
        if owner and name == "join":
            text = self.typed(owner, MappedText)
            given = [field(node, "arguments") or node]
            is_a_generator = given[0].type == "generator_expression"
            members = self._members(
                given[0] if is_a_generator else argument_in(node, 0, "") or node
            )
            pieces = [piece for member in members for piece in (text, member)]
            return self.joined([text.cut(0, 0), *pieces[1:]], node)
        if owner and name == "format":
            text, given = self.typed(owner, MappedText), operands(field(node, "arguments"))
            keys = (field(argument, "name") for argument in given)
            items = {
                self.syntax.written(key) if key else at: field(argument, "value") or argument
                for at, (key, argument) in enumerate(zip(keys, given, strict=True))
            }
            return self._filled(text, _BRACES, items, node)
        if (taker := self.taker(node)) and taker.compiles:
            return self.regex(argument_in(node, *taker.pattern)) or Regex(node, self)
        made = self.value(called) if called else None
        return (
            made if isinstance(made, Definition) and made.node.type == "class_definition" else None
        )

    def _escaped(self, text: MappedText, node: Node) -> MappedText:
        return self.computed(re.escape(text.text), node, is_bytes=text.is_bytes)

    def _members(self, node: Node) -> list[MappedText]:
        """What `join` gets: constants, or each of them as `re.escape` leaves it."""
        given, called = operands(field(node, "arguments")), field(node, "function")
        if (
            called
            and self.syntax.written(called) == "map"
            and len(given) == 2
            and self.dotted(given[0]) in _ESCAPES
        ):
            return [self._escaped(each, node) for each in self._members(given[1])]
        if node.type in ("generator_expression", "list_comprehension") and len(operands(node)) == 2:
            each, loop = operands(node)
            name, listed = self.syntax.written(field(loop, "left") or loop), field(loop, "right")
            is_escaped = self.function(each) in _ESCAPES if each.type == "call" else False
            used = operands(field(each, "arguments")) if is_escaped else [each]
            if listed and list(map(self.syntax.written, used)) == [name]:
                members = self._members(listed)
                return [self._escaped(one, node) for one in members] if is_escaped else members
        if isinstance(found := self.value(node), MappedText):
            return [found.cut(at, at + 1) for at in range(min(len(found.text), limits.MAX_PATTERN))]
        return self.texts(self.typed(node, Items), node)

    def _filled(
        self,
        template: MappedText,
        fields: re.Pattern[str],
        items: dict[int | str, Node],
        node: Node,
    ) -> MappedText:
        """A template of `%` or `format`, with its fields replaced by their values."""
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


def _flag_or_itself(dotted: str) -> object:
    if flag := re.fullmatch(r"(?:re|regex)\.(?:RegexFlag\.)?([A-Z][A-Z0-9]*)", dotted):
        # Those of `regex` have other numbers, but mean the same under the same names.
        return int(re.RegexFlag[flag[1]]) if flag[1] in re.RegexFlag.__members__ else None
    return dotted

"""What a host language is, and the one evaluator of its constant strings."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import ClassVar

from tree_sitter import Language, Node, Query, QueryCursor

from faxp import limits
from faxp.budget import watched
from faxp.errors import LimitError
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Interpolation, Literal, Malformed, StringSyntax
from faxp_ls.document.quoting import as_a_format
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.refusals import TOO_DEEP
from faxp_ls.formats.source.hosts.calls import Call, Taker, call_of, dotted, taker_in
from faxp_ls.formats.source.hosts.names import Captures, QueryNames
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.syntax import Syntax, field, operands
from faxp_ls.formats.source.values import Evaluator, Regex
from faxp_ls.kinds.regex.spec import RegexSpec

# How a format marks its values, and the signs that it doubles.
PERCENT, BRACES = (r"%[%sdv]?", "%"), (r"\{\{|\}\}|\{\w*\}|[{}]", "{}")
_MEMBER = re.compile(r"(?:([$\w]+)\.)?([$@]?\w+)")


class NotModelled(Exception):
    """A call's pattern is constant, but faxp cannot tell how it is used. The message says why."""


class Host(Evaluator):
    """A language is a subclass that fills in this record. An instance reads one file."""

    grammar: ClassVar[Callable[[], object]]
    flavor: ClassVar[str]
    strings: ClassVar[StringSyntax]
    # It captures each `@call` with its `@function`, `@receiver` and `@arguments`, each literal
    # `@regex`, and the names that `names.py` lists.
    query: ClassVar[str]
    takers: ClassVar[Mapping[str, Taker]]  # By the end of the function's path.
    methods: ClassVar[Mapping[str, Taker]] = {}  # Of a compiled pattern.
    sign: ClassVar[str]  # A regex. A file without it has no pattern, and is not parsed.
    comment: ClassVar[str] = "//"
    comment_markers: ClassVar[str] = r"//|/\*"
    # Types of node.
    literals: ClassVar[tuple[str, ...]]
    identifiers: ClassVar[tuple[str, ...]] = ("identifier",)
    members: ClassVar[tuple[str, ...]] = ()  # As `A.B`.
    scopes: ClassVar[tuple[str, ...]]
    passing: ClassVar[tuple[str, ...]] = ("parenthesized_expression",)  # Their last child's value.
    # Operators and functions.
    concatenation: ClassVar[str] = "+"
    passing_calls: ClassVar[tuple[str, ...]] = ()  # They give their receiver, or their argument.
    formats: ClassVar[Mapping[str, tuple[str, str]]] = {}
    flags: ClassVar[Mapping[str, str]] = {}  # The letters of each constant, by its last name.
    local_names: ClassVar[str] = "(?!)"
    idle: ClassVar[str] = ""  # A regex for what is blanked out before parsing.
    needs_a_use: ClassVar[bool] = False  # Only a use tells the mode of a compiled pattern.

    names: QueryNames
    oldest_version: tuple[int, ...] | None = None  # Of the language, if the project declares one.

    def __init__(self, lines: Lines, configured: Mapping[str, Taker]) -> None:
        language, query = _prepared(type(self))
        syntax = Syntax(lines, language, self.idle)
        found = [captures for _, captures in watched(QueryCursor(query).matches(syntax.root))]
        super().__init__(QueryNames(syntax, found, self.scopes, self.local_names))
        calls = (self.call_from(each) for each in watched(found) if "call" in each)
        self.calls = {call.node: call for call in calls}
        _check_depth(self.calls)
        self.regexes = [node for each in found for node in each.get("regex", ())]
        self._configured = configured

    # What a language may override.

    def call_from(self, captures: Captures) -> Call:
        return call_of(self.syntax, captures)

    def taker(self, call: Call) -> Taker | None:
        own = self._configured
        return taker_in(own, call.path) or own.get(call.name) or taker_in(self.takers, call.path)

    def patterns_in(self, call: Call, taker: Taker) -> list[Node]:
        """The expressions that a call takes for patterns."""
        given = call.argument(taker.pattern)
        return [given] if given else []

    def spec(self, call: Call | None, taker: Taker, given: Node) -> tuple[MappedText, RegexSpec]:
        """The pattern that an expression gives to a call, or that a literal regex is.

        Raises `Unknown` or `NotModelled`.
        """
        pattern = self.typed(given, MappedText)
        flags = call and call.argument(taker.flags)
        letters = "".join(dict.fromkeys(self.letters(flags))) if flags else ""
        return pattern, RegexSpec(pattern.text, letters, flavor=self.flavor, mode=taker.mode)

    def other_patterns(self) -> Iterator[tuple[Node, Callable[[], tuple[MappedText, RegexSpec]]]]:
        """Patterns that are no call's argument, each with a function that reads it."""
        return iter(())

    def may_be_another_function(self, call: Call) -> bool:
        """Whether only its name says that a call takes a pattern."""
        return False

    def other_library(self, call: Call) -> str:
        """The library of a call, if its engine is not the language's own and is only assumed."""
        return ""

    def has_timeout(self, call: Call, taker: Taker) -> bool:
        """Whether a call gives its pattern a time-out."""
        return False

    def is_piece(self, regex: Node) -> bool:
        """Whether a compiled pattern may become part of another."""
        return False

    # Values.

    def compute(self, node: Node) -> object:
        if node.type in self.literals:
            return self.of_literal(
                self.strings.read(self.syntax.text, *self.syntax.span(node)), node
            )
        if node.type in self.passing and operands(node):
            return self.value(operands(node)[-1])
        if node in self.calls:
            return self.of_call(self.calls[node])
        if node.type in self.identifiers:
            return self.of_name(node)
        if node.type in self.members:
            return self.of_written(self.syntax.written(node), node)
        if (field(node, "operator") or node).type == self.concatenation and field(node, "left"):
            first, *rest = self.terms(node)
            return self.joined([self.typed(first, MappedText), *map(self.as_text, rest)], node)
        written = self.syntax.written(node) if not node.child_count else ""
        return int(written) if re.fullmatch("0|[1-9][0-9]{0,8}", written) else None

    def of_call(self, call: Call) -> object:
        if (taker := self.taker(call)) and taker.compiles:
            return Regex(call.node, self)
        if call.name in self.passing_calls and call.receiver:
            return self.value(call.receiver)
        if call.path in self.passing_calls and call.arguments:
            return self.value(call.arguments[0])
        marks = self.formats.get(call.path)
        return self._formatted(call, marks) if marks and call.arguments else None

    def of_written(self, written: str, at: Node) -> object:
        """The value of a name or a member, as it is seen from a node."""
        if not (found := _MEMBER.fullmatch(dotted(written))):
            raise Unknown(at)
        owner, name = found.groups()
        bound = self.names.member(at, owner, name) if owner else self.names.resolve(at, name)
        if not isinstance(bound, Node):
            raise Unknown(at)
        return self.value(bound)

    def of_literal(self, literal: Literal, node: Node) -> MappedText:
        """A literal's text, with the value of each interpolation."""
        return self.joined(self.pieces_of(literal, lambda w: self.interpolation(w, node)), node)

    def pieces_of(
        self, literal: Literal, value_of: Callable[[str], MappedText]
    ) -> list[MappedText]:
        whole, pieces, done, at = MappedText.of(literal), list[MappedText](), 0, 0
        for part in literal.parts:
            if isinstance(part, Interpolation):
                pieces += (whole.cut(done, at), value_of(part.written))
                done = at + len(part.value)
            at += len(part.value)
        return [*pieces, whole.cut(done, at)] if pieces else [whole]

    def interpolation(self, written: str, node: Node) -> MappedText:
        return self.text_of(self.of_written(written.lstrip("#").strip("{} "), node), node)

    def text_of(self, value: object, node: Node) -> MappedText:
        if type(value) is int:
            return self.computed(str(value), node)
        if not isinstance(value, MappedText):
            raise Unknown(node)
        return value

    def letters(self, flags: Node, depth: int = 0) -> str:
        """The flags that an expression such as `A | B` stands for."""
        written = dotted(self.syntax.written(flags))
        if depth < 20 and flags.type in (*self.identifiers, *self.members):
            owner, _, name = written.rpartition(".")
            bound = self.names.member(flags, owner, name) if owner else self.names.resolve(flags)
            if isinstance(bound, Node):
                return self.letters(bound, depth + 1)
            if name in self.flags:
                return self.flags[name]
        elif (field(flags, "operator") or flags).type in ("|", "+") or flags.type in self.passing:
            return "".join(self.letters(each, depth + 1) for each in operands(flags))
        elif written in self.flags:
            return self.flags[written]
        raise Unknown(flags)

    def _formatted(self, call: Call, marks: tuple[str, str]) -> MappedText:
        """The text that a function such as `sprintf` gives."""
        if not (literal := self.literal(call.arguments[0])):
            raise Unknown(call.arguments[0])
        values = call.arguments[1:]
        unused = iter(values)

        def value_of(mark: str) -> MappedText:
            name = mark[1:-1]
            if name.isdecimal():
                given = next(iter(values[int(name[:9]) :]), None)
            else:
                given = call.keywords.get(name) if name else next(unused, None)
            if len(mark) == 1 or not (given or name):
                raise Unknown(call.node)
            value = self.value(given) if given else self.of_written(name, call.node)
            return self.text_of(value, given or call.node)

        try:
            return self.joined(self.pieces_of(as_a_format(literal, *marks), value_of), call.node)
        except Malformed:
            raise Unknown(call.arguments[0]) from None


def _check_depth(calls: Iterable[Node]) -> None:
    """Raises `LimitError` if calls nest too deep: each way up from one takes quadratic time."""
    ends: list[int] = []
    for start, negated_end in sorted((call.start_byte, -call.end_byte) for call in calls):
        while ends and ends[-1] <= start:
            ends.pop()
        ends.append(-negated_end)
        if len(ends) > limits.MAX_FILE_DEPTH:
            raise LimitError(TOO_DEEP)


@cache
def _prepared(host: type[Host]) -> tuple[Language, Query]:
    language = Language(host.grammar())
    return language, Query(language, host.query)

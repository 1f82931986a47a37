"""Working out constant expressions, within bounds that a hostile file cannot pass."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from copy import copy
from dataclasses import dataclass
from typing import Self, TypeVar, cast

from tree_sitter import Node

from faxp import limits
from faxp_ls.document.literals import Literal, Malformed
from faxp_ls.document.model import OPEN_COUNT
from faxp_ls.document.source_map import MappedText, Segment
from faxp_ls.formats.source.names import Names, Unknown
from faxp_ls.formats.source.syntax import field

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Regex:
    """A compiled pattern, made at this node of the file that `values` evaluates."""

    node: Node
    values: "Evaluator"


@dataclass(frozen=True)
class Definition:
    """A function, a class or a table, by its node. It may stand for an instance of the class."""

    node: Node
    values: "Evaluator"


@dataclass(frozen=True)
class Items:
    """The members of a tuple or a list, or the keys of a dictionary."""

    nodes: tuple[Node, ...]
    values: "Evaluator"
    is_tuple: bool = False


class Evaluator(ABC):
    """Works out the constant expressions of one file."""

    has_utf16_strings = False

    def __init__(self, names: Names) -> None:
        self.names = names
        self.syntax = names.syntax
        self._values: dict[Node, object] = {}
        self._depth = 0
        self._leaves_open = False

    def leaving_counts_open(self) -> Self:
        """An evaluator of the same file, which writes `OPEN_COUNT` for what a string takes in at
        run time."""
        other = copy(self)
        other._values, other._depth, other._leaves_open = {}, 0, True  # noqa: SLF001
        return other

    @abstractmethod
    def compute(self, node: Node) -> object:
        """The node's value; None if it is not constant."""

    def borrowed(self, other: "Evaluator", node: Node, use: Node) -> object:
        """The value of a node that may be another file's, as it is seen from `use`."""
        if other is self:
            return self.value(node)
        try:
            return self.adopted(other.value(node), use)
        except Unknown:
            raise Unknown(use) from None

    def adopted(self, value: object, use: Node) -> object:
        """Another file's value. A text has no place in this file but where it is used."""
        if isinstance(value, MappedText):
            return self.computed(value.text, use, is_bytes=value.is_bytes)
        return value

    def texts(self, items: Items, use: Node) -> list[MappedText]:
        """The strings of a list. Raises `Unknown` if a member is none."""
        found = [self.borrowed(items.values, node, use) for node in items.nodes]
        if not all(isinstance(each, MappedText) for each in found):
            raise Unknown(use)
        return cast("list[MappedText]", found)

    def literal(self, node: Node | None) -> Literal | None:
        """The literal that a node is, or that it is a name for, in this file."""
        try:
            segments = self.typed(node, MappedText).segments if node else ()
        except Unknown:
            return None
        literal = segments[0].literal if len(segments) == 1 else None
        is_whole = literal and segments[0].text == literal.value(is_bytes=False)
        return literal if is_whole else None

    def value(self, node: Node) -> object:
        """A node's value, worked out once. Raises `Unknown` if it is not constant."""
        if node not in self._values:
            if self._depth > limits.MAX_EXPRESSION_DEPTH or self.syntax.is_damaged(node):
                raise Unknown(node)
            self._values[node] = Unknown(node)  # So that a cycle ends.
            self._depth += 1
            try:
                if (computed := self.compute(node)) is not None:
                    self._values[node] = computed
            except Unknown as unknown:
                self._values[node] = Unknown(unknown.node)
            except Malformed:
                pass
            finally:
                self._depth -= 1
        if isinstance(found := self._values[node], Unknown):
            raise Unknown(found.node)
        return found

    def typed(self, node: Node, kind: type[Kind]) -> Kind:
        """A node's value. Raises `Unknown` unless it is a constant of this type."""
        if not isinstance(found := self.value(node), kind):
            raise Unknown(node)
        return found

    def regex(self, node: Node | None) -> Regex | None:
        """The compiled pattern that a node stands for, if it is one."""
        try:
            return self.typed(node, Regex) if node else None
        except Unknown:
            return None

    def of_name(self, use: Node) -> object:
        """A name's value. If it is not constant, the name is blamed: that is what a person sees."""
        bound = self.names.resolve(use)
        try:
            return self.value(bound) if isinstance(bound, Node) else bound
        except Unknown:
            raise Unknown(use) from None

    def terms(self, node: Node) -> list[Node]:
        """The operands of a chain such as `a + b + c`, which may be thousands long."""
        operator, terms = field(node, "operator"), []
        while operator and (own := field(node, "operator")) and own.type == operator.type:
            left, right = field(node, "left"), field(node, "right")
            if not (left and right):
                break
            terms.append(right)
            node = left
        return [node, *reversed(terms)]

    def joined(self, pieces: list[MappedText], node: Node) -> MappedText:
        """Some texts in a row. Raises `Unknown` if they are too long, or mix bytes and text."""
        segments = [segment for piece in pieces for segment in piece.segments]
        size = len(segments) + sum(len(segment.text) for segment in segments)
        if size > limits.MAX_PATTERN or len({piece.is_bytes for piece in pieces}) > 1:
            raise Unknown(node)
        whole = MappedText(tuple(segments), any(piece.is_bytes for piece in pieces))
        return whole.with_pairs_joined() if self.has_utf16_strings else whole

    def interpolated(self, whole: MappedText, fields: list[Node], node: Node) -> MappedText:
        """One literal, with the value of each field in place of its text."""
        literal = whole.segments[0].literal
        if not (fields and literal):
            return whole
        starts = [place.start for place in literal.spans(is_bytes=False)]
        pieces: list[MappedText] = []
        done = 0
        for each in fields:
            if each.child_count != 3:  # As in `{x!r}` or `{x:>5}`.
                raise Unknown(each)
            start, end = (bisect_left(starts, offset) for offset in self.syntax.span(each))
            pieces += (whole.cut(done, start), self.as_text(each.children[1]))
            done = end
        return self.joined([*pieces, whole.cut(done, len(starts))], node)

    def computed(self, text: str, node: Node, *, is_bytes: bool = False) -> MappedText:
        """A text that is not written out, placed at the node that computes it."""
        return MappedText((Segment(text, self.syntax.span(node)),), is_bytes)

    def as_text(self, node: Node) -> MappedText:
        """A string or a whole number, as it is put into another string."""
        try:
            found = self.value(node)
        except Unknown:
            if not self._leaves_open:
                raise
            return self.computed(OPEN_COUNT, node)
        if type(found) is int:
            return self.computed(str(found), node)
        if not isinstance(found, MappedText) or found.is_bytes:
            raise Unknown(node)
        return found

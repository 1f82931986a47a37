"""A pattern cut into the units that a person would name: words, classes, groups and anchors.

A *part* is a run of units in one *alternative*. `https?://(a|b)+` has five units: `https?`, `:`,
`/`, `/` and a loop over a group of two alternatives.
"""

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from itertools import groupby
from typing import NamedTuple

from faxp.automata.match.reach import Reach, is_regular
from faxp.budget import UNLIMITED
from faxp.errors import Span
from faxp.syntax import tree
from faxp.syntax.charset import CharSet
from faxp.syntax.tree_index import TreeIndex

_MOST_WORDS = 1000


@dataclass(eq=False)
class Unit:
    """Some items of an alternative. One with no `span` is not the user's, and is never blamed."""

    items: tuple[tree.Node, ...]
    span: Span | None
    _: KW_ONLY
    words: tuple[str, ...] = ()  # Plain texts that it, or one of its branches, starts with.
    is_plain: bool = False  # It matches its `words` and no more, case aside.

    def __post_init__(self) -> None:
        self.skipping: float | None = None  # Its cost in a hole, once that is known.
        self.node = self.items[0] if len(self.items) == 1 else tree.Sequence(self.items)


class Word(Unit):
    """A word or a number as it is written, or one other literal character."""


class ZeroWidth(Unit):
    """An anchor or a lookaround."""


class Guard(ZeroWidth):
    """One lookaround or word boundary. If it fails, it is blamed by itself."""


class Opaque(Unit):
    """What is blamed whole or not at all, such as a backreference."""


@dataclass(eq=False)
class Run(Unit):
    """A class with its repeat, or several times in a row."""

    atom: tree.Chars
    fewest: int
    most: int | None


@dataclass(eq=False)
class Branches(Unit):
    """A group, or an alternation."""

    alternatives: list["Alternative"]


@dataclass(eq=False)
class Loop(Unit):
    body: Unit
    fewest: int
    most: int | None


@dataclass(eq=False)
class Alternative:
    """A sequence of units. `holder` is the node that they make up. A closed one has no parts."""

    holder: tree.Node
    units: list[Unit]
    is_closed: bool = False

    @property
    def span(self) -> Span | None:
        return Part(self, 0, len(self.units)).span


class Part(NamedTuple):
    """The units from `first` up to `last`. With none, it is the place before `first`."""

    alternative: Alternative
    first: int
    last: int

    @property
    def units(self) -> list[Unit]:
        return self.alternative.units[self.first : self.last]

    @property
    def node(self) -> tree.Node:
        return tree.Sequence(tuple(unit.node for unit in self.units))

    @property
    def span(self) -> Span | None:
        """None if the user did not write it."""
        units = self.alternative.units
        if self.first < self.last:
            first, last = units[self.first].span, units[self.last - 1].span
            return first and last and Span(first.start, last.end)
        if self.first < len(units) and (after := units[self.first].span):
            return Span(after.start, after.start)
        before = units[self.first - 1].span if self.first else None
        return before and Span(before.end, before.end)


class UnitCutter:
    """Cuts a pattern into units. With `whole_atomics`, an atomic group is one opaque unit."""

    def __init__(self, index: TreeIndex, *, whole_atomics: bool = False) -> None:
        self._extents, self._scanned = index.extents, index.pattern.source.scanned
        self._literal = index.literal
        self._whole_atomics = whole_atomics

    def alternative(self, node: tree.Node) -> Alternative:
        items = node.items if isinstance(node, tree.Sequence) else (node,)
        UNLIMITED.check()
        grouped = ((key, tuple(run)) for key, run in groupby(items, self._unit_key))
        return Alternative(node, [self._unit_of(run, is_word=key is Word) for key, run in grouped])

    def _unit_key(self, item: tree.Node) -> object:
        """What an item shares with the neighbours with which it makes one unit."""
        if type(item) is tree.Chars and item.span and not self._literal(item):
            return item.chars
        atom = item.body if isinstance(item, tree.Repeat) and item.most == 1 else item
        char = self._literal(atom)
        return Word if char.isalnum() or char > "\x7f" else item

    def _unit_of(self, items: tuple[tree.Node, ...], *, is_word: bool = False) -> Unit:
        first, last = self._extents.get(items[0]), self._extents.get(items[-1])
        span, node = first and last and Span(first.start, last.end), items[0]
        if all(letters := list(map(self._literal, items))):
            return Word(items, span, words=("".join(letters),), is_plain=True)
        if is_word and len(items) > 1:
            alternative = Alternative(
                tree.Sequence(items), [self._unit_of((item,)) for item in items], is_closed=True
            )
            return self._branches_unit(items, span, [alternative])
        if isinstance(node, tree.Atomic) and not self._whole_atomics:
            node = node.body
        match node:
            case tree.Chars():
                return Run(items, span, node, len(items), len(items))
            case tree.Repeat(tree.Chars() as atom, fewest, most):
                char = self._literal(atom) if most == 1 else ""
                words: tuple[str, ...] = ()
                if char:
                    words = (char,) if fewest else (char, "")
                return Run(items, span, atom, fewest, most, words=words, is_plain=bool(words))
            case tree.Repeat(body, fewest, most):
                inner = self._unit_of((body,))
                words = (*inner.words, "") if inner.is_plain and (fewest, most) == (0, 1) else ()
                return Loop(items, span, inner, fewest, most, words=words, is_plain=bool(words))
            case _ if look_of(node) or _is_boundary(node):
                return Guard(items, span)
            case _ if not node.width.most and is_regular(node) and not has_a_lookaround(node):
                return ZeroWidth(items, span)
            case tree.Choice(branches) if node.bars:
                return self._branches_unit(items, span, list(map(self.alternative, branches)))
            case tree.Group(body) if self._is_plain_group(node):
                body = body.body if isinstance(body, tree.Atomic) else body
                branches = body.branches if isinstance(body, tree.Choice) else (body,)
                return self._branches_unit(items, span, list(map(self.alternative, branches)))
        return Opaque(items, span)

    def _is_plain_group(self, group: tree.Group) -> bool:
        """Whether a group is written as brackets or quotes around what it holds."""
        body = group.body
        if isinstance(body, tree.Atomic) and not self._whole_atomics:
            body = body.body
        is_odd = isinstance(body, tree.Atomic | tree.Assertion | tree.Conditional) or (
            isinstance(body, tree.Choice) and not body.bars
        )
        return not is_odd and self._scanned.startswith(("(", '"', "\\("), group.span.start)

    def _branches_unit(
        self, items: tuple[tree.Node, ...], span: Span | None, alternatives: list[Alternative]
    ) -> Unit:
        starts = [leading_words(alternative.units) for alternative in alternatives]
        words = tuple(dict.fromkeys(word for some, _ in starts for word in some))
        return Branches(
            items, span, alternatives, words=words, is_plain=all(all_ for _, all_ in starts)
        )


def look_of(node: tree.Node) -> tree.Look | None:
    """What a node tests, if it is written as a lookahead or a lookbehind."""
    match node:
        case tree.Group(tree.Assertion(tree.Look() as look, inner), outer) if inner == outer:
            return look
    return None


def has_a_lookaround(node: tree.Node) -> bool:
    return any(map(look_of, tree.walk(node)))


def _is_boundary(node: tree.Node) -> bool:
    return isinstance(node, tree.Assertion) and not is_edge_anchor(node)


def is_edge_anchor(node: tree.Node) -> bool:
    """Whether a node is `^`, `$` or the like: it is written in two characters, and is no `\\b`."""
    return (
        isinstance(node, tree.Assertion)
        and node.span.end - node.span.start <= 2
        and not any(
            isinstance(inner, tree.Chars) and 0x61 in inner.chars and 0x20 not in inner.chars
            for inner in tree.walk(node)
        )
    )


def is_wide(chars: CharSet) -> bool:
    """Whether a class matches nearly any text, as `.` and `[^,]` do."""
    return all(ord(char) in chars for char in "aZ0 ~")


def guards_in(root: Alternative) -> Iterator[Guard]:
    """The lookarounds and word boundaries among the units of an alternative, at any depth."""
    pending = list(root.units)
    while pending:
        match pending.pop():
            case Guard() as guard:
                yield guard
            case Loop(body=body):
                pending.append(body)
            case Branches(alternatives=alternatives):
                pending += (unit for each in alternatives for unit in each.units)


def leading_words(units: Iterable[Unit]) -> tuple[list[str], bool]:
    """The plain texts that these units can start with, and whether they match only those."""
    words = [""]
    for unit in units:
        if not unit.words or len(words) * len(unit.words) > _MOST_WORDS:
            return words, False
        words = [word + more for word in words for more in unit.words]
        if not unit.is_plain:
            return words, False
    return words, True


def choices_in(part: Part) -> Branches | None:
    """The alternation that a part is, inside any brackets."""
    units = part.units
    while len(units) == 1:
        if isinstance(unit := units[0], Loop) and unit.most == 1:
            units = [unit.body]
        elif isinstance(unit, Branches) and len(unit.alternatives) == 1:
            units = unit.alternatives[0].units
        else:
            return unit if isinstance(unit, Branches) else None
    return None


def is_bare_dot(index: TreeIndex, unit: Unit) -> bool:
    return unit.span is not None and index.pattern.source.excerpt(unit.span) == "."


def with_its_brackets(root: Alternative, part: Part) -> Part:
    """The group that a part fills, as a part of the alternative around it; else the part itself."""
    if (part.first, part.last) != (0, len(part.alternative.units)):
        return part
    pending = [root]
    while pending:
        alternative = pending.pop()
        for at, unit in enumerate(alternative.units):
            inner = unit.body if isinstance(unit, Loop) else unit
            if isinstance(inner, Branches):
                if inner is unit and inner.alternatives == [part.alternative]:
                    return Part(alternative, at, at + 1)
                pending += inner.alternatives
    return part


def first_prefix(branches: Iterable[tree.Node], text: str) -> int | None:
    """The first branch that reads a start of a text, and so would win over a later one."""
    reach = Reach(text, UNLIMITED)
    return next((at for at, branch in enumerate(branches) if reach.after(branch, 1)), None)

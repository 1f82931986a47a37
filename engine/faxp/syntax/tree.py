"""The tree that every flavor parses to. Flags are already applied to it.

Nodes compare by identity, and work out what they need from their children when they are made, so
nothing has to walk a deep tree by recursion.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import count
from operator import and_, or_
from typing import Any, NamedTuple, cast

from faxp.budget import UNLIMITED
from faxp.errors import Span
from faxp.syntax.charset import CharSet


class Width(NamedTuple):
    """The fewest and the most characters that a node can match."""

    fewest: float
    most: float


ANY_WIDTH = Width(0, math.inf)


class Node:
    width = Width(0, 0)
    reads = 0  # At least this many states are needed, with its repeats written out.
    captures = 0  # A bit for each capturing group in it.
    is_optional = False  # It can match nothing, wherever it stands.
    children: tuple["Node", ...] = ()

    def _hold(self, *children: "Node") -> None:
        """Sets a node's children, and sums up what they read and capture."""
        self.children = children
        reads = captures = 0
        for child in children:
            reads += child.reads
            captures |= child.captures
        self.reads, self.captures = reads, captures

    def _hold_one_of(self, *children: "Node") -> None:
        self._hold(*children)
        widths = [child.width for child in children]
        self.width = Width(min(w.fewest for w in widths), max(w.most for w in widths))


def walk(root: Node) -> Iterator[Node]:
    """Each node before its children, from left to right."""
    pending = [root]
    for passed in count(1):
        if not pending:
            return
        if not passed & 1023:
            UNLIMITED.check()
        yield (node := pending.pop())
        pending += reversed(node.children)


@dataclass(eq=False)
class Chars(Node):
    """One character out of a set. Those that spell out an anchor's meaning have no span."""

    chars: CharSet
    span: Span | None = None
    width = Width(1, 1)
    reads = 1


@dataclass(eq=False)
class Sequence(Node):
    items: tuple[Node, ...]

    def __post_init__(self) -> None:
        self._hold(*self.items)
        self.is_optional = all(item.is_optional for item in self.items)
        if self.items:
            self.width = Width(*map(sum, zip(*[item.width for item in self.items], strict=True)))


@dataclass(eq=False)
class Choice(Node):
    """An alternation. `bars` are the offsets of the `|`s, where it was written with them."""

    branches: tuple[Node, ...]
    bars: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        self._hold_one_of(*self.branches)
        self.is_optional = any(branch.is_optional for branch in self.branches)


@dataclass(eq=False)
class Repeat(Node):
    """A quantified node. `span` covers the body too; `counts` is just the `*` or the `{2,4}`."""

    body: Node
    fewest: int
    most: int | None
    lazy: bool = False
    span: Span | None = None
    counts: Span | None = None

    def __post_init__(self) -> None:
        self._hold(self.body)
        self.reads *= max(self.fewest, 1) if self.most is None else self.most
        self.is_optional = self.fewest == 0 or self.body.is_optional
        most, (shortest, longest) = math.inf if self.most is None else self.most, self.body.width
        self.width = Width(
            float(self.fewest) * shortest if self.fewest and shortest else 0,
            float(most) * longest if most and longest else 0,
        )


@dataclass(eq=False)
class Group(Node):
    """Parentheses; `number` is set when they capture."""

    body: Node
    span: Span
    number: int | None = None

    def __post_init__(self) -> None:
        self._hold_one_of(self.body)
        self.is_optional = self.body.is_optional
        if self.number:
            self.captures |= 1 << self.number


@dataclass(eq=False)
class Atomic(Node):
    """Of the ways to match `body`, only the one that the real engine finds first."""

    body: Node

    def __post_init__(self) -> None:
        self._hold_one_of(self.body)


@dataclass(eq=False)
class Subject(Node):
    """Matches `body` as if the string started here. Its lookbehinds read one character."""

    body: Node

    def __post_init__(self) -> None:
        self._hold_one_of(self.body)


@dataclass(eq=False)
class Look(Node):
    """Holds where the text just ahead, or just behind, matches `body` (or does not)."""

    body: Node
    behind: bool = False
    negated: bool = False

    def __post_init__(self) -> None:
        self._hold(self.body)
        self.reads = 0  # All copies of it share one body.


@dataclass(eq=False)
class Assertion(Node):
    """An anchor, word boundary or lookaround as written; `body` is its meaning, in `Look`s."""

    body: Node
    span: Span

    def __post_init__(self) -> None:
        self._hold(self.body)


@dataclass(eq=False)
class Backreference(Node):
    """The text of the first of these groups that is set, with `alike` for each character."""

    numbers: tuple[int, ...]
    span: Span
    alike: Callable[[int], CharSet]
    width: Width = ANY_WIDTH


@dataclass(eq=False)
class Conditional(Node):
    """A conditional group: `yes` if one of these groups is set, and else `no`."""

    numbers: tuple[int, ...]
    span: Span
    yes: Node
    no: Node

    def __post_init__(self) -> None:
        self._hold_one_of(self.yes, self.no)


@dataclass(eq=False)
class Call(Node):
    """Another group's pattern, as a subroutine. What it captures is undone afterwards."""

    number: int
    span: Span
    width: Width = ANY_WIDTH


@dataclass(eq=False)
class MatchStart(Node):
    """The match is reported as starting here."""

    span: Span | None = None


@dataclass(eq=False)
class Refused(Node):
    """Stands for a construct that is not modelled, while the rest is checked for errors."""

    width: Width = ANY_WIDTH


EMPTY = Sequence(())
FAIL = Look(EMPTY, negated=True)


def with_children(node: Any, children: list[Node]) -> Node:
    """A copy of a node with other children."""
    if isinstance(node, Sequence):
        return Sequence(tuple(children))
    if isinstance(node, Choice):
        return Choice(tuple(children))
    if isinstance(node, Conditional):
        return replace(node, yes=children[0], no=children[1])
    return cast("Node", replace(node, body=children[0]) if children else node)


def always_captured(root: Node) -> dict[Node, int]:
    """For each node, a bit for each group that every way through the node sets."""
    found: dict[Node, int] = {}
    for node in reversed(list(walk(root))):
        inner = [found[child] for child in node.children]
        match node:
            case Choice() | Conditional():
                found[node] = reduce(and_, inner)
            case Repeat(fewest=0) | Look(negated=True):
                found[node] = 0
            case _:
                own = 1 << node.number if isinstance(node, Group) and node.number else 0
                found[node] = reduce(or_, inner, own)
    return found


def captured_before(root: Node) -> dict[Node, int]:
    """For each node, a bit for each group that every way to the node has set."""
    within, found = always_captured(root), {root: 0}
    for node in walk(root):
        captured = found[node]
        for child in node.children:
            found[child] = captured
            captured |= within[child] if isinstance(node, Sequence) else 0
    return found


def repeats_in(tree: Node) -> Iterator[tuple[Repeat, tuple[Repeat, ...]]]:
    """Each repeat of a tree, with the repeats around it."""
    pending: list[tuple[Node, tuple[Repeat, ...]]] = [(tree, ())]
    while pending:
        node, around = pending.pop()
        if isinstance(node, Repeat):
            yield node, around
            around = (*around, node)
        pending += ((child, around) for child in node.children if child.children)

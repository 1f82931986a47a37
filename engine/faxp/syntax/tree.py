"""The tree that every flavor parses to. Flags are already applied to it.

Nodes compare by identity, and work out their `width` and `look_depth` from their children when
they are made, so nothing has to walk a deep tree by recursion.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from faxp.errors import Span
from faxp.syntax.charset import CharSet


class Width(NamedTuple):
    """The fewest and the most characters that a node can match."""

    fewest: float
    most: float


class Node:
    width = Width(0, 0)
    look_depth = 0


@dataclass(eq=False)
class Chars(Node):
    """One character out of a set. Those that spell out an anchor's meaning have no span."""

    chars: CharSet
    span: Span | None = None
    width = Width(1, 1)


@dataclass(eq=False)
class Sequence(Node):
    items: tuple[Node, ...]

    def __post_init__(self) -> None:
        widths = [item.width for item in self.items]
        self.width = Width(sum(w.fewest for w in widths), sum(w.most for w in widths))
        self.look_depth = max((item.look_depth for item in self.items), default=0)


@dataclass(eq=False)
class Choice(Node):
    branches: tuple[Node, ...]

    def __post_init__(self) -> None:
        widths = [branch.width for branch in self.branches]
        self.width = Width(min(w.fewest for w in widths), max(w.most for w in widths))
        self.look_depth = max(branch.look_depth for branch in self.branches)


@dataclass(eq=False)
class Repeat(Node):
    body: Node
    fewest: int
    most: int | None
    lazy: bool = False
    span: Span | None = None

    def __post_init__(self) -> None:
        counts = (float(self.fewest), math.inf if self.most is None else float(self.most))
        pairs = zip(counts, self.body.width, strict=True)
        self.width = Width(*(count * each if count and each else 0 for count, each in pairs))
        self.look_depth = self.body.look_depth


@dataclass(eq=False)
class Group(Node):
    """Parentheses; `number` is set when they capture."""

    body: Node
    span: Span
    number: int | None = None

    def __post_init__(self) -> None:
        self.width = self.body.width
        self.look_depth = self.body.look_depth


@dataclass(eq=False)
class Look(Node):
    """Holds where the text just ahead, or just behind, matches `body` (or does not)."""

    body: Node
    behind: bool = False
    negated: bool = False

    def __post_init__(self) -> None:
        self.look_depth = self.body.look_depth + 1


@dataclass(eq=False)
class Assertion(Node):
    """An anchor, word boundary or lookaround as written; `body` is its meaning, in `Look`s."""

    body: Node
    span: Span

    def __post_init__(self) -> None:
        self.look_depth = self.body.look_depth


@dataclass(eq=False)
class Refused(Node):
    """Stands for a construct that is not modelled, while the rest is checked for errors."""

    width: Width

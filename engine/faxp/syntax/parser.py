"""What the flavors share: branches, nested groups and repeats, read with an explicit stack."""

import string
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from typing import ClassVar

from faxp import limits
from faxp.budget import UNLIMITED
from faxp.errors import LimitError, PatternError, Span, UnsupportedError
from faxp.settings import Mode
from faxp.syntax.charset import ALL_TEXT, CharSet
from faxp.syntax.scanner import Scanner
from faxp.syntax.semantics import Semantics
from faxp.syntax.source import Units
from faxp.syntax.tree import (
    EMPTY,
    Assertion,
    Atomic,
    Backreference,
    Chars,
    Choice,
    Conditional,
    Group,
    Look,
    Node,
    Sequence,
    walk,
)

# Makes a group's node from its body and its span, at the closing parenthesis.
Closer = Callable[[Node, Span], Node]

SHORT_REPEATS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_PLAIN = frozenset(string.ascii_letters + string.digits)


@dataclass
class OpenGroup:
    opener: Span
    flags: frozenset[str]
    close: Closer
    branches: list[Node] = field(default_factory=list)
    bars: list[int] = field(default_factory=list)
    items: list[Node] = field(default_factory=list)
    last_item_start: int = 0
    on_bar: Callable[[], None] = lambda: None

    def end_branch(self) -> None:
        self.branches.append(self.items[0] if len(self.items) == 1 else Sequence(tuple(self.items)))
        self.items = []

    def body(self) -> Node:
        self.end_branch()
        return Choice(tuple(self.branches), tuple(self.bars)) if self.bars else self.branches[0]


class Parser(ABC):
    """Reads one pattern. A byte pattern comes as text with one character for each byte."""

    flag_letters: ClassVar[str]
    semantics: ClassVar[Semantics]
    line_breaks: ClassVar[CharSet]  # What a plain `.` refuses.
    text_characters: ClassVar[CharSet] = ALL_TEXT
    marks: ClassVar[frozenset[str]] = frozenset()  # Of its release. They count among the flags.
    bar, opener, closer, repeat_starts = "|", "(", ")", "*+?{"

    def __init__(self, pattern: str, flags: str, mode: Mode, *, is_bytes: bool) -> None:
        self.scanner = Scanner(pattern)
        self.mode = mode
        self.is_bytes = is_bytes
        self.groups = [OpenGroup(Span(0, 0), frozenset(flags) | self.marks, lambda body, _: body)]
        self.captures: dict[int, Group] = {}  # Those that are closed.
        self.names: dict[str, list[int]] = {}
        self.references: list[Backreference | Conditional] = []
        self.has_atomic = False
        self.uncertain = 0  # A bit for each group whose capture is not modelled.
        # Characters on which the engine is not modelled under this pattern, each with the reason.
        self.unmodelled: dict[CharSet, str] = {}
        self._refusal: UnsupportedError | None = None

    @staticmethod
    def text_units(flags: str) -> Units:
        return Units.CODE_POINTS

    @abstractmethod
    def skip_ignored(self) -> None:
        """Pass comments, and white space where it means nothing."""

    @abstractmethod
    def read_group_start(self, start: int) -> None:
        """Read what follows a `(`, and call `open_group` if it starts a group."""

    @abstractmethod
    def read_repeat(self) -> Node | None:
        """If a repeat comes next, read it, and return the last item under it."""

    @abstractmethod
    def read_atom(self) -> Node:
        """Read a character, a class or an anchor."""

    @abstractmethod
    def check(self, tree: Node) -> None:
        """Make the checks that need the whole pattern."""

    @property
    def flags(self) -> frozenset[str]:
        return self.groups[-1].flags

    def parse(self) -> Node:
        """The tree of the whole pattern. Raises `faxp.Error` if it is invalid or not modelled."""
        tree = self.read_tree()
        self.check(tree)
        if self.captures:
            self._check_references(tree)
        if self._refusal:
            raise self._refusal
        return tree

    def read_tree(self) -> Node:
        """Reads the pattern's items into a tree, with a stack in place of recursion."""
        scanner, bar, opener, closer = self.scanner, self.bar, self.opener, self.closer
        # A letter or a digit means the same each time, and most of a long pattern is those.
        plain: dict[tuple[str, frozenset[str]], CharSet] = {}
        self.skip_ignored()
        for passed in count(1):
            start = scanner.at
            char = scanner.text[start : start + 1]
            if not char:
                break
            if not passed & 255:
                UNLIMITED.check()
            if char in _PLAIN and (chars := plain.get((char, self.groups[-1].flags))):
                scanner.at += 1
                self.add(Chars(chars, Span(start, start + 1)), start)
            elif char == bar[0] and scanner.accept(bar):
                self.groups[-1].end_branch()
                self.groups[-1].bars.append(start)
                self.groups[-1].on_bar()
            elif char == opener[0] and scanner.accept(opener):
                self.read_group_start(start)
            elif char == closer[0] and scanner.accept(closer):
                self.close_group(start)
            elif char in self.repeat_starts and (repeat := self.read_repeat()):
                self.groups[-1].items[-1] = repeat
            else:
                self.add(atom := self.read_atom(), start)
                if char in _PLAIN and isinstance(atom, Chars):
                    plain[char, self.flags] = atom.chars
            self.skip_ignored()
        if len(self.groups) > 1:
            raise PatternError("this group is never closed", self.groups[-1].opener)
        return self.groups[0].body()

    def add(self, item: Node, start: int) -> None:
        self.groups[-1].items.append(item)
        self.groups[-1].last_item_start = start

    def open_group(self, start: int, close: Closer, flags: frozenset[str] | None = None) -> None:
        """Starts a group, whose node `close` will make from its body."""
        opener = self.scanner.span(start)
        if len(self.groups) > limits.MAX_NESTING:
            raise LimitError(f"groups are nested more than {limits.MAX_NESTING} deep", opener)
        self.groups.append(OpenGroup(opener, self.flags if flags is None else flags, close))

    def open_capture(self, start: int, number: int) -> None:
        """Starts a group that captures under this number."""

        def close(body: Node, span: Span) -> Node:
            group = Group(body, span, number)
            self.captures.setdefault(number, group)
            return group

        self.open_group(start, close)

    def atomic(self, body: Node) -> Node:
        self.has_atomic = True
        return Atomic(body)

    def refer(self, reference: Backreference | Conditional) -> Node:
        self.references.append(reference)
        return reference

    def refuse(self, construct: str, span: Span | None) -> None:
        """Note what is not modelled. It is raised at the end, so that a real error comes first."""
        self._refusal = self._refusal or UnsupportedError(f"{construct} is not supported", span)

    def close_group(self, start: int) -> None:
        """Ends the innermost group at a `)`, and adds its node to the one around it."""
        if len(self.groups) == 1:
            raise self.scanner.error("this parenthesis closes no group", start)
        group = self.groups.pop()
        span = self.scanner.span(group.opener.start)
        self.add(group.close(group.body(), span), span.start)

    def _check_references(self, tree: Node) -> None:
        """Refuses references to groups whose captures are not modelled exactly."""
        behind = 0
        for node in walk(tree):
            if isinstance(node, Look) and node.behind and not self._reads_forwards(node.body):
                behind |= node.captures
        self.uncertain |= behind
        for reference in self.references:
            if any(behind >> number & 1 for number in reference.numbers):
                self.refuse("a reference to a group in such a lookbehind", reference.span)

    def _reads_forwards(self, behind: Node) -> bool:
        """Whether a lookbehind captures what it would if it were read forwards from one place."""
        if self.semantics.looks_behind_backwards:  # That shows in any choice.
            return all(isinstance(node, Chars | Group | Sequence) for node in walk(behind))
        return behind.width.fewest == behind.width.most


def lookaround(body: Node, span: Span, *, behind: bool, negated: bool) -> Node:
    """A lookaround's node. It is in a group, so that unlike an anchor it can be repeated."""
    return Group(Assertion(Look(body, behind, negated), span), span)


def two_branches(body: Node, span: Span) -> tuple[Node, Node]:
    """The `yes` and the `no` of a conditional group."""
    if not (isinstance(body, Choice) and body.bars):
        return body, EMPTY
    if len(body.branches) > 2:
        raise PatternError("a conditional group has two branches at most", span)
    return body.branches[0], body.branches[1]


def small_number(digits: str) -> int:
    """A number cut to eleven digits: too many for any flavor, and few enough for `int`."""
    return int(digits.lstrip("0")[:11] or 0)


def written_counts(low: str, comma: str | None, high: str | None) -> tuple[int, int | None]:
    """The bounds of `{2}`, `{2,}` or `{2,4}`."""
    fewest = small_number(low)
    return fewest, fewest if not comma else small_number(high) if high else None

"""What the flavors share: branches, nested groups and repeats, read with an explicit stack."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import ClassVar

from faxp import limits
from faxp.errors import LimitError, PatternError, Span, UnsupportedError
from faxp.settings import Mode
from faxp.syntax.charset import CharSet
from faxp.syntax.scanner import Scanner
from faxp.syntax.tree import Choice, Node, Sequence

# Makes a group's node from its body and its span, at the closing parenthesis.
Closer = Callable[[Node, Span], Node]


@dataclass
class OpenGroup:
    opener: Span
    flags: frozenset[str]
    close: Closer
    branches: list[Node] = field(default_factory=list)
    items: list[Node] = field(default_factory=list)
    last_item_start: int = 0

    def end_branch(self) -> None:
        self.branches.append(self.items[0] if len(self.items) == 1 else Sequence(tuple(self.items)))
        self.items = []

    def body(self) -> Node:
        self.end_branch()
        return self.branches[0] if len(self.branches) == 1 else Choice(tuple(self.branches))


class Parser(ABC):
    """Reads one pattern. A byte pattern comes as text with one character for each byte."""

    flag_letters: ClassVar[str]
    line_breaks: ClassVar[CharSet]  # What a plain `.` refuses.

    def __init__(self, pattern: str, flags: frozenset[str], mode: Mode, *, is_bytes: bool) -> None:
        self.scanner = Scanner(pattern)
        self.mode = mode
        self.is_bytes = is_bytes
        self.groups = [OpenGroup(Span(0, 0), flags, lambda body, _: body)]
        self._refusal: UnsupportedError | None = None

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
        scanner = self.scanner
        self.skip_ignored()
        while not scanner.done:
            start = scanner.at
            if scanner.accept("|"):
                self.groups[-1].end_branch()
            elif scanner.accept("("):
                self.read_group_start(start)
            elif scanner.accept(")"):
                self._close_group(start)
            elif repeat := self.read_repeat():
                self.groups[-1].items[-1] = repeat
            else:
                self.add(self.read_atom(), start)
            self.skip_ignored()
        if len(self.groups) > 1:
            raise PatternError("this group is never closed", self.groups[-1].opener)
        tree = self.groups[0].body()
        self.check(tree)
        if self._refusal:
            raise self._refusal
        return tree

    def add(self, item: Node, start: int) -> None:
        self.groups[-1].items.append(item)
        self.groups[-1].last_item_start = start

    def open_group(self, start: int, close: Closer, flags: frozenset[str] | None = None) -> None:
        opener = self.scanner.span(start)
        if len(self.groups) > limits.MAX_NESTING:
            raise LimitError(f"groups are nested more than {limits.MAX_NESTING} deep", opener)
        self.groups.append(OpenGroup(opener, self.flags if flags is None else flags, close))

    def refuse(self, construct: str, span: Span | None) -> None:
        """Note what is not modelled. It is raised at the end, so that a real error comes first."""
        self._refusal = self._refusal or UnsupportedError(f"{construct} is not supported", span)

    def _close_group(self, start: int) -> None:
        if len(self.groups) == 1:
            raise self.scanner.error("this parenthesis closes no group", start)
        group = self.groups.pop()
        span = self.scanner.span(group.opener.start)
        node = group.close(group.body(), span)
        if node.look_depth > limits.MAX_LOOKAROUND_NESTING:
            depth = limits.MAX_LOOKAROUND_NESTING
            raise LimitError(f"lookarounds are nested more than {depth} deep", span)
        self.add(node, span.start)

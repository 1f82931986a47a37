"""A tree lowered to numbered instructions, with counted repeats written out."""

from collections.abc import Collection
from typing import NamedTuple

from faxp import limits
from faxp.errors import LimitError, Span
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.charset import ALL_TEXT, CharSet
from faxp.syntax.pattern import Pattern, Source

# Two addresses hold no instruction: both mean success, whatever follows or only at the end.
MATCHED = 0
AT_END = 1


class Piece(NamedTuple):
    """The part of a pattern that reads a character, as in `\\d`, and with its repeat, `\\d{4}`."""

    source: Source
    span: Span
    repeated: Span
    chars: CharSet

    @property
    def text(self) -> str:
        return self.source.excerpt(self.span)

    @property
    def repeated_text(self) -> str:
        return self.source.excerpt(self.repeated)


class Read(NamedTuple):
    chars: CharSet
    then: int
    piece: Piece | None


class Fork(NamedTuple):
    """Go on at each of `options`; the real engine tries them in this order."""

    options: tuple[int, ...]


class Check(NamedTuple):
    """Go on only where the code at `entry` matches ahead or behind, or only where it does not."""

    entry: int
    behind: bool
    negated: bool
    then: int


class Program:
    """`skipped` names assertions to leave out, to see whether they are what stops a match."""

    def __init__(self, pattern: Pattern, skipped: Collection[Span] = ()) -> None:
        self.code: list[Read | Fork | Check] = [Fork(()), Fork(())]
        self.assertions: set[Span] = set()  # Those outside any lookaround.
        self._source = pattern.source
        self._skipped = skipped
        self._pending: list[tuple[tree.Node, int, int, Span | None]] = []
        self._entries: dict[tuple[tree.Node, bool], int] = {}
        self._looks: list[tuple[tree.Node, int]] = []

        root, mode = pattern.tree, pattern.mode
        if mode is Mode.SEARCH:
            root = tree.Sequence((tree.Repeat(tree.Chars(ALL_TEXT), 0, None, lazy=True), root))
        self.entry = self._reserve(1)
        self._lower(root, self.entry, AT_END if mode is Mode.FULLMATCH else MATCHED, top=True)
        while self._looks:
            self._lower(*self._looks.pop(), MATCHED, top=False)
        # Innermost first, as a lookbehind needs the results of those inside it.
        behind = [(body.look_depth, at) for (body, back), at in self._entries.items() if back]
        self.lookbehinds = [entry for _, entry in sorted(behind)]

    def _reserve(self, count: int, span: Span | None = None) -> int:
        first = len(self.code)
        if first + count > limits.MAX_STATES:
            raise too_many_states(span)
        self.code += [Fork(())] * count
        return first

    def _later(self, node: tree.Node, at: int, then: int, repeated: Span | None = None) -> None:
        self._pending.append((node, at, then, repeated))

    def _lower(self, root: tree.Node, entry: int, exit_: int, *, top: bool) -> None:
        self._later(root, entry, exit_)
        while self._pending:
            node, at, then, repeated = self._pending.pop()
            match node:
                case tree.Chars(chars, span):
                    piece = span and Piece(self._source, span, repeated or span, chars)
                    self.code[at] = Read(chars, then, piece)
                case tree.Sequence(items):
                    first = self._reserve(len(items))
                    self.code[at] = Fork((first if items else then,))
                    for index, item in enumerate(items, 1):
                        self._later(
                            item, first + index - 1, then if index == len(items) else first + index
                        )
                case tree.Choice(branches):
                    first = self._reserve(len(branches))
                    self.code[at] = Fork(tuple(range(first, first + len(branches))))
                    for address, branch in enumerate(branches, first):
                        self._later(branch, address, then)
                case tree.Repeat():
                    self._lower_repeat(node, at, then)
                case tree.Group(body):
                    self._later(body, at, then, repeated)
                case tree.Assertion(_, span) if span in self._skipped:
                    self.code[at] = Fork((then,))
                case tree.Assertion(body, span):
                    if top:
                        self.assertions.add(span)
                    self._later(body, at, then)
                case tree.Look(body, behind, negated):
                    self.code[at] = Check(self._look_entry(body, behind), behind, negated, then)
                case _:
                    raise TypeError(f"cannot lower {node!r}")

    def _lower_repeat(self, repeat: tree.Repeat, at: int, then: int) -> None:
        def optional(body: int) -> Fork:
            return Fork((then, body) if repeat.lazy else (body, then))

        unbounded = repeat.most is None
        copies = max(repeat.fewest, 1) if repeat.most is None else repeat.most
        # Each copy has a gate before it, and one more gate follows the last.
        gates = self._reserve(copies - repeat.fewest + 1, repeat.span) - repeat.fewest
        first = self._reserve(copies, repeat.span)

        def before(copy: int) -> int:
            return first + copy if copy < repeat.fewest else gates + copy

        self.code[at] = Fork((before(0),))
        for copy in range(copies):
            if copy >= repeat.fewest:
                self.code[gates + copy] = optional(first + copy)
            self._later(repeat.body, first + copy, before(copy + 1), repeat.span)
        self.code[gates + copies] = optional(first + copies - 1) if unbounded else Fork((then,))

    def _look_entry(self, body: tree.Node, behind: bool) -> int:
        if (body, behind) not in self._entries:
            self._entries[body, behind] = entry = self._reserve(1)
            self._looks.append((body, entry))
        return self._entries[body, behind]


def too_many_states(span: Span | None = None) -> LimitError:
    return LimitError(f"the pattern needs more than {limits.MAX_STATES:,} states", span)

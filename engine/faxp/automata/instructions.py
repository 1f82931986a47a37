"""The instructions of a Thompson program. NFAs are built from `Read`, `Fork` and `Lookaround`."""

from enum import Enum, auto
from typing import NamedTuple

from faxp.errors import Span
from faxp.syntax.charset import CharSet
from faxp.syntax.source import Source
from faxp.syntax.tree import Backreference

# Three addresses hold no instruction: success whatever follows, success only at the end, failure.
MATCHED = 0
AT_END = 1
FAILED = 2

# Stands for a repeat, in order to tell whether anything has been read since a `Subject` began.
SUBJECT = -1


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


class Lookaround(NamedTuple):
    """Go on only where the code at `entry` matches ahead or behind, or only where it does not."""

    entry: int
    behind: bool
    negated: bool
    then: int
    captures: int = 0  # A bit for each group that it leaves set.


class Action(Enum):
    OPEN = auto()  # The group `argument`.
    CLOSE = auto()
    CLEAR = auto()  # The groups with a bit in `argument`.
    BEGIN_ITERATION = auto()  # Of the repeat `argument`.
    COMMIT = auto()  # An atomic group begins.
    RELEASE = auto()
    SAVE = auto()  # The captures, until the `RESTORE` at `argument`.
    RESTORE = auto()
    ENTER = auto()  # The node `argument`, of those that are traced.
    LEAVE = auto()


class Mark(NamedTuple):
    action: Action
    argument: int
    then: int


class EndIteration(NamedTuple):
    repeat: int
    then: int
    if_empty: int


class Recall(NamedTuple):
    reference: Backreference
    then: int
    piece: Piece


class IfSet(NamedTuple):
    numbers: tuple[int, ...]
    then: int
    otherwise: int


Plain = Read | Fork | Lookaround
Instruction = Plain | Mark | EndIteration | Recall | IfSet


class Program(NamedTuple):
    code: list[Plain]
    entry: int
    lookbehinds: list[int]  # Their entries; innermost first, as one needs those inside it.
    reads_utf16: bool


def reserved() -> list[Plain]:
    return [Fork(())] * (FAILED + 1)

"""An edit to a pattern, and the ways to make one."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from faxp.errors import Span
from faxp.syntax.pattern import flags_of
from faxp.syntax.spelling import counts
from faxp.syntax.tree import Choice, Repeat
from faxp.syntax.tree_index import TreeIndex

Rewrite = tuple[Span, str]


class RepairKind(Enum):
    ACCEPT_TOO = auto()
    ADD_BRANCH = auto()
    WIDEN = auto()
    NARROW = auto()
    CHANGE = auto()
    OPTIONAL = auto()
    REQUIRED = auto()
    ALLOW = auto()
    ADD = auto()
    REMOVE = auto()
    ESCAPE = auto()
    ANCHOR = auto()
    REGROUP = auto()
    REORDER = auto()
    ADD_FLAG = auto()
    DROP_FLAG = auto()
    SEARCH = auto()
    DROP_SLASHES = auto()
    RAW_STRING = auto()
    DOUBLE_BACKSLASH = auto()


class PatternEdit(NamedTuple):
    """A candidate repair. `old` and `new` are for its title."""

    kind: RepairKind
    old: str
    new: str
    rewrites: tuple[Rewrite, ...] = ()  # In the scanned text.
    samples: tuple[str, ...] = ()  # Other texts for the stretch, which may show how far it reaches.
    is_slip: bool = False  # The pattern does not say what was meant, so this may lose strings.


def rewrite(index: TreeIndex, kind: RepairKind, span: Span, new: str, *samples: str) -> PatternEdit:
    return PatternEdit(kind, index.pattern.source.excerpt(span), new, ((span, new),), samples)


def insertion(
    kind: RepairKind, at: int, new: str, shown: str = "", samples: tuple[str, ...] = ()
) -> PatternEdit:
    return PatternEdit(kind, "", shown or new, ((Span(at, at), new),), samples)


def recounted(
    index: TreeIndex, kind: RepairKind, repeat: Repeat, fewest: int, most: int | None
) -> PatternEdit:
    """A repeat with other bounds."""
    assert repeat.span is not None
    assert repeat.counts is not None
    written, excerpt = counts(fewest, most), index.pattern.source.excerpt
    (start, end), place = repeat.span, repeat.counts
    place = place if written else Span(place.start, end)
    new = excerpt(Span(start, place.start)) + written + excerpt(Span(place.end, end))
    return PatternEdit(kind, excerpt(repeat.span), new, ((place, written),))


def added_flag(index: TreeIndex, letter: str) -> Iterator[PatternEdit]:
    if (
        letter not in flags_of(index.pattern)
        and letter in index.pattern.flavor.parser().flag_letters
    ):
        yield PatternEdit(RepairKind.ADD_FLAG, "", letter)


def dropped_flag(index: TreeIndex, letter: str) -> Iterator[PatternEdit]:
    inline = re.match(r"\(\?([a-zA-Z]+)\)", index.pattern.source.scanned)
    if letter in index.pattern.flags:
        yield PatternEdit(RepairKind.DROP_FLAG, letter, "", is_slip=True)
    elif inline and letter in inline[1]:
        rest = inline[1].replace(letter, "")
        rewrites = ((Span(*inline.span()), rest and f"(?{rest})"),)
        yield PatternEdit(RepairKind.DROP_FLAG, letter, "", rewrites, is_slip=True)


def branch_span(index: TreeIndex, choice: Choice, at: int) -> Span:
    """Where a branch is written, even an empty one."""
    bars, own = choice.bars, index.extents.get(choice.branches[at])
    edge = bars[at] if at < len(bars) else bars[-1] + 1
    return own or Span(edge, edge)


def without_branch(index: TreeIndex, choice: Choice, at: int) -> Rewrite:
    bar, span = choice.bars[max(at - 1, 0)], branch_span(index, choice, at)
    return Span(min(bar, span.start), max(bar + 1, span.end)), ""

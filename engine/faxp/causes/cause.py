"""A cause: a part of the pattern, with the stretch of the string that it disagrees with."""

from dataclasses import dataclass
from enum import StrEnum

from faxp.causes.habits import Habit
from faxp.causes.lookarounds import GuardFailure
from faxp.causes.parts import Loop, Part, Run, choices_in, leading_words
from faxp.editing.edits import PatternEdit
from faxp.editing.number_ranges import gap_around
from faxp.errors import Span
from faxp.settings import Mode
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree import Assertion, Chars, Node

_NOWHERE = Span(0, 0)


class CauseKind(StrEnum):
    # Of a rejection.
    OTHER_TEXT = "other-text"
    NOT_A_CHOICE = "not-a-choice"
    CLASS_LACKS = "class-lacks"
    COUNT = "count"
    CASE = "case"
    MISSING = "missing"
    NO_PLACE = "no-place"
    ANCHORED = "anchored"  # Text before or after a match, which an anchor or the mode forbids.
    ASSERTION = "assertion"
    UNESCAPED = "unescaped"
    # Of either verdict: the engine reads a piece otherwise than most do.
    HABIT = "habit"
    # Of a pattern that is not ready to run.
    DELIMITERS = "delimiters"
    DOUBLED_BACKSLASHES = "doubled-backslashes"
    LOST_BACKSLASHES = "lost-backslashes"
    PLACEHOLDER = "placeholder"
    # Of a match that is not wanted.
    PATH = "path"  # No evidence points at one part.
    SELECTED = "selected"
    INSIDE_A_WORD = "inside-a-word"
    NEIGHBOUR = "neighbour"
    MISSING_SORT = "missing-sort"
    UNSEEN_TEXT = "unseen-text"  # In the match; this and the next are only ever guesses.
    UNSEEN_WORD = "unseen-word"  # Outside it.
    LISTING_SIGN = "listing-sign"
    GROUP_TYPO = "group-typo"
    NO_ANCHOR = "no-anchor"
    LOOSE_BRANCH = "loose-branch"
    WIDE_RANGE = "wide-range"
    WIDE_CLASS = "wide-class"
    ANY_CHARACTER = "any-character"
    LOOSE_END = "loose-end"
    LOOSE_COUNT = "loose-count"
    OUT_OF_RANGE = "out-of-range"  # A number that is no month, octet or the like.
    MISPLACED = "misplaced"  # A character that is first, last or repeated as in no passing test.
    WIDE_GAP = "wide-gap"  # `.*` or its like matches far more than in the passing tests.
    OPTIONAL = "optional"
    BRANCH = "branch"
    FLAG = "flag"
    # Of a result that differs.
    GREEDY = "greedy"
    LAZY = "lazy"
    BRANCH_ORDER = "branch-order"
    EARLIER_MATCH = "earlier-match"
    LAST_TURN = "last-turn"
    CARRIAGE_RETURN = "carriage-return"
    NUMBERING = "numbering"
    BRACKET = "bracket"
    OTHER_QUOTE = "other-quote"
    RESULT = "result"  # No one part accounts for it.

    @property
    def is_of_pasting(self) -> bool:
        """Whether it is about the pattern alone, and says nothing of any place in the string."""
        return self in (
            CauseKind.DELIMITERS,
            CauseKind.DOUBLED_BACKSLASHES,
            CauseKind.LOST_BACKSLASHES,
            CauseKind.PLACEHOLDER,
        )


@dataclass(frozen=True)
class Cause:
    """`pattern_span` is the part and `text_span` the stretch, as `(start, end)`."""

    pattern_span: Span
    text_span: Span
    kind: CauseKind


@dataclass(frozen=True)
class DetailedCause(Cause):
    """A cause, with what faxp's own wording and repairs need."""

    span: Span  # Of the part, in the scanned text.
    written: str
    part: Part | None = None  # For a class: that with its repeat.
    extent: Span = _NOWHERE  # What all of `part` reads.
    places: tuple[int, ...] = ()  # The characters at fault, where not all of the stretch is.
    again: tuple[Span, ...] = ()  # What it reads in later turns of a loop, with the same fault.
    count: int = 0  # How often a repeat turns.
    node: Node | None = None  # For a match: the one that is to blame.
    edits: tuple[PatternEdit, ...] = ()  # For a slip: those that give the pattern that was meant.
    habit: Habit | None = None
    guard: GuardFailure | None = None  # For a lookaround or a word boundary: how it fails.
    captured: str = ""  # For a backreference: the text that it has to repeat, if that is known.

    @property
    def marked(self) -> Span:
        """The span of the string to point at. For a lookaround, that is the text that fails it."""
        if self.guard and self.places:
            return Span(min(self.places), max(self.places) + 1)
        return self.text_span

    @property
    def words(self) -> tuple[list[str], bool]:
        """The plain texts that the part can start with, and whether it matches only those."""
        return leading_words(self.part.units) if self.part else ([], False)

    @property
    def branches(self) -> list[Span]:
        """The spans of the branches, in the scanned text, if the part is a choice; else none."""
        choice = choices_in(self.part) if self.part else None
        return (
            [span for alternative in choice.alternatives if (span := alternative.span)]
            if choice
            else []
        )

    @property
    def bounds(self) -> tuple[int, int | None]:
        """The fewest and the most turns of the repeat that the part is."""
        unit = self.part.units[0] if self.part else None
        assert isinstance(unit, Run | Loop)
        return unit.fewest, unit.most

    @property
    def atom(self) -> Chars | None:
        """The class that the part is, without its repeat; None if it is no class."""
        unit = self.part.units[0] if self.part and self.part.units else None
        return unit.atom if isinstance(unit, Run) else None

    def missing_numbers(self, number: str) -> tuple[int, int] | None:
        """If the part is an alternation of ranges: the gap between them that holds a number."""
        choice = choices_in(self.part) if self.part else None
        gap = gap_around(choice.node, number) if choice else None
        return (gap.low, gap.high) if gap and gap.is_between and gap.low < gap.high else None

    def is_all_of(self, pattern: Pattern) -> bool:
        """Whether the part is missing, and is all that a search for this pattern needs."""
        if not (self.kind is CauseKind.MISSING and self.part and pattern.mode is Mode.SEARCH):
            return False
        alternative, first, last = self.part
        is_all = all(
            each.node.is_optional
            for each in (*alternative.units[:first], *alternative.units[last:])
        )
        is_top = alternative.holder.width.fewest >= pattern.tree.width.fewest
        has_anchors = any(isinstance(node, Assertion) for node in pattern.tree.children)
        return is_all and is_top and not has_anchors

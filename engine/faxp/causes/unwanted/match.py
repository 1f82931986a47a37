"""An unwanted match beside the passing tests, and the form of its causes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

from faxp.budget import Budget
from faxp.causes.cause import CauseKind, DetailedCause
from faxp.causes.slip import Slip
from faxp.causes.unwanted.contrast import Contrast, takes_anything
from faxp.causes.unwanted.edges import Edge, edges_of, skipped_separator, word_around
from faxp.errors import Span
from faxp.memo import cached_property
from faxp.results.path import Path, Visit
from faxp.settings import Mode
from faxp.syntax.tree import Assertion, Repeat

_NOWHERE = Span(0, 0)


class NumberField(NamedTuple):
    """A common kind of number. `name` is for a sentence, as in "a month"."""

    name: str
    low: int
    high: int


class Position(Enum):
    """Where a character stands in the substring that a quantified class matches."""

    FIRST = auto()
    LAST = auto()
    DOUBLED = auto()
    AGAIN = auto()  # More often than once.


@dataclass(frozen=True, kw_only=True)
class MatchCause(DetailedCause):
    """`stretch` and `context` are in the path's units."""

    path: Path
    stretch: Span
    has_tests: bool
    context: Span = _NOWHERE  # The word that is cut, the neighbour, or the selection.
    edges: tuple[Edge, ...] = ()  # Those that cut the word, or the one with the neighbour.
    visit: Visit | None = None
    strays: str = ""  # What a class reads here, and in no passing test.
    seen: tuple[str, ...] = ()  # What the part reads in the passing tests.
    seen_turns: tuple[int, ...] = ()
    slip: Slip | None = None
    field: NumberField | None = None  # What the number seems to be.
    field_parts: tuple[Span, ...] = ()  # The subpatterns for such numbers.
    position: Position | None = None  # Of a misplaced character.
    is_in_a_test: bool = False  # The neighbour is, though not at this place.
    is_guess: bool = False

    @property
    def whole_word(self) -> Span:
        """The word that `context` lies in."""
        return word_around(self.path.text, self.context)

    @property
    def separator(self) -> Repeat | None:
        """The optional separator at one of the edges, if it reads nothing here."""
        return next(filter(None, (skipped_separator(self.path, edge) for edge in self.edges)), None)


class UnwantedMatch:
    """`wanted` has the paths of all the passing tests that match."""

    def __init__(self, path: Path, wanted: Sequence[Path], budget: Budget) -> None:
        self.budget = budget
        self.path, self.index, self.text = path, path.index, path.text
        self.tests = Contrast(wanted)
        self.edges = edges_of(path)
        self.whole_pattern = self.index.extents.get(self.index.pattern.tree, _NOWHERE)

    def cause(
        self, kind: CauseKind, span: Span, stretch: Span, places: Iterable[int] = (), **more: Any
    ) -> MatchCause:
        """A cause of this match, from spans in the scanned pattern and in the path's units."""
        source, locate = self.index.pattern.source, self.path.finder.source.locate
        return MatchCause(
            source.locate(span),
            locate(stretch),
            kind,
            span,
            source.excerpt(span),
            extent=locate(self.path.match),
            places=tuple(dict.fromkeys(locate(Span(at, at + 1)).start for at in places)),
            path=self.path,
            stretch=stretch,
            has_tests=bool(self.tests.paths),
            **more,
        )

    def is_anchored(self, *, start: bool) -> bool:
        """Whether the mode, or an anchor on the path, holds this end of the match."""
        mode = self.index.pattern.mode
        if mode is Mode.FULLMATCH or (start and mode is Mode.MATCH):
            return True
        anchors = ("^", r"\A") if start else ("$", r"\Z", r"\z")
        return not self._assertions[0 if start else 1].isdisjoint(anchors)

    def is_tied(self, *, start: bool) -> bool:
        r"""Whether this end of the match is anchored or, with no tests, has a lone `\b` at its
        end."""
        first, last = self._assertions
        is_bounded = r"\b" in last and not (start or first or self.tests.paths)
        return is_bounded or self.is_anchored(start=start)

    @cached_property
    def _assertions(self) -> list[set[str]]:
        """The assertions at the match's start, and those at its end, as written."""
        held = [v for v in self.path.visits if isinstance(v.node, Assertion) and self._binds_all(v)]
        return [{self.index.text(v.node) for v in held if v.start == at} for at in self.path.match]

    def _binds_all(self, anchor: Visit) -> bool:
        """Whether an anchor holds for every match. One in a branch, as in `(?:;|$)`, does not."""
        branches = [visit for visit in anchor.around() if visit.is_branch]
        is_on_top = all(visit.parent is self.path.visits[0] for visit in branches)
        return not branches or (is_on_top and not anchor.is_branch and bool(self.tests.paths))

    @cached_property
    def is_spelt_out(self) -> bool:
        """Whether the pattern describes its string from the start on, as a validator does."""
        runs = (step.atom for step in self.path.steps if step.is_run and step.atom)
        return self.is_tied(start=True) and not any(map(takes_anything, runs))

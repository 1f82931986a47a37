"""An unwanted match beside the passing tests, and the form of its causes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from faxp.causes.cause import CauseKind, DetailedCause
from faxp.causes.slips import Slip
from faxp.causes.unwanted.contrast import Contrast, takes_anything
from faxp.causes.unwanted.edges import Edge, edges_of
from faxp.errors import Span
from faxp.memo import cached_property
from faxp.results.path import Path, Visit
from faxp.settings import Mode
from faxp.syntax.tree import Assertion

_NOWHERE = Span(0, 0)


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
    is_in_a_test: bool = False  # The neighbour is, though not at this place.
    is_guess: bool = False


class UnwantedMatch:
    """`wanted` has the paths of all the passing tests that match."""

    def __init__(self, path: Path, wanted: Sequence[Path]) -> None:
        self.path, self.index, self.text = path, path.index, path.text
        self.tests = Contrast(wanted)
        self.edges = edges_of(path)
        self.whole_pattern = self.index.extents.get(self.index.pattern.tree, _NOWHERE)

    def cause(
        self, kind: CauseKind, span: Span, stretch: Span, places: Iterable[int] = (), **more: Any
    ) -> MatchCause:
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

    def is_tied(self, *, start: bool) -> bool:
        """Whether the mode, or an anchor or a boundary on the path, holds this end of the match."""
        mode, position = self.index.pattern.mode, self.path.match[0 if start else 1]
        if mode is Mode.FULLMATCH or (start and mode is Mode.MATCH):
            return True
        held = {at: set[str]() for at in self.path.match}
        for visit in self.path.visits:
            if isinstance(visit.node, Assertion) and visit.start in held and self._binds_all(visit):
                held[visit.start].add(self.index.text(visit.node))
        if start:
            return not held[position].isdisjoint(("^", r"\A"))
        # A boundary at the end alone is as near as its author came to an anchor.
        is_bounded = r"\b" in held[position] and not held[self.path.match.start]
        return is_bounded or not held[position].isdisjoint(("$", r"\Z", r"\z"))

    def _binds_all(self, anchor: Visit) -> bool:
        """One in a branch, as in `(?:;|$)`, holds only some matches. A top branch is a rule too."""
        branches = [visit for visit in anchor.around() if visit.is_branch]
        is_on_top = all(visit.parent is self.path.visits[0] for visit in branches)
        return not branches or (is_on_top and not anchor.is_branch and bool(self.tests.paths))

    @cached_property
    def is_spelt_out(self) -> bool:
        """Whether the pattern describes its string from the start on, as a validator does."""
        runs = (step.atom for step in self.path.steps if step.is_run and step.atom)
        return self.is_tied(start=True) and not any(map(takes_anything, runs))

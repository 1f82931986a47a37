"""A repaired pattern, and what the repair changes besides its tests."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from faxp.budget import Budget
from faxp.causes.unwanted.match import MatchCause
from faxp.editing.comparison import Change, Comparison
from faxp.editing.edits import EditKind, PatternEdit, Rewrite
from faxp.editing.regions import Region, changed_regions, net_edits
from faxp.editing.search import Candidate
from faxp.errors import LimitError, Span
from faxp.examples.generate import covering_strings
from faxp.repair.effects import MOST_EXAMPLES, Effects, Sample
from faxp.results.expected import Expectation
from faxp.results.path import Path, Tracer
from faxp.syntax.pattern import Pattern
from faxp.text import Text, as_text, like

LONGEST_EXAMPLE = 30  # A longer string that is made from the pattern reads as noise.
_UNQUOTINGS = (EditKind.DROP_DELIMITERS, EditKind.HALVE_BACKSLASHES, EditKind.RESTORE_BACKSLASHES)
_MOST_VARIED = 2  # Of the tests.
_MOST_TRACED = 12  # Of the strings that are gained.


class Tally(NamedTuple):
    """How many of a rule's failing tests a repair fixes. Of very many, not all are tried."""

    fixed: int = 1
    failing: int = 1
    is_exact: bool = True


class Capture(NamedTuple):
    """What a group captures in a failing test once that is repaired."""

    test: Text
    group: str  # Its name, or else its number.
    text: Text


@dataclass
class Repaired:
    """An edited pattern, with strings besides the tests that show how far the edits reach."""

    edits: list[PatternEdit]
    pattern: Pattern
    rewrites: list[Rewrite]  # In the pattern as it was given.
    regions: list[Region]
    fixed: frozenset[Expectation]
    tally: Tally
    causes: list[MatchCause]  # Those that its edits against unwanted matches are for.
    gains: list[Text]
    loses: list[Text]
    loses_nothing: bool  # That is proved.
    change: Change | None  # Of a group, in a passing test that does not state it.
    capture: Capture | None

    def is_the_same_as(self, other: "Repaired") -> bool:
        own, theirs = self.pattern, other.pattern
        return (self.rewrites, own.flags, own.mode) == (other.rewrites, theirs.flags, theirs.mode)

    @property
    def is_of_quoting(self) -> bool:
        """Whether the repair only undoes quoting that was pasted with the pattern."""
        return self.edits[0].kind in _UNQUOTINGS


class Describer:
    """Works out what a candidate changes, against the pattern `first` with its `tests`."""

    def __init__(
        self,
        first: Candidate,
        candidate: Candidate,
        tests: list[Expectation],
        fixed: frozenset[Expectation],
        budget: Budget,
    ) -> None:
        self._first, self._candidate, self._budget = first, candidate, budget
        self._regions = changed_regions(candidate)
        self._tracer = Tracer(candidate.pattern, budget)
        self._traced: dict[Text, Path | None] = {}
        self._comparison = Comparison(first.matcher, candidate.matcher, budget)
        own = [test for test in tests if test.mode is first.pattern.mode]
        self._fixed = [test for test in own if test in fixed]
        self._admitted = [test.text for test in self._fixed if test.matches]
        self._kept = [test.text for test in own if test.matches and test.passes]
        wanted = self._admitted + self._kept
        self._effects = Effects(self._comparison, wanted, {test.text for test in tests})
        self._model = self._fixed[0].text
        edits = candidate.edits
        self._suggested = [like(self._model, each) for edit in edits for each in edit.samples]
        # What such edits gain is the text that may now stand around the match.
        self._is_free = all(e.mode or (e.kind is EditKind.REMOVE and e.old in "^$") for e in edits)
        # Any other edit only widens, or only narrows.
        self._is_open = any(t.results for t in self._fixed) or any(e.is_slip for e in edits)

    def repaired(
        self, tally: Tally, causes: list[MatchCause], change: Change | None, *, loses_nothing: bool
    ) -> Repaired:
        """The repair. A limit costs only the examples."""
        candidate, gains, loses, capture = self._candidate, [], [], None
        with suppress(LimitError):
            gains = self._gains()
            loses = [] if loses_nothing else self._losses()
            capture = self._capture()
        return Repaired(
            net_edits(candidate, self._first.pattern.source),
            candidate.pattern,
            candidate.rewrites,
            self._regions,
            frozenset(self._fixed),
            tally,
            causes,
            gains,
            loses,
            loses_nothing,
            change,
            capture,
        )

    def _gains(self) -> list[Text]:
        if self._candidate.edits[0].kind in _UNQUOTINGS:
            return []  # The pattern gains all that it was meant to match.
        if not self._admitted:
            return list(
                islice(self._effects.gains([], self._examples(self._candidate), ""), MOST_EXAMPLES)
            )
        if all(edit.flags == "i" for edit in self._candidate.edits):
            text = self._admitted[0]
            cases: list[Text] = [text.swapcase(), text.upper(), text.lower()]
            return list(islice(self._effects.gains([], cases, ""), MOST_EXAMPLES))
        written = "".join(edit.new for edit in self._candidate.edits)
        gains = self._effects.gains(self._samples(self._admitted), self._suggested, written)
        # A change that ends up outside the match says nothing about the edit.
        margins = set(map(_margins, islice(self._paths(self._admitted), _MOST_VARIED)))
        paths = self._paths(islice(gains, _MOST_TRACED))
        telling = (path for path in paths if self._is_free or _margins(path) in margins)
        return [path.finder.text for path in islice(telling, MOST_EXAMPLES)]

    def _losses(self) -> list[Text]:
        if self._candidate.edits[0].kind in _UNQUOTINGS:
            return []  # What matched with the quoting is no loss.
        unwanted = [test.text for test in self._fixed if not test.matches]
        if not unwanted:
            return self._effects.losses(self._samples(self._kept), self._examples(self._first), [])
        suggested = list(_readable(self._suggested))
        return self._effects.losses(self._samples(self._kept), suggested, unwanted)

    def _examples(self, of: Candidate) -> list[Text]:
        """Strings that are made from a pattern, where the tests may not show what changes."""
        examples = _readable(covering_strings(of.pattern)) if self._is_open else ()
        return sorted(examples, key=lambda text: len(text) > LONGEST_EXAMPLE)

    def _paths(self, texts: Iterable[Text]) -> Iterator[Path]:
        for text in texts:
            if text not in self._traced:
                start = self._candidate.matcher.first_start(text)
                self._traced[text] = self._tracer.path(text, self._budget, start)
            if path := self._traced[text]:
                yield path

    def _samples(self, texts: list[Text]) -> list[Sample]:
        samples = []
        for path in islice(self._paths(texts), _MOST_VARIED):
            spans = [span for each in self._regions for span in path.substrings_of(each.new)]
            if self._is_free:
                spans = [Span(0, path.match.start), Span(path.match.end, len(path.text))]
            located = [path.finder.source.locate(span) for span in spans or [path.match]]
            samples.append((path.finder.text, located))
        return samples

    def _capture(self) -> Capture | None:
        """An edited group that now captures the separator after it too, which may be a surprise."""
        pattern = self._candidate.pattern
        unstated = [test.text for test in self._fixed if test.matches and not test.results]
        for path in self._paths(unstated[:1] if len(pattern.groups) > 1 else []):
            for number, group in pattern.groups.items():
                start, end = pattern.source.locate(group.span)
                is_edited = any(start <= r.new.start and r.new.end <= end for r in self._regions)
                span = path.groups.get(number, Span(0, 0))
                after = path.text[span.end : span.end + 1]
                if is_edited and after and not after.isalnum() and after in path.read(span):
                    name = pattern.group_names.get(number, str(number))
                    return Capture(path.finder.text, name, path.finder.stretch(*span))
        return None


def _margins(path: Path) -> tuple[int, int]:
    """How long the text before a match is, and that after it."""
    return path.match.start, len(path.text) - path.match.end


def _readable(samples: Iterable[Text]) -> Iterator[Text]:
    """The samples that are printable and not blank."""
    return (text for text in samples if as_text(text).strip() and as_text(text).isprintable())

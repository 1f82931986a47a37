"""A pattern before and after an edit. Every claim about an edit comes from here."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

from faxp.budget import Budget
from faxp.editing.inclusion import includes, loses_no_string
from faxp.examples.difference import shortest_difference
from faxp.results.finder import Finder
from faxp.results.matcher import Matcher
from faxp.settings import Mode
from faxp.syntax.source import Units
from faxp.text import Text, codes_of


class Change(NamedTuple):
    """What a group captures in a string, before and after. Group 0 is None for no match."""

    text: Text
    group: int
    before: Text | None
    after: Text | None

    @property
    def turns_the_verdict(self) -> bool:
        return self.group == 0 and None in (self.before, self.after)


class Comparison:
    """What differs between a pattern and an edit of it."""

    def __init__(self, before: Matcher, after: Matcher, budget: Budget) -> None:
        self._before, self._after, self._budget = before, after, budget

    # By example.

    def gained(self, samples: Iterable[Text]) -> Text | None:
        """The first of these strings that matches only after the edit."""
        return next(self.all_gained(samples), None)

    def lost(self, samples: Iterable[Text]) -> Text | None:
        """The first of these strings that matches only before the edit."""
        return next(self.all_lost(samples), None)

    def all_gained(self, samples: Iterable[Text]) -> Iterator[Text]:
        """Those of these strings that match only after the edit."""
        return self._matched_only_by(self._after, self._before, samples)

    def all_lost(self, samples: Iterable[Text]) -> Iterator[Text]:
        """Those of these strings that match only before the edit."""
        return self._matched_only_by(self._before, self._after, samples)

    def changes(self, samples: Iterable[Text], mode: Mode | None = None) -> Iterator[Change]:
        """For each of these strings in turn, its verdict or else each group that differs."""
        old, new = self._before.pattern, self._after.pattern
        unsure = old.uncertain | new.uncertain
        numbers = [0, *(n for n in sorted(old.groups.keys() & new.groups) if not unsure >> n & 1)]
        for text in filter(self._fits, samples):
            finders = [matcher.finder(text, mode) for matcher in (self._before, self._after)]
            starts = [0 if mode else each.first_start(text) for each in (self._before, self._after)]
            matches = list(map(Finder.first, finders, starts))
            for number in numbers if all(matches) else [0]:
                before, after = (
                    finder.group(found, number) if found else None
                    for finder, found in zip(finders, matches, strict=True)
                )
                if before != after:
                    yield Change(text, number, before, after)

    def witness(self, samples: Iterable[Text]) -> Change | None:
        """A string whose verdict differs, from these or the automata; else one whose match does."""
        changes = [each for each in self.changes(samples) if each.group == 0]
        if decisive := next((each for each in changes if each.turns_the_verdict), None):
            return decisive
        old, new = self._before.pattern, self._after.pattern
        empty = b"" if old.source.units is Units.BYTES else ""
        for one, other in ((old, new), (new, old)):
            text = shortest_difference(one, other, empty, self._budget)
            if text and (change := next(self.changes([text]), None)):
                return change
        return next(iter(changes), None)

    # By proof. Each is False too where the limits leave it open.

    def loses_no_string(self) -> bool:
        return loses_no_string(self._before.pattern, self._after.pattern, self._budget)

    def keeps_verdicts(self, mode: Mode) -> bool:
        """Whether the same strings match in this mode."""
        both = [replace(each.pattern, mode=mode) for each in (self._before, self._after)]
        return all(includes(one, other, self._budget) for one, other in permutations(both))

    def _matched_only_by(
        self, one: Matcher, other: Matcher, samples: Iterable[Text]
    ) -> Iterator[Text]:
        return (t for t in samples if one.matches(t) and not other.matches(t) and self._fits(t))

    def _fits(self, text: Text) -> bool:
        """Whether a string keeps to the rule's alphabet, and to what is modelled."""
        pattern = self._before.pattern
        if pattern.doubt(text) or self._after.pattern.doubt(text):
            return False
        is_split = pattern.source.units is Units.UTF16
        return all(c in pattern.universe or (is_split and c > 0xFFFF) for c in codes_of(text))

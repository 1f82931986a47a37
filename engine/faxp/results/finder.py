"""A pattern's successive matches in a string, as the real engine finds them."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from faxp.automata.match.backtrack import Backtracker, Search, Thread
from faxp.automata.match.reach import units_of
from faxp.budget import Budget
from faxp.errors import Span, UnsupportedError
from faxp.syntax.pattern import Pattern, moves_its_start
from faxp.syntax.semantics import NextMatch
from faxp.syntax.source import Units, joined_surrogates
from faxp.text import Text, like


class Found(NamedTuple):
    """One match. Its places are in the engine's own units."""

    groups: dict[int, Span]  # Those that are set; 0 is the whole.


class Finder:
    """One pattern on one string."""

    def __init__(
        self, pattern: Pattern, text: Text, budget: Budget, backtracker: Backtracker | None = None
    ) -> None:
        self.pattern, self.text = pattern, text
        self.source = units_of(pattern, text)
        self.units = self.source.scanned
        backtracker = backtracker or Backtracker(pattern, budget)
        self._search = Search(
            backtracker, backtracker.thompson.code, [*map(ord, self.units)], budget
        )

    def first(self, start: int = 0, *, past: int = -1) -> Found | None:
        """The first match from `start` on that ends after `past`."""
        thread = self.thread(start, past=past)
        return Found(thread[2].closed) if thread else None

    def thread(
        self, start: int = 0, *, past: int = -1, wanted: Mapping[int, Text | None] | None = None
    ) -> Thread | None:
        """The same as the backtracker's thread: the first in which groups capture `wanted`."""
        if start > len(self.units):
            return None
        self._search.past = past
        self._search.wanted = {
            number: None if text is None else [*map(ord, units_of(self.pattern, text).scanned)]
            for number, text in (wanted or {}).items()
        }
        return self._search.match(start)

    def each(self) -> Iterator[Found]:
        """Each match in turn. Raises `UnsupportedError` if the later ones are not modelled."""
        moves = moves_its_start(self.pattern.source.scanned)
        found = self.first()
        while found:
            yield found
            if moves:
                raise UnsupportedError(
                    "the later matches of a pattern with \\G or \\K are not modelled"
                )
            (start, end), rule = found.groups[0], self.pattern.semantics.next_match
            if start == end and rule is NextMatch.RETRIES:
                found = self.first(end, past=end)
            else:
                found = self.first(end + (start == end))
            if rule is NextMatch.KEEPS_APART and found and found.groups[0].end == end:
                found = self.first(end + 1)

    def number(self, group: int | str, found: Found) -> int | None:
        """A group's number, or None. Of several with one name, it is one that is set."""
        if isinstance(group, int):
            return group if group == 0 or group in self.pattern.groups else None
        numbers = self.pattern.names.get(group, [])
        if self.pattern.semantics.last_name_wins:
            numbers = numbers[::-1]
        return next(
            (each for each in (*filter(found.groups.__contains__, numbers), *numbers)), None
        )

    def group(self, found: Found, number: int) -> Text | None:
        """A group's text in a match. Raises `UnsupportedError` if that is not modelled."""
        if self.pattern.uncertain >> number & 1:
            raise UnsupportedError(f"what group {number} captures is not modelled")
        return self.stretch(*found.groups[number]) if number in found.groups else None

    def stretch(self, start: int, end: int | None = None) -> Text:
        return self.as_given(self.units[start:end])

    def as_given(self, units: str) -> Text:
        """A text in the engine's units, in the form in which the string was given."""
        return like(
            self.text, joined_surrogates(units) if self.source.units is Units.UTF16 else units
        )

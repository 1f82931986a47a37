"""One pattern on many strings, with no automaton."""

from dataclasses import replace

from faxp.automata.bitsets import members
from faxp.automata.match.backtrack import Backtracker
from faxp.automata.match.reach import Reach, is_regular, regular_matches, units_of
from faxp.automata.recursion_limit import with_room
from faxp.budget import UNLIMITED, Budget
from faxp.errors import UnsupportedError
from faxp.memo import cached_property
from faxp.results.expected import Expectation, differences
from faxp.results.finder import Finder
from faxp.settings import Mode
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree import Node
from faxp.text import Text, as_text

# Bit-parallel matching visits most of a tree for each string. Past this many characters of
# pattern, the backtracker is quicker.
_LONG_PATTERN = 1000
_SHORT = 30  # Characters of a string.
_MOST_STRINGS_KEPT = 2500


class Matcher:
    """Where a `mode` is given, it stands in for the pattern's own.

    A matcher shares its tables of the strings' characters with `sibling`, which must have the same
    budget.
    """

    def __init__(self, pattern: Pattern, budget: Budget, sibling: "Matcher | None" = None) -> None:
        self.pattern, self._budget = pattern, budget
        self._backtrackers: dict[Mode, Backtracker] = {}
        self._reaches: dict[str, Reach] = sibling._reaches if sibling else {}

    def matches(self, text: Text, mode: Mode | None = None) -> bool:
        """Whether the pattern matches a string, in its own mode or in another."""
        if self._needs_backtracking:
            return self.finder(text, mode).first() is not None
        return regular_matches(self._in_mode(mode), self.reach(text))

    def reach(self, text: Text) -> Reach:
        """The bit-parallel matcher for a string."""
        is_ascii = isinstance(text, str) and text.isascii()
        units = as_text(text) if is_ascii else units_of(self.pattern, text).scanned
        if units not in self._reaches:
            if len(self._reaches) >= _MOST_STRINGS_KEPT:
                self._reaches.clear()
            self._reaches[units] = Reach(units, self._budget)
        return self._reaches[units]

    def first_start(self, text: Text) -> int:
        """A position before which no match starts. It spares the backtracker a long search."""
        if self._needs_backtracking or self.pattern.mode is not Mode.SEARCH or len(text) < _SHORT:
            return 0
        reach = self.reach(text)
        starts = with_room(lambda: reach.other.after(self.pattern.tree, reach.everywhere))
        return len(reach.text) + 1 - starts.bit_length() if starts else 0

    def finder(self, text: Text, mode: Mode | None = None) -> Finder:
        """A finder of the pattern's matches in a string."""
        pattern = self._in_mode(mode)
        if pattern.mode not in self._backtrackers:
            self._backtrackers[pattern.mode] = Backtracker(pattern, self._budget)
        return Finder(pattern, text, self._budget, self._backtrackers[pattern.mode])

    def meets(self, test: Expectation, mode: Mode | None = None) -> bool:
        """Whether a test gets its verdict and its results. One that is not modelled does not."""
        if self.pattern.doubt(test.text) or self.matches(test.text, mode) != test.matches:
            return False
        try:
            return not (
                test.results and any(differences(self.finder(test.text, mode), dict(test.results)))
            )
        except UnsupportedError:
            return False

    @cached_property
    def _needs_backtracking(self) -> bool:
        pattern = self.pattern
        return len(pattern.source.text) > _LONG_PATTERN or not is_regular(pattern.tree)

    def _in_mode(self, mode: Mode | None) -> Pattern:
        if mode is None or mode is self.pattern.mode:
            return self.pattern
        return replace(self.pattern, mode=mode)


def where_it_holds(anchor: Node, text: str) -> tuple[int, ...]:
    """The positions of a string at which an anchor holds."""
    reach = Reach(text, UNLIMITED)
    return tuple(members(reach.after(anchor, reach.everywhere)))

"""One pattern on many strings, with no automaton."""

from dataclasses import replace

from faxp.automata.bitsets import members
from faxp.automata.match.backtrack import Backtracker
from faxp.automata.match.reach import Reach, pattern_matches, units_of
from faxp.budget import UNLIMITED, Budget
from faxp.errors import UnsupportedError
from faxp.results.expected import Expectation, differences
from faxp.results.finder import Finder
from faxp.settings import Mode
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree import Node
from faxp.text import Text

# Bit-parallel matching visits most of a tree for each string. Past this many characters of
# pattern, the backtracker is quicker.
_LONG_PATTERN = 1000


class Matcher:
    """Where a `mode` is given, it stands in for the pattern's own."""

    def __init__(self, pattern: Pattern, budget: Budget) -> None:
        self.pattern, self._budget = pattern, budget
        self._backtrackers: dict[Mode, Backtracker] = {}

    def matches(self, text: Text, mode: Mode | None = None) -> bool:
        """Whether the pattern matches a string, in its own mode or in another."""
        if len(self.pattern.source.text) > _LONG_PATTERN:
            return self.finder(text, mode).first() is not None
        pattern = self._in_mode(mode)
        return pattern_matches(pattern, units_of(pattern, text).scanned, self._budget)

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

    def _in_mode(self, mode: Mode | None) -> Pattern:
        if mode is None or mode is self.pattern.mode:
            return self.pattern
        return replace(self.pattern, mode=mode)


def where_it_holds(anchor: Node, text: str) -> tuple[int, ...]:
    """The positions of a string at which an anchor holds."""
    reach = Reach(text, UNLIMITED)
    return tuple(members(reach.after(anchor, reach.everywhere)))

"""Facts that tie an explanation to the pattern. They serve faxp's own wording, not the API."""

from dataclasses import dataclass, replace

from faxp.automata.backtracking import Backtracker, Match
from faxp.budget import Budget
from faxp.errors import Span
from faxp.explain.alignment import Alignment
from faxp.explain.lengths import Lengths
from faxp.explain.question import Text
from faxp.explain.shape import Shape
from faxp.settings import Mode
from faxp.syntax.pattern import Pattern


@dataclass
class Clues:
    """Each is missing if the budget did not allow it."""

    # The rule that matches the string or its first fix, and which of a union's rules that is.
    pattern: Pattern | None = None
    part: int = 0
    shape: Shape | None = None
    match: Match | None = None
    # For a rejection.
    nearest: tuple[int, ...] = ()  # Those of a union's rules that match a fix.
    alignment: Alignment | None = None
    lengths: Lengths | None = None
    blockers: tuple[Span, ...] = ()  # Assertions without which it would match.
    matches_later: bool = False  # In the mode `match`: a search would succeed.
    obstacle: str = ""  # Why the rule has no automaton, and never will.

    @property
    def failed_checks(self) -> list[str]:
        return [self.pattern.source.excerpt(span) for span in self.blockers if self.pattern]


def matches_later(text: Text, pattern: Pattern, budget: Budget) -> bool:
    if pattern.mode is not Mode.MATCH:
        return False
    search = Backtracker(replace(pattern, mode=Mode.SEARCH), budget, groups=False)
    return search.match(text, budget) is not None


def blockers(text: Text, pattern: Pattern, budget: Budget) -> tuple[Span, ...]:
    """A minimal set of anchors and lookarounds that is all that stops a match."""
    matcher = Backtracker(pattern, budget, groups=False)
    needed = set(matcher.lowered.assertions)
    if not needed or not matcher.match(text, budget, needed):
        return ()
    # Short ones are put back first: a lookaround says more than the `^` before it.
    for assertion in sorted(needed, key=lambda span: (span.end - span.start, span)):
        if matcher.match(text, budget, needed - {assertion}):
            needed.remove(assertion)
    return tuple(sorted(needed))

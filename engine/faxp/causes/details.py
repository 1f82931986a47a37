"""Facts that tie an explanation to the pattern. They serve faxp's own wording, not the API."""

from contextlib import suppress
from dataclasses import dataclass, replace

from faxp.automata.match.backtrack import Backtracker, Match
from faxp.budget import Budget
from faxp.causes.alignment import Alignment, align
from faxp.causes.lengths import Lengths, wrong_length
from faxp.compiled_rule import CompiledRule
from faxp.errors import InputError, LimitError, Span
from faxp.explain.inflated_axp import Shape, find_shape
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions
from faxp.explanation import Explanation, origin_of
from faxp.fixes.fix import Fix
from faxp.settings import Mode
from faxp.syntax.pattern import Pattern
from faxp.text import Text


@dataclass
class Details:
    """How a string relates to the pattern. A field is empty if the budget did not allow it."""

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
    needed = set(matcher.thompson.assertions)
    if not needed or not matcher.match(text, budget, needed):
        return ()
    # Short ones are put back first: a lookaround says more than the `^` before it.
    for assertion in sorted(needed, key=lambda span: (span.end - span.start, span)):
        if matcher.match(text, budget, needed - {assertion}):
            needed.remove(assertion)
    return tuple(sorted(needed))


def alignment_of(rule: CompiledRule, text: Text, fix: Fix, budget: Budget) -> Alignment | None:
    match = rule.match(fix.text, budget)
    return match and align(len(text), fix, match)


def details_for(
    rule: CompiledRule, text: Text, found: Explanation, axp: Positions | None, budget: Budget
) -> Details:
    """As many details as the budget allows. One that is slow leaves time for the others."""
    question, speller, _, obstacle = origin_of(found)
    details = Details(obstacle=obstacle)
    parts = rule.parts or (rule,)
    with suppress(LimitError):
        if question and not found.matches:
            details.lengths = wrong_length(question, budget.share(0.3))
    with suppress(LimitError, InputError):
        matching = text if found.matches else found.fixes[0].text if found.fixes else None
        if len(parts) > 1 and matching is not None:
            details.part = next(at for at, part in enumerate(parts) if part.matches(matching))
        if len(parts) > 1 and not found.matches:
            near = (at for fix in found.fixes for at, p in enumerate(parts) if p.matches(fix.text))
            details.nearest = tuple(dict.fromkeys(near))
        part, share = parts[details.part], budget.share(0.4)
        details.pattern = part.pattern
        if part.pattern and found.matches:
            details.match = part.match(text, share)
        elif part.pattern and found.fixes:
            details.alignment = alignment_of(part, text, found.fixes[0], share)
    with suppress(LimitError):
        if details.pattern and not found.matches:
            details.matches_later = matches_later(text, details.pattern, budget.share(0.3))
            details.blockers = blockers(text, details.pattern, budget.share(0.5 if axp else 1))
    with suppress(LimitError):
        if question and axp:
            details.shape = find_shape(Oracle(question, budget), axp, speller)
    return details

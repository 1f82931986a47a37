"""Facts that tie an explanation to the pattern. They serve faxp's own wording, not the API."""

from contextlib import suppress
from dataclasses import dataclass

from faxp.automata.match.backtrack import Match
from faxp.budget import Budget
from faxp.causes.lengths import Lengths, wrong_length
from faxp.compiled_rule import CompiledRule
from faxp.errors import InputError, LimitError
from faxp.explain.inflated_axp import Shape, find_shape
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions
from faxp.explanation import Explanation, origin_of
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
    lengths: Lengths | None = None
    obstacle: str = ""  # Why the rule has no automaton, and never will.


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
    with suppress(LimitError):
        if question and axp and found.matches:
            details.shape = find_shape(Oracle(question, budget), axp, speller)
    return details

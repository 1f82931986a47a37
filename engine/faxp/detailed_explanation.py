"""An explanation with what ties it to the pattern. It serves faxp's own wording, not the API."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import NamedTuple

from faxp.automata.match.backtrack import Match
from faxp.budget import Budget
from faxp.compiled_rule import CompiledRule
from faxp.errors import InputError, LimitError
from faxp.explain.inflated_axp import Shape, find_shape
from faxp.explain.lengths import Lengths, wrong_length
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions
from faxp.explanation import Explanation, origin_of
from faxp.fixes.swaps import Swap, swaps_of
from faxp.settings import Method
from faxp.syntax.pattern import Pattern
from faxp.text import Text

_DETAILS_SHARE, _MOST_FOR_DETAILS = 0.12, 0.3
_POSITIONS_COMPARED = 10_000  # Listing one reason may take a step for each character.


class Reason(NamedTuple):
    """The positions to point a person at: one AXp, or several that `each` suffice."""

    positions: Positions
    each: bool = False


@dataclass
class DetailedExplanation:
    """A string's explanation and its details. A detail is empty if the budget did not allow it."""

    text: Text
    wildcard: str
    explanation: Explanation
    reason: Reason | None  # None when time ran out before any was found.
    obstacle: str = ""  # Why the rule has no automaton, and never will.
    alphabet: str | None = None  # As the user stated it.
    fixes_withheld: bool = False
    # The rule that matches the string or its first fix, and which of a union's rules that is.
    pattern: Pattern | None = None
    part: int = 0
    shape: Shape | None = None
    match: Match | None = None
    # For a rejection.
    nearest: tuple[int, ...] = ()  # Those of a union's rules that match a fix.
    lengths: Lengths | None = None

    @property
    def fixes(self) -> list[list[Swap]]:
        return [swaps_of(self.text, fix) for fix in self.explanation.fixes]


def explain_in_detail(
    rule: CompiledRule,
    text: Text,
    wildcard: str,
    seconds: float,
    method: Method = Method.AUTO,
    *,
    details_only: bool = False,
) -> DetailedExplanation:
    """Explains a string in a given time, of which a share is kept for the details."""
    budget = Budget(seconds)
    share = 0 if details_only else max(seconds * (1 - _DETAILS_SHARE), seconds - _MOST_FOR_DETAILS)
    explanation = rule.explain(text, wildcard, method, share)
    detailed = DetailedExplanation(text, wildcard, explanation, _smallest_reason(explanation))
    _add_details(detailed, rule, budget)
    return detailed


def _smallest_reason(explanation: Explanation) -> Reason | None:
    """The positions to show as the reason: a smallest AXp, or all those of one position."""
    first = next(iter(explanation.axps), None)
    if first is None:
        return None
    smallest = takewhile(lambda axp: len(axp) == len(first), explanation.axps)
    if len(first) == 1:
        positions = tuple(position for (position,) in smallest)
        return Reason(positions, each=len(positions) > 1)
    # The reason reads best beside the fix when they are about the same characters.
    edited = {edit.position for fix in explanation.fixes[:1] for edit in fix.edits}
    return Reason(
        max(
            islice(smallest, 1 + _POSITIONS_COMPARED // (len(explanation.ffa) + 20)),
            key=lambda axp: (len(edited.intersection(axp)), axp[0] - axp[-1] if axp else 0),
        )
    )


def _add_details(detailed: DetailedExplanation, rule: CompiledRule, budget: Budget) -> None:
    """Fills in as many details as the budget allows. A slow one leaves time for the others."""
    text, found, reason = detailed.text, detailed.explanation, detailed.reason
    question, speller, _, detailed.obstacle = origin_of(found)
    parts = rule.parts or (rule,)
    with suppress(LimitError):
        if question and not found.matches:
            detailed.lengths = wrong_length(question, budget.share(0.3))
    with suppress(LimitError, InputError):
        matching = text if found.matches else found.fixes[0].text if found.fixes else None
        if len(parts) > 1 and matching is not None:
            detailed.part = next(at for at, part in enumerate(parts) if part.matches(matching))
        if len(parts) > 1 and not found.matches:
            near = (at for fix in found.fixes for at, p in enumerate(parts) if p.matches(fix.text))
            detailed.nearest = tuple(dict.fromkeys(near))
        part, share = parts[detailed.part], budget.share(0.4)
        detailed.pattern = part.pattern
        if part.pattern and found.matches:
            detailed.match = part.match(text, share)
    with suppress(LimitError):
        if question and reason and reason.positions and found.matches:
            axp = reason.positions[:1] if reason.each else reason.positions
            detailed.shape = find_shape(Oracle(question, budget), axp, speller)

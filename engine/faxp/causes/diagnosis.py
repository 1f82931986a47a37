"""A diagnosis: a string's causes, with the weights within them and the fixes that mend them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from faxp.automata.match.backtrack import Backtracker
from faxp.automata.match.reach import pattern_matches, units_of
from faxp.budget import Budget
from faxp.causes.cause import CauseKind, DetailedCause
from faxp.causes.habits import Habit, find_habit
from faxp.causes.local import explain_locally, mended
from faxp.causes.pasted import pasting_causes
from faxp.causes.rejection import causes_among, nearest_causes
from faxp.causes.suspects import Suspect
from faxp.causes.unwanted.contrast import takes_anything
from faxp.causes.unwanted.match import MatchCause
from faxp.compiled_rule import CompiledRule
from faxp.errors import LimitError, Span
from faxp.examples.generate import first_example
from faxp.fixes.swaps import Swap, swaps_of
from faxp.results.path import Path
from faxp.syntax.pattern import Pattern
from faxp.text import Text


@dataclass
class Diagnosis:
    """A string's causes. With none, nothing in it is near a match, and `example` may show one."""

    text: Text
    pattern: Pattern
    causes: list[DetailedCause]
    weights: dict[int, float]
    fixes: list[list[Swap]]
    example: Text | None = None
    is_hopeless: bool = False  # No string at all matches.
    is_estimate: bool = False  # Of the weights.
    part: int = 0  # Which rule of a union it is about.
    path: Path | None = None  # Of a match.


def diagnose_rejection(
    rule: CompiledRule,
    text: Text,
    budget: Budget,
    *,
    may_be_pasted: bool = False,
    find_suspects: Callable[[Budget], Sequence[Suspect]] = lambda _: (),
) -> Diagnosis | None:
    """The causes of a rejection, with their weights and fixes; None if the rule has no pattern to
    blame. Only the causes are sure to fit in the budget.

    `find_suspects` gives the places that the best repair edits. If the nearest match blames others,
    and these can be proved, they are the causes.
    """
    patterns = [part.pattern for part in rule.parts or (rule,) if part.pattern]
    if len(patterns) < max(len(rule.parts), 1):
        return None
    pasted = pasting_causes(patterns[0], text, budget) if may_be_pasted else []
    if pasted:
        weights = {
            at: 1.0 for cause in pasted[1:] if not cause.edits for at in range(*cause.text_span)
        }
        return Diagnosis(text, patterns[0], pasted, weights, [])
    if may_be_pasted and (habit := find_habit(patterns[0], text, budget)):
        cause = _as_cause(patterns[0], habit, text, budget)
        return Diagnosis(text, patterns[0], [cause], dict.fromkeys(cause.places, 1.0), [])
    part, causes = nearest_causes(patterns, text, budget)
    pattern = patterns[part]
    with suppress(LimitError):
        share = budget.share(0.75)
        if (suspects := find_suspects(share)) and not _are_at(causes, suspects):
            causes = causes_among(pattern, text, suspects, share) or causes
    if not causes and pattern_matches(pattern, units_of(pattern, text).scanned, budget):
        return None  # Something besides the pattern rejects it.
    found, options = Diagnosis(text, pattern, causes, {}, [], part=part), []
    for cause in (replace(c, extent=at) for c in causes for at in (c.extent, *c.again)):
        weights, swaps = explain_locally(rule, pattern, text, cause, budget.share(0.3))
        found.weights |= weights
        options.append(swaps)
    with suppress(LimitError):
        found.fixes = list(mended(rule, text, options))
        if causes and not found.fixes:
            found.fixes = [swaps_of(text, fix) for fix in islice(rule.fixes(text, budget), 1)]
            found.is_hopeless = not found.fixes
        if not causes:
            found.example = first_example((rule.parts or (rule,))[part], budget)
            found.is_hopeless = found.example is None and not any(rule.fixes(text, budget))
    return found


def _are_at(causes: list[DetailedCause], suspects: Sequence[Suspect]) -> bool:
    """Whether each edited place has a cause of its own."""
    places = sorted({suspect.span for suspect in suspects})
    blamed = sorted({cause.pattern_span for cause in causes})
    if len(places) != len(blamed) or not all(map(_touch, places, blamed)):
        return False
    # A search may fit the same subpattern to several places in the string.
    return all(any(_touch(c.text_span, each.substring) for each in suspects) for c in causes)


def _touch(one: Span, other: Span) -> bool:
    return one.start <= other.end and other.start <= one.end


def _as_cause(pattern: Pattern, habit: Habit, text: Text, budget: Budget) -> DetailedCause:
    places = () if habit.position is None else (habit.position,)
    theirs = None if places else Backtracker(habit.other, budget).match(text, budget)
    stretch = (
        Span(places[0], places[0] + 1) if places else theirs.groups[0] if theirs else Span(0, 0)
    )
    span, source = habit.span, pattern.source
    where = source.locate(span), stretch
    return DetailedCause(
        *where, CauseKind.HABIT, span, source.excerpt(span), places=places, habit=habit
    )


def diagnose_match(cause: MatchCause) -> Diagnosis:
    """The diagnosis of an unwanted match, whose cause is known.

    Along one path the only AXp is all that is not read by a part that takes anything.
    """
    path = cause.path
    free = (step.stretch for step in path.steps if step.atom and takes_anything(step.atom))
    weightless = {at for stretch in free for at in range(*path.finder.source.locate(stretch))}
    places = cause.places or [at for at in range(*cause.text_span) if at not in weightless]
    weights = dict.fromkeys(places or range(*cause.text_span), 1.0)
    return Diagnosis(path.finder.text, path.index.pattern, [cause], weights, [], path=path)

"""The causes that go with the best repair, so that a report's Why and Rule tell one story."""

from collections.abc import Iterator
from itertools import islice

from faxp.budget import Budget
from faxp.causes.cause import CauseKind
from faxp.causes.suspects import Suspect
from faxp.causes.unwanted.match import MatchCause
from faxp.editing.edits import EditKind
from faxp.repair.repaired import Repaired
from faxp.results.path import Tracer
from faxp.text import Text

_MOST_COMPARED = 40
_CONTRASTS = (CauseKind.LOOSE_COUNT, CauseKind.OPTIONAL, CauseKind.MISPLACED, CauseKind.WIDE_CLASS)


def suspects_of(repaired: Repaired, text: Text, budget: Budget) -> list[Suspect]:
    """The regions that a repair edits, each with a substring that it matches once it is edited."""
    edit, *others = repaired.edits
    if len(repaired.fixed) == 1 and not others and "from the cause" in edit.features:
        return []  # The repair is for the causes that the nearest match gives.
    path = Tracer(repaired.pattern, budget).path(text, budget)
    if path is None:
        return []
    return [
        Suspect(region.old, substring, region.edits[0].kind is EditKind.ADD_BRANCH)
        for region in repaired.regions
        for substring in path.substrings_of(region.new)
    ]


def cause_of_the_match(causes: Iterator[MatchCause], best: Repaired | None) -> MatchCause | None:
    """Of an unwanted match's causes, the one that the best repair is for; else the strongest.

    A guess is told only if it states how the string differs from the passing tests.
    """
    strongest = next(causes, None)
    if strongest is None or best is None:
        return strongest
    wanted = {(cause.kind, cause.written) for cause in best.causes if _can_be_told(cause)}
    if not wanted or (strongest.kind, strongest.written) in wanted:
        return strongest
    others = filter(_can_be_told, islice(causes, _MOST_COMPARED))
    return next((cause for cause in others if (cause.kind, cause.written) in wanted), strongest)


def _can_be_told(cause: MatchCause) -> bool:
    if not cause.is_guess:
        return True
    if cause.kind is CauseKind.NO_ANCHOR:
        return cause.has_tests or not cause.path.steps
    return cause.kind in _CONTRASTS and bool(cause.seen or cause.seen_turns)

"""The search among edits: it applies each proposal to a pattern, and asks a goal about the result.

Nothing here reads a clock, so under a budget of steps the same request gets the same answer.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import pairwise
from operator import itemgetter

from faxp.budget import Budget
from faxp.editing.edits import PatternEdit, Rewrite
from faxp.errors import InputError, PatternError, Span, UnsupportedError
from faxp.memo import cached_property
from faxp.results.matcher import Matcher
from faxp.syntax.pattern import Pattern, reworded

# Edits that are made together.
Proposal = Sequence[PatternEdit]

_CHARACTERS_PER_STEP = 8  # Parsing this many takes about as long as a budget's other steps.
_MOST_FOLLOWED = 2  # Of the candidates of one round that come nearer.


class Progress(Enum):
    """How near a candidate comes to a search's goal."""

    MET = auto()
    NEARER = auto()  # A further edit may meet the goal.
    MISSED = auto()


@dataclass(eq=False)
class Candidate:
    """A pattern, and the rounds of edits that led to it from `earlier` ones."""

    pattern: Pattern
    matcher: Matcher
    earlier: "Candidate | None" = None
    proposal: Proposal = ()
    changes: Sequence[Rewrite] = ()  # To the text of `earlier`, in order.

    @property
    def edits(self) -> list[PatternEdit]:
        return [*self.earlier.edits, *self.proposal] if self.earlier else []

    @property
    def rounds(self) -> int:
        return self.earlier.rounds + 1 if self.earlier else 0

    @cached_property
    def rewrites(self) -> list[Rewrite]:
        """All of its changes to the first pattern, with spans in that one's text as given."""
        rounds, first = [], self
        while first.earlier:
            rounds.append(first.changes)
            first = first.earlier
        return _composed(len(first.pattern.source.text), reversed(rounds))


def unedited(pattern: Pattern, budget: Budget) -> Candidate:
    """A pattern as the candidate that a search starts from."""
    return Candidate(pattern, Matcher(pattern, budget))


def applied(earlier: Candidate, proposal: Proposal, budget: Budget) -> Candidate | None:
    """A candidate with a proposal's edits made; None if they overlap, or give a pattern that is
    refused."""
    pattern, source = earlier.pattern, earlier.pattern.source
    rewrites = dict.fromkeys(each for edit in proposal for each in edit.rewrites)
    changes = sorted(((source.locate(span), new) for span, new in rewrites), key=itemgetter(0))
    if any(one.end > other.start for (one, _), (other, _) in pairwise(changes)):
        return None
    text, flags, mode = source.text, pattern.flags, pattern.mode
    for (start, end), new in reversed(changes):
        text = text[:start] + new + text[end:]
    for letter in dict.fromkeys(letter for edit in proposal for letter in edit.flags):
        flags = flags.replace(letter, "") if letter in flags else flags + letter
    mode = next((edit.mode for edit in proposal if edit.mode), mode)
    budget.spend(1 + len(text) // _CHARACTERS_PER_STEP)
    with suppress(PatternError, UnsupportedError, InputError):
        edited = reworded(replace(pattern, mode=mode), text, flags)
        return Candidate(
            edited, Matcher(edited, budget, earlier.matcher), earlier, proposal, changes
        )
    return None


def search(
    first: Candidate,
    propose: Callable[[Candidate], Iterable[Proposal]],
    goal: Callable[[Candidate], Progress],
    budget: Budget,
    *,
    rounds: int = 1,
    depth_first: bool = False,
) -> Iterator[Candidate]:
    """The distinct candidates that meet the goal, in the order in which they are proposed.

    One that only comes nearer gets further edits, up to `rounds` in all: after the other
    proposals of its round, or with `depth_first` before them.
    """
    seen = {identity(first)}

    def edited(earlier: Candidate, rounds_left: int) -> Iterator[Candidate]:
        nearer: list[Candidate] = []
        for proposal in propose(earlier):
            candidate = applied(earlier, proposal, budget)
            if candidate is None or identity(candidate) in seen:
                continue
            seen.add(identity(candidate))
            progress = goal(candidate)
            if progress is Progress.MET:
                yield candidate
            elif progress is Progress.NEARER and rounds_left > 1 and len(nearer) < _MOST_FOLLOWED:
                nearer.append(candidate)
                if depth_first:
                    yield from followed(candidate, rounds_left)
        if not depth_first:
            for candidate in nearer:
                yield from followed(candidate, rounds_left)

    def followed(candidate: Candidate, rounds_left: int) -> Iterator[Candidate]:
        # Its other endings would differ too little from the first.
        if found := next(edited(candidate, rounds_left - 1), None):
            yield found

    return edited(first, rounds)


def identity(candidate: Candidate) -> tuple[object, ...]:
    """What two candidates share if they are the same: text, flags and mode."""
    pattern = candidate.pattern
    return pattern.source.text, frozenset(pattern.flags), pattern.mode


def _composed(length: int, rounds: Iterable[Sequence[Rewrite]]) -> list[Rewrite]:
    """Several rounds of changes to a text, each to the result of the last, as one round."""
    cells: list[int | str] = list(range(length))  # An old position, or a new character.
    for changes in rounds:
        for (start, end), new in reversed(changes):
            cells[start:end] = new
    composed, done, new = [], 0, ""
    for cell in [*cells, length]:
        if isinstance(cell, str):
            new += cell
            continue
        if new or cell > done:
            composed.append((Span(done, cell), new))
        done, new = cell + 1, ""
    return composed

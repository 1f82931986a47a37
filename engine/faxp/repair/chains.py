r"""The search for chains of small edits that let a rejected string match.

`^\d+$` rejects `-3.5`. Adding `-?` gets further into the string, so that edit is extended, and
adding `(?:\.\d+)?` then completes the match. The chain with the best expected score goes first.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from heapq import heappop, heappush
from itertools import count

from faxp import limits
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.causes.cause import DetailedCause
from faxp.causes.slips import find_slips
from faxp.editing.edits import PatternEdit, added_flag
from faxp.editing.search import Candidate, Progress, Proposal, applied, identity
from faxp.repair.loosening import loosenings, proposals_for
from faxp.repair.mismatch import Mismatch
from faxp.repair.places import Places
from faxp.repair.scoring import score_of_edits
from faxp.repair.siblings import at_each_place
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, as_text

_MOST_ROUNDS = 4
_MOST_EXTENDED = 7
# What a chain that is not complete is expected to lose yet, and for each unmatched character.
_STILL_TO_COME, _EACH_UNMATCHED = 1.5, 0.12
_MARGIN = 5.0  # A chain that scores so much less than the best is not worth completing.


class ChainSearch:
    """Finds edited patterns that match a string and meet a goal."""

    def __init__(
        self, first: Candidate, text: Text, budget: Budget, goal: Callable[[Candidate], Progress]
    ) -> None:
        self._first, self._text, self._budget, self._goal = first, text, budget, goal
        self._pending: list[tuple[float, int, Candidate, Proposal]] = []
        self._order = count()
        self._proposed: set[object] = set()
        self._distances: dict[Candidate, float] = {}
        self._known = len(first.edits)

    def candidates(
        self, index: TreeIndex, causes: list[DetailedCause], most: int, thoroughness: float
    ) -> Iterator[Candidate]:
        """The candidates that match the string: those for its causes, and the chains.

        At most `most` are parsed. `thoroughness` multiplies the other limits.
        """
        first, seen = self._first, {identity(self._first)}
        self._propose(first, loosenings(index, as_text(self._text), causes), 0, "from the cause")
        self._propose(first, ([slip.edit.having("known mistake")] for slip in find_slips(index)), 0)
        self._propose(first, ([edit] for edit in _flags_to_try(index, as_text(self._text))), 0)
        self._extend(first, index, causes)
        best, extended = -math.inf, 0
        while self._pending and len(seen) <= most:
            expected, _, earlier, proposal = heappop(self._pending)
            if -expected < best - _MARGIN * thoroughness:
                return
            candidate = applied(earlier, proposal, self._budget)
            if candidate is None or identity(candidate) in seen:
                continue
            seen.add(identity(candidate))
            if candidate.matcher.matches(self._text):
                if self._goal(candidate) is Progress.MET:
                    best = max(best, self._score(earlier, proposal))
                    yield candidate
                    if earlier is first:
                        self._propose(first, at_each_place(index, proposal), 0)
            elif (
                extended < _MOST_EXTENDED * thoroughness
                and candidate.rounds - first.rounds < _MOST_ROUNDS
            ):
                extended += self._extend(candidate, TreeIndex(candidate.pattern), [])

    def _extend(self, candidate: Candidate, index: TreeIndex, causes: list[DetailedCause]) -> bool:
        """Proposes the next edits for a candidate, if it gets further than the one before."""
        text, reach = as_text(self._text), candidate.matcher.reach(self._text)
        is_long = (
            len(text) > limits.MAX_CHAINED or len(index.pattern.source.text) > limits.MAX_CHAINED
        )
        if is_long or reach.text != text:
            return False
        places = with_room(lambda: Places(index, reach, self._budget))
        before = self._distances.get(candidate.earlier or candidate, math.inf)
        if places.distance >= before:
            return False
        self._distances[candidate] = places.distance
        done = set()
        for part, start, end, distance in with_room(
            lambda: [*places.completing(), *places.advancing()]
        ):
            if (part, start, end) not in done:
                done.add((part, start, end))
                self._budget.check()
                mismatch = Mismatch(index, text, part, start, end)
                (first, last) = mismatch.span
                is_blamed = any(first <= c.span.end and c.span.start <= last for c in causes)
                feature = "at the cause" if is_blamed else ""
                self._propose(candidate, proposals_for(mismatch), distance, feature)
        return True

    def _propose(
        self, earlier: Candidate, proposals: Iterable[Proposal], distance: float, feature: str = ""
    ) -> None:
        for first, *others in proposals:
            proposal: list[PatternEdit] = [first.having(feature), *others]
            key = earlier, *((edit.rewrites, edit.flags, edit.mode) for edit in proposal)
            expected = self._score(earlier, proposal)
            if distance:
                expected -= _STILL_TO_COME + _EACH_UNMATCHED * distance
            if (key, expected) not in self._proposed:
                self._proposed.add((key, expected))
                heappush(self._pending, (-expected, next(self._order), earlier, proposal))

    def _score(self, earlier: Candidate, proposal: Proposal) -> float:
        return score_of_edits([*earlier.edits, *proposal], self._known)


def _flags_to_try(index: TreeIndex, text: str) -> Iterator[PatternEdit]:
    """The flags that may fix several places at once, and so are tried whatever the causes."""
    if text != text.swapcase():
        yield from (edit.having("flag: ignore case") for edit in added_flag(index, "i"))
    if "\n" in text.strip("\n"):
        flags = added_flag(index, index.pattern.flavor.line_flag)
        yield from (edit.having("flag: multiline") for edit in flags)

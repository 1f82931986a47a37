"""Aligning a repeated class: as it is written, with another count, or with more characters."""

import math
import re
from bisect import bisect_left
from functools import lru_cache

from faxp.automata.match.reach import Reach
from faxp.budget import Budget
from faxp.causes import costs
from faxp.causes.costs import TextCosts, class_gain
from faxp.causes.front import Front, Hole, HoleKind, PositionLists, Scope, counted_holes, offer
from faxp.causes.parts import Part, Run, is_wide
from faxp.fixes.confusables import lookalikes
from faxp.syntax.charset import CharSet
from faxp.text import sort_of

_LONGEST_LACKING = 80
_WORDY = set("0aA ")
_OPENERS = set("([{<")
_SPACE = CharSet.of(" ")


class ClassRuns:
    """The ways in which repeated classes can read one string."""

    def __init__(
        self, reach: Reach, text_costs: TextCosts, positions: PositionLists, budget: Budget
    ) -> None:
        self._text, self._forward, self._costs = reach.text, reach, text_costs
        self._positions, self._budget = positions, budget
        self._line_end = len(reach.text.rstrip("\r\n"))  # What follows is extra, and not lacked.
        self._run_ends: dict[CharSet, list[int]] = {}

    def after(self, run: Run, part: Part, front: Front, scope: Scope, most_holes: int) -> Front:
        """The front after a run. `part` is what to blame for it."""
        after = self._after_as_written(run, front)
        if scope.has_holes and run.span and scope.onward:
            front = {at: way for at, way in front.items() if counted_holes(way[1]) < most_holes}
            if front:
                self._add_miscounted(run, part, front, scope, after)
                self._add_lacking(run, part, front, scope, after)
        return after

    def _ends_of(self, chars: CharSet) -> list[int]:
        """For each position, where the run of these characters that starts there ends."""
        if chars not in self._run_ends:
            ends = self._run_ends[chars] = list(range(len(self._text) + 1))
            taken = f"{self._forward.takes(chars):b}"[::-1]
            for start, end in map(re.Match.span, re.finditer("1+", taken)):
                ends[start:end] = [end] * (end - start)
        return self._run_ends[chars]

    def _gain_per_character(self, run: Run) -> float:
        is_long = run.most is None or run.most > run.fewest + 8
        return class_gain(run.atom.chars) * (costs.LONG_RUN_SHARE if is_long else 1)

    def _after_as_written(self, run: Run, front: Front) -> Front:
        """The front after a run that reads only what it allows."""
        after: Front = {}
        run_ends, gain = self._ends_of(run.atom.chars), self._gain_per_character(run)
        most = len(self._text) if run.most is None else run.most
        starts = [start for start in front if run_ends[start] - start >= run.fewest]
        starts.sort(key=lambda start: front[start][0] + gain * start)
        lengths = self._costs.lengths(is_wild=gain < 0.1 and most > 20)
        covered: dict[int, int] = {}  # By the end of a long run: from where on it is done.
        for start in self._budget.watching(starts):  # The best first, so none is overwritten.
            (cost, holes), first, last = front[start], start + run.fewest, run_ends[start]
            stop = min(start + most, last) + 1
            if stop > last:
                stop, covered[last] = covered.get(last, stop), min(covered.get(last, stop), first)
            for end in range(first, stop):
                if end not in after:
                    after[end] = cost - gain * (end - start) + lengths[end - start], holes
        return after

    def _add_miscounted(
        self, run: Run, part: Part, front: Front, scope: Scope, after: Front
    ) -> None:
        """Adds the ways in which a class reads too many characters, or too few."""
        run_ends, gain = self._ends_of(run.atom.chars), self._gain_per_character(run)
        fewest, most = run.fewest, run.most
        if most is None and fewest < 2:
            return
        if fewest == most and most > 1 and is_wide(run.atom.chars):
            self._add_other_widths(run, part, front, scope, after)
            return
        length, splitting = len(self._text), self._costs.splitting
        for start, (cost, holes) in front.items():
            last = run_ends[start]
            for end in {last, start + fewest - 1, start + (most or 0) + 1}:
                off = max(fewest - (end - start), end - start - (most or length))
                if off > 0 and start < end <= last and scope.onward >> (length - end) & 1:
                    miss = costs.COMMON + costs.EACH_COUNTED * off + splitting[end] + scope.penalty
                    total = (
                        cost + miss - gain * min(end - start, most or length) - costs.LATER * start
                    )
                    offer(after, end, total, (*holes, Hole(part, start, end, HoleKind.COUNT)))

    def _add_other_widths(
        self, run: Run, part: Part, front: Front, scope: Scope, after: Front
    ) -> None:
        """Adds the ways in which a field such as `.{9}` is wider or narrower in the string.

        It matches any text, so only what follows shows where it ends.
        """
        run_ends, onward = self._ends_of(run.atom.chars), self._positions[scope.onward]
        for start, (cost, holes) in self._budget.watching(front.items()):
            exact = start + run.fewest
            at = bisect_left(onward, exact)
            for end in onward[max(at - 1, 0) : at + 2]:
                if end != exact and start < end <= run_ends[start]:
                    miss = costs.COMMON + costs.EACH_DOUBLING * math.log2(1 + abs(end - exact))
                    hole = Hole(part, start, end, HoleKind.COUNT)
                    offer(after, end, cost + miss + scope.penalty, (*holes, hole))

    def _add_lacking(self, run: Run, part: Part, front: Front, scope: Scope, after: Front) -> None:
        """Adds the ways in which a class also reads characters that it lacks."""
        text, run_ends = self._text, self._ends_of(run.atom.chars)
        gain = self._gain_per_character(run)
        longest, lowest = min(run.most or _LONGEST_LACKING, _LONGEST_LACKING), min(front)
        if run.words or run_ends[0] == len(text) or run.atom.chars == _SPACE:
            return
        is_negated = all(ord(char) in run.atom.chars for char in "aZ0~")
        for end in self._budget.watching(
            self._positions.between(scope.onward, lowest + 1, max(front) + longest)
        ):
            sorts: set[str] = set()
            miss, best = scope.penalty + costs.COMMON, after[end][0] if end in after else math.inf
            for start in range(end - 1, max(end - longest, lowest) - 1, -1):
                if run_ends[start] > start:
                    miss -= gain
                else:
                    miss += self._lacking_cost(text[start], run.atom.chars, sorts)
                    if text[start] == " " and not text[max(start - 1, 0) : start + 2 : 2].isalnum():
                        miss += costs.LACKING_GAP
                    if len(sorts) > 2 or start >= self._line_end:
                        break
                way = front.get(start) if sorts and end - start >= run.fewest else None
                if way:
                    cost = way[0] + miss
                    if run.most != run.fewest:
                        cost += self._costs.splitting[end]
                    if is_negated and sorts == {text[end : end + 1]} and sorts <= _OPENERS:
                        cost -= costs.LACKING_OPENER
                    elif {text[start - 1 : start], text[end : end + 1]} & (sorts - _WORDY):
                        cost += costs.LACKING_SEPARATOR
                    if run_ends[start] == start > 0 and not run.fewest:
                        cost += self._costs.splitting[start]
                    if any(hole.part == part for hole in way[1]):
                        cost -= costs.COMMON
                    if cost < best:
                        best = cost
                        after[end] = cost, (*way[1], Hole(part, start, end, HoleKind.CLASS))

    def _lacking_cost(self, char: str, chars: CharSet, sorts: set[str]) -> float:
        cost = costs.EACH_LACKING
        if char == " ":
            cost += costs.LACKING_SPACE
        if (sort := sort_of(char)) not in sorts:
            if sorts:
                cost += costs.ANOTHER_LACKING
            if _has_confusable(char, chars):
                cost -= costs.LOOKALIKE
            sorts.add(sort)
        return cost


@lru_cache(maxsize=4096)
def _has_confusable(char: str, chars: CharSet) -> bool:
    """Whether a class has a character's other case, or one that looks like it."""
    return any(ord(other) in chars for other in char.swapcase() + lookalikes(char))

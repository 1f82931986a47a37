r"""Where each subpattern can start and end in a rejected string, and so where an edit could help.

A forward pass gives the positions that the pattern reaches before each unit, and a backward pass
those from which the rest of it matches. For `^\d+-\d+$` on `12/34`, the `-` is reached at 2, and
the rest matches from 3 and 4. So one edit there, for `/`, completes the match. Where no one edit
does, the units at which the match gets furthest are the ones to edit first.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from faxp.automata.bitsets import members
from faxp.automata.match.reach import Reach
from faxp.budget import Budget
from faxp.causes.parts import (
    Alternative,
    Branches,
    Loop,
    Part,
    Run,
    Unit,
    UnitCutter,
    ZeroWidth,
    leading_words,
)
from faxp.editing.edits import has_anchor
from faxp.repair.class_widening import as_run
from faxp.settings import Mode
from faxp.syntax.tree import Repeat
from faxp.syntax.tree_index import TreeIndex
from faxp.text import sort_of

_TOKEN = re.compile(r"[0-9]+|[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W\d_]+|.", re.S)
_MOST_UNITS = 6  # That are made optional together, unless they end their alternative.
_MOST_PAIRS, _MOST_FREE_PAIRS = 4, 14
_MOST_ENDS, _MOST_STEPS = 14, 2  # The ends that are tried for a first edit, and those kept.
_MOST_AT_THE_FRONT = 8
_NEAR_THE_FRONT = 2


class Place(NamedTuple):
    """A subpattern and a substring. `distance` is what would still be unmatched after them."""

    part: Part
    start: int
    end: int
    distance: float = 0


@dataclass
class _Reached:
    """An alternative, with bitsets of positions for each place between its units."""

    alternative: Alternative
    starts: list[int]  # Those that the pattern reaches.
    ends: list[int]  # Those from which the rest of the pattern matches.
    needed: list[float]  # The fewest characters that the rest matches, and 1 for each assertion.
    outer: "tuple[_Reached, int] | None"  # The place after the group that holds it.
    is_one_of_several: bool


class Places:
    """The places for an edit, for one pattern and one string."""

    def __init__(self, index: TreeIndex, reach: Reach, budget: Budget) -> None:
        self._reach, self._text, self._budget = reach, reach.text, budget
        pattern = index.pattern
        is_whole = pattern.mode is Mode.FULLMATCH
        self._must_end = is_whole or has_anchor(index, pattern.tree, at_start=False)
        self._boundaries = sum(1 << token.end() for token in _TOKEN.finditer(self._text)) | 1
        self._reached: list[_Reached] = []
        self._distances: dict[tuple[int, int, int], float] = {}
        starts = reach.everywhere if pattern.mode is Mode.SEARCH else 1
        root = UnitCutter(index).alternative(pattern.tree)
        self._visit(
            root, starts, 1 if is_whole else reach.everywhere, None, is_one_of_several=False
        )
        self.distance = min(
            self._distance_at(each, at, starts)
            for each in self._reached
            for at, starts in enumerate(each.starts)
            if starts
        )

    def _visit(
        self,
        alternative: Alternative,
        starts: int,
        ends_backward: int,
        outer: tuple[_Reached, int] | None,
        *,
        is_one_of_several: bool,
    ) -> None:
        self._budget.check()
        forward, backward, units = self._reach, self._reach.other, alternative.units
        before, after, needed = (
            [starts],
            [ends_backward],
            [outer[0].needed[outer[1]] if outer else 0],
        )
        for unit in units:
            before.append(forward.after(unit.node, before[-1]))
        for unit in reversed(units):
            after.append(backward.after(unit.node, after[-1]))
            needed.append(needed[-1] + (isinstance(unit, ZeroWidth) or unit.node.width.fewest))
        after.reverse()
        ends = [each and forward.flipped(each) for each in after]
        reached = _Reached(alternative, before, ends, needed[::-1], outer, is_one_of_several)
        self._reached.append(reached)
        for at, unit in enumerate(units):
            first, last = before[at], after[at + 1]
            if isinstance(unit, Loop):
                others = Repeat(unit.body.node, 0, unit.most and unit.most - 1)
                first, last = forward.after(others, first), backward.after(others, last)
                unit = unit.body
            if first and isinstance(unit, Branches):
                are_several = len(unit.alternatives) > 1
                for inner in unit.alternatives:
                    # A word in a list gets a sibling, and is not edited.
                    words, is_plain = leading_words(inner.units)
                    is_one_token = len(inner.units) == 1 or not any(map(str.isalnum, words[0]))
                    is_listed = are_several and is_plain and is_one_token
                    if not (inner.is_closed or is_listed):
                        self._visit(
                            inner, first, last, (reached, at + 1), is_one_of_several=are_several
                        )

    # Edits that complete the match.

    def completing(self) -> Iterator[Place]:
        """The places at which one edit may let the string match."""
        root = self._reached[0].alternative
        inner = [at for at, unit in enumerate(root.units) if not isinstance(unit, ZeroWidth)]
        if self._must_end and len(inner) > 1 and len(self._text) == 1:  # As in `0|[1-9]\d*`.
            whole = Place(Part(root, inner[0], inner[-1] + 1), 0, 1)
            yield from [whole] if whole.part.span else []
        for reached in self._reached:
            self._budget.check()
            for at, starts in enumerate(reached.starts):
                if starts:
                    yield from (p for p in self._completing_at(reached, at) if p.part.span)

    def _completing_at(self, reached: _Reached, at: int) -> Iterator[Place]:
        alternative, starts = reached.alternative, reached.starts[at]
        units, gap = alternative.units, Part(alternative, at, at)
        yield from (Place(gap, *pair) for pair in self._pairs(starts, reached.ends[at]))
        for part in self._parts_from(reached, at):
            if both := starts & reached.ends[part.last]:
                position = (both & self._boundaries or both).bit_length() - 1
                yield Place(part, position, position)
            elif part.last - at == 2 and reached.ends[part.last]:
                again = self._reach.after(Repeat(part.node, 2, None), starts)
                for end in islice(members(again & reached.ends[part.last]), 1):
                    yield Place(part, (starts & (1 << end) - 1).bit_length() - 1, end)
        if at < len(units) and units[at].node.width.most:
            part, ends = Part(alternative, at, at + 1), reached.ends[at + 1]
            yield from (Place(part, *pair) for pair in self._pairs(starts, ends, units[at]))

    def _parts_from(self, reached: _Reached, at: int) -> Iterator[Part]:
        """The runs of units from a place on that could be made optional."""
        alternative, units = reached.alternative, reached.alternative.units
        if at < len(units) and isinstance(units[at], ZeroWidth):
            yield Part(alternative, at, at + 1)
            return
        for last in range(at + 1, len(units) + 1):
            if isinstance(units[last - 1], ZeroWidth):
                break
            is_the_rest = last == len(units) or isinstance(units[last], ZeroWidth)
            is_all = at == 0 and last == len(units)
            is_needed = units[last - 1].node.width.fewest and last - at <= _MOST_UNITS
            is_a_tail = is_the_rest and units[at].node.width.fewest
            if (is_needed or is_a_tail) and not is_all:
                yield Part(alternative, at, last)

    def _pairs(self, starts: int, ends: int, unit: Unit | None = None) -> list[tuple[int, int]]:
        """Short substrings from one of `starts` to one of `ends`, of whole tokens if possible."""
        if not ends:
            return []
        run = as_run(unit)
        is_free = starts == ends == self._reach.everywhere
        pairs = set()
        if run and run.fewest == run.most:
            fitting = members(starts & ends >> run.fewest)
            by_text = {self._text[at : at + run.fewest]: at for at in islice(fitting, 200)}
            by_sort = {tuple(map(sort_of, text)): at for text, at in reversed(by_text.items())}
            pairs = {(at, at + run.fewest) for at in islice(by_sort.values(), _MOST_FREE_PAIRS)}
        # The last of a run of starts, and the first of a run of ends, make the shortest substring.
        starts &= self._boundaries | ~(starts >> 1)
        ends &= self._boundaries | ~(ends << 1)
        others: list[tuple[int, int]] = []
        if starts.bit_count() <= ends.bit_count():
            for start in islice(members(starts), _MOST_FREE_PAIRS):
                others += (
                    (start, start + 1 + end) for end in islice(members(ends >> start + 1), 3)
                )
        else:
            for end in islice(members(ends), _MOST_FREE_PAIRS):
                others += ((start, end) for start in list(members(starts & (1 << end) - 1))[-3:])
        if not is_free:
            others.sort(key=lambda pair: pair[1] - pair[0])
        return sorted(pairs.union(others[: _MOST_FREE_PAIRS if is_free else _MOST_PAIRS]))

    # Edits that get further.

    def advancing(self) -> Iterator[Place]:
        """The places at which an edit may get further into the pattern or the string."""
        front = []
        for reached in self._reached:
            distances = [
                self._distance_at(reached, at, starts) if starts else None
                for at, starts in enumerate(reached.starts)
            ]
            for at, distance in enumerate(distances):
                if distance is not None:
                    nearest = min(each for each in distances[at : at + 2] if each is not None)
                    if nearest <= self.distance + _NEAR_THE_FRONT:
                        front.append((nearest, reached, at))
        front.sort(key=lambda each: each[0])
        for _, reached, at in front[:_MOST_AT_THE_FRONT]:
            self._budget.check()
            for place in self._advancing_at(reached, at):
                if place.distance < self.distance and place.part.span:
                    yield place

    def _advancing_at(self, reached: _Reached, at: int) -> Iterator[Place]:
        alternative, units = reached.alternative, reached.alternative.units
        starts = reached.starts[at]
        start = starts.bit_length() - 1
        if starts == self._reach.everywhere:
            return
        yield from self._furthest(reached, Part(alternative, at, at), start)
        for part in islice(self._parts_from(reached, at), 3):
            distance = self._distance_after(reached, part.last, 1 << start)
            if distance < self.distance - part.node.width.fewest:
                yield Place(part, start, start, distance)
        if at < len(units) and units[at].node.width.most:
            yield from self._furthest(reached, Part(alternative, at, at + 1), start)

    def _furthest(self, reached: _Reached, part: Part, start: int) -> list[Place]:
        """For a subpattern at `start`: the shortest substring, and those that get furthest."""
        offsets = islice(members(self._boundaries >> start + 1), _MOST_ENDS)
        ends = [start + 1 + offset for offset in offsets]
        unit = part.units[0] if part.units else None
        if isinstance(unit, Run) and unit.most and start + unit.most <= len(self._text):
            ends.append(start + unit.most)
        places = [
            Place(part, start, end, self._distance_after(reached, part.last, 1 << end))
            for end in dict.fromkeys(ends)
        ]
        places = [place for place in places if place.distance < self.distance]

        def cost(place: Place) -> float:
            substring = self._text[start : place.end]
            if not isinstance(unit, Run):
                return place.distance + 1.5 * len(substring)
            lacked = {sort_of(char) for char in substring if ord(char) not in unit.atom.chars}
            return place.distance + 6 * len(lacked)

        return list(dict.fromkeys([*places[:1], *sorted(places, key=cost)[:_MOST_STEPS]]))

    def _distance_at(self, reached: _Reached, at: int, positions: int) -> float:
        """How much of the pattern and of the string is still unmatched at a place."""
        if not self._must_end:
            return reached.needed[at]
        # A search starts at every position, which is no progress.
        furthest = 0 if positions == self._reach.everywhere else positions.bit_length() - 1
        return reached.needed[at] + len(self._text) - furthest

    def _distance_after(self, reached: _Reached, at: int, positions: int) -> float:
        """The least distance that the rest of the pattern comes to from these positions."""
        key = id(reached), at, positions
        if key not in self._distances:
            distance, units = self._distance_at(reached, at, positions), reached.alternative.units
            if at < len(units):
                if ends := self._reach.after(units[at].node, positions):
                    distance = min(distance, self._distance_after(reached, at + 1, ends))
            elif reached.outer:
                outer, place = reached.outer
                if isinstance(loop := outer.alternative.units[place - 1], Loop) and loop.most != 1:
                    positions = self._reach.after(Repeat(loop.body.node, 0, None), positions)
                distance = min(distance, self._distance_after(outer, place, positions))
            self._distances[key] = distance
        return self._distances[key]

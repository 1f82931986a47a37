"""A beam search for the most natural of the shortest edits that flip a verdict.

A beam moves through the string. The edit table keeps every path in it on a shortest way, so a
narrow beam can cost elegance but never correctness.
"""

from collections.abc import Hashable, Iterable, Iterator
from operator import itemgetter
from typing import Any, Literal, NamedTuple

from faxp.budget import Budget
from faxp.explain.question import Question
from faxp.fixes import edit_costs
from faxp.fixes.edit_distance import EditTable

EditOperation = Literal["replace", "insert", "delete"]

_ADJACENT_BONUS = 0.2  # Edits side by side read as one.
_TIE_BREAK = 0.01
# By verdict, the most places to try a first edit at. A match can be broken almost anywhere.
_MOST_STARTS = {True: 12, False: 60}
# The beam's width, by the distance. Far from the string, one fix is as arbitrary as another.
_WIDTHS = (0, 12, 8, 5, 4, 3, 2, 2, 2, 1)


class CostedEdit(NamedTuple):
    kind: EditOperation
    position: int
    new: int | None
    cost: float


# Plain tuples, as there are thousands. A step is a `CostedEdit` and the step before it. A path is
# its cost against as many ordinary edits (so that paths compare however many they have made), its
# DFA state, the edits left, the kinds of edit made, and its last step.
_Step = tuple[EditOperation, int, int | None, float, Any]
_Path = tuple[float, int, int, frozenset[Hashable], _Step | None]
_COST = itemgetter(0)


def natural_edits(
    question: Question, budget: Budget
) -> Iterator[tuple[list[CostedEdit], Hashable]]:
    """Shortest lists of edits, the most natural first, each with its kinds of edit."""
    table = EditTable(question, budget)
    search = _Search(question, table)
    reached, length = question.reached(budget), len(question.symbols)
    starts = table.starts[::-1]
    if len(starts) > (most := _MOST_STARTS[question.matches]):
        del starts[most // 2 : -most // 2]
    beam: list[_Path] = []
    position = 0
    while (beam or starts) and position <= length:
        budget.check()
        if starts and (not beam or starts[-1] == position):
            position = starts.pop()
            beam.append((0.0, reached[position], table.distance, frozenset(), None))
        inserting = beam
        while inserting := search.insertions(inserting, position):
            budget.check()
            beam = beam + inserting
        if position < length:
            beam = search.advance(beam, position)
        position += 1
    return ((_edits(path[4]), path[3]) for path in sorted(search.best(), key=_COST))


class _Search:
    def __init__(self, question: Question, table: EditTable) -> None:
        self._question = question
        self._table = table
        self._moves_from = question.moves
        self._chars = question.nfa.symbols.chars
        self._flips_from = table.frontiers.flips_from
        self._is_bytes = isinstance(question.text, bytes)
        self._tie_break = _TIE_BREAK / (len(question.codes) + 1)
        self._width = _WIDTHS[min(table.distance, len(_WIDTHS) - 1)]
        self._going: list[_Path] = []
        self._finished: list[_Path] = []

    def best(self) -> list[_Path]:
        return self._pruned(self._finished)

    def insertions(self, beam: list[_Path], position: int) -> list[_Path]:
        """The beam, with the paths that insert characters before a position."""
        neighbours = None
        for path in beam:
            for after, symbols in self._moves(path, self._table.suffixes(position, path[2] - 1)):
                neighbours = neighbours or edit_costs.setting(self._question.codes, position)
                cost, code = edit_costs.insertion(self._chars[symbols], neighbours, self._is_bytes)
                # Numbers are padded on the left, and words are finished on the right.
                cost += self._tie_break * (position if code == 0x30 else -position)
                self._add_edit(path, after, symbols, "insert", position, code, cost)
        return self._next_beam()

    def advance(self, beam: list[_Path], position: int) -> list[_Path]:
        """The beam after a position, whose character each path keeps, replaces or deletes."""
        question, suffixes, flips_from = self._question, self._table.suffixes, self._flips_from
        old, later = question.codes[position], self._tie_break * position
        # Among other edits, a digit is seldom a letter in disguise.
        mending = not question.matches and (self._table.distance == 1 or not 0x30 <= old <= 0x39)
        for path in beam:
            cost, states, edits_left, kinds, last = path
            if last:  # With no edit yet, it comes back at the next start.
                kept = question.nfa.step(states, question.symbols[position])
                if flips_from(kept, suffixes(position + 1, edits_left)):
                    self._going.append((cost, kept, edits_left, kinds, last))
            rest = suffixes(position + 1, edits_left - 1)
            if flips_from(states, rest):
                cost = edit_costs.deletion(old, at_edge=position in (0, len(question.codes) - 1))
                self._add_edit(path, states, 0, "delete", position, None, cost - later)
            for after, symbols in self._moves(path, rest):
                options = self._chars[symbols]
                cost, code = edit_costs.replacement(options, old, self._is_bytes, mending)
                self._add_edit(path, after, symbols, "replace", position, code, cost - later)
        return self._next_beam()

    def _moves(self, path: _Path, rest: Any) -> Iterable[tuple[int, int]]:
        """The new characters after which the path is still on a shortest way."""
        states, flips_from = path[1], self._flips_from
        if not flips_from(states, self._table.frontiers.prepend_any(rest)):
            return ()
        moves = [move for move in self._moves_from[states].items() if flips_from(move[0], rest)]
        if self._question.matches and path[2] == 1:
            return [(0, sum(map(itemgetter(1), moves)))]  # How a match ends is all one.
        return moves

    def _add_edit(
        self,
        path: _Path,
        after: int,
        symbols: int,
        kind: EditOperation,
        position: int,
        new: int | None,
        cost: float,
    ) -> None:
        """Extends a path by one edit, and files it as finished or still going."""
        total, _, edits_left, kinds, last = path
        total += cost - edit_costs.ORDINARY
        if last and last[1] + (last[0] != "insert") == position:
            total -= _ADJACENT_BONUS
        sort = kind if self._question.matches else (kind, symbols)
        if sort not in kinds:
            kinds = kinds | {sort}
        step = (kind, position, new, cost, last)
        if edits_left > 1:
            self._going.append((total, after, edits_left - 1, kinds, step))
        else:
            self._finished.append((total, 0, 0, kinds, step))

    def _next_beam(self) -> list[_Path]:
        """The best of the paths that are still going."""
        if len(self._finished) > 200:
            self._finished = self.best()
        going, self._going = self._going, []
        return going if len(going) < 3 else self._pruned(going)

    def _pruned(self, paths: list[_Path]) -> list[_Path]:
        """The paths that stay in the beam: the best to each place first, and new kinds of edit
        before variations.
        """
        at_place: dict[Hashable, int] = {}
        alike: dict[Hashable, int] = {}
        ranked = []
        for path in sorted(paths, key=_COST):
            if (variation := alike.get(sort := path[1:4], 0)) < (1 if path[2] else 3):
                rank = at_place.get(place := path[1:3], 0)
                ranked.append((variation * len(paths) + rank, path))
                alike[sort], at_place[place] = variation + 1, rank + 1
        ranked.sort(key=itemgetter(0))
        return [path for _, path in ranked[: self._width]]


def _edits(step: _Step | None) -> list[CostedEdit]:
    """The edits of a path, from its first to its last."""
    edits = []
    while step:
        edits.append(CostedEdit(*step[:4]))
        step = step[4]
    return edits[::-1]

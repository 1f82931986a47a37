"""Of the many shortest ways to edit a string to the other verdict, the most natural few.

A beam moves through the string. The edit table keeps every path in it on a shortest way, so a
narrow beam can cost elegance but never correctness.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from operator import attrgetter, itemgetter
from typing import Any, Literal, NamedTuple

from faxp.budget import Budget
from faxp.explain import preference
from faxp.explain.distance import EditTable
from faxp.explain.question import Question

EditKind = Literal["replace", "insert", "delete"]

_ADJACENT_BONUS = 0.2  # Edits side by side read as one.
_TIE_BREAK = 0.01
# By verdict, the most places to try a first edit at. A match can be broken almost anywhere.
_MOST_STARTS = {True: 24, False: 60}


class Change(NamedTuple):
    kind: EditKind
    position: int
    new: int | None
    cost: float


class _Path(NamedTuple):
    states: int
    edits_left: int
    cost: float  # Against as many ordinary edits, so that paths compare however many they made.
    kinds: frozenset[Hashable]
    last: Change | None
    earlier: "_Path | None"


def natural_edits(question: Question, budget: Budget) -> Iterator[list[Change]]:
    """Shortest lists of changes, the most natural first."""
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
            beam.append(_Path(reached[position], table.distance, 0.0, frozenset(), None, None))
        inserting = beam
        while inserting := search.sift(search.insertions(inserting, position)):
            budget.check()
            beam = beam + inserting
        if position < length:
            beam = search.sift(search.advance(beam, position))
        position += 1
    return map(_changes, sorted(search.prune(search.finished), key=attrgetter("cost")))


class _Search:
    def __init__(self, question: Question, table: EditTable) -> None:
        self._question = question
        self._table = table
        self._flips_from = table.frontiers.flips_from
        self._is_bytes = isinstance(question.text, bytes)
        self.finished: list[_Path] = []
        # The work is the string's length times the width.
        self._width = 12 if table.distance <= 3 else 4 if table.distance <= 8 else 2

    def sift(self, paths: Iterable[_Path]) -> list[_Path]:
        """Sets aside the paths that have made all their edits, and prunes the others."""
        going = []
        for path in paths:
            if path.edits_left:
                going.append(path)
            else:
                self.finished.append(path)
        if len(self.finished) > 20 * self._width:
            self.finished = self.prune(self.finished)
        return self.prune(going)

    def prune(self, paths: list[_Path]) -> list[_Path]:
        """The best path to each place comes before the second best to any, and so does a path
        with new kinds of edit before a variation on one already there."""
        if len(paths) < 2:
            return paths
        at_place: defaultdict[Hashable, int] = defaultdict(int)
        alike: defaultdict[Hashable, int] = defaultdict(int)
        ranked = []
        for path in sorted(paths, key=attrgetter("cost")):
            place = path.edits_left and (path.states, path.edits_left)
            if (variation := alike[place, path.kinds]) < 3:
                ranked.append(((variation, at_place[place]), path))
                alike[place, path.kinds] += 1
                at_place[place] += 1
        ranked.sort(key=itemgetter(0))
        return [path for _, path in ranked[: self._width]]

    def insertions(self, beam: list[_Path], position: int) -> Iterator[_Path]:
        question = self._question
        for path in beam:
            rest = self._table.suffixes(position, path.edits_left - 1)
            for after, symbols in self._moves(path, rest):
                neighbours = tuple(question.codes[max(position - 1, 0) : position + 1])
                options = question.nfa.symbols.chars[symbols]
                cost, code = preference.insertion(options, neighbours, is_bytes=self._is_bytes)
                # Numbers are padded on the left, and words are finished on the right.
                cost += self._place(position) * (1 if code == ord("0") else -1)
                yield _edited(path, after, symbols, Change("insert", position, code, cost))

    def advance(self, beam: list[_Path], position: int) -> Iterator[_Path]:
        question, suffixes = self._question, self._table.suffixes
        old, symbol = question.codes[position], question.symbols[position]
        # Among other edits, a digit is seldom a letter in disguise.
        mending = not question.matches and (self._table.distance == 1 or not 0x30 <= old <= 0x39)
        for path in beam:
            if path.last:  # With no edit yet, it comes back at the next start.
                kept = question.nfa.step(path.states, symbol)
                if self._flips_from(kept, suffixes(position + 1, path.edits_left)):
                    yield _Path(kept, *path[1:])
            rest = suffixes(position + 1, path.edits_left - 1)
            if self._flips_from(path.states, rest):
                at_edge = position in (0, len(question.codes) - 1)
                cost = preference.deletion(old, at_edge=at_edge) - self._place(position)
                yield _edited(path, path.states, 0, Change("delete", position, None, cost))
            for after, symbols in self._moves(path, rest):
                options = question.nfa.symbols.chars[symbols]
                cost, code = preference.replacement(
                    options, old, is_bytes=self._is_bytes, mending=mending
                )
                cost -= self._place(position)
                yield _edited(path, after, symbols, Change("replace", position, code, cost))

    def _moves(self, path: _Path, rest: Any) -> Iterable[tuple[int, int]]:
        """The new characters after which the path is still on a shortest way."""
        if not self._flips_from(path.states, self._table.frontiers.prepend_any(rest)):
            return ()
        moves = self._question.moves[path.states].items()
        return [(after, symbols) for after, symbols in moves if self._flips_from(after, rest)]

    def _place(self, position: int) -> float:
        return _TIE_BREAK * position / (len(self._question.codes) + 1)


def _edited(path: _Path, states: int, symbols: int, change: Change) -> _Path:
    cost = path.cost + change.cost - preference.ORDINARY
    if (last := path.last) and last.position + (last.kind != "insert") == change.position:
        cost -= _ADJACENT_BONUS
    kinds = path.kinds | {(change.kind, symbols)}
    return _Path(states, path.edits_left - 1, cost, kinds, change, path)


def _changes(path: _Path) -> list[Change]:
    changes = []
    while path.last and path.earlier:
        changes.append(path.last)
        path = path.earlier
    return changes[::-1]

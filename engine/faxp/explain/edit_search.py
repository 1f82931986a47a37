"""Of the many shortest ways to edit a string to the other verdict, the most natural few.

A beam moves through the string. The edit table keeps every path in it on a shortest way, so a
narrow beam can cost elegance but never correctness.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from operator import attrgetter
from typing import Literal, NamedTuple

from faxp.budget import Budget
from faxp.explain import preference
from faxp.explain.distance import EditTable
from faxp.explain.question import Question

EditKind = Literal["replace", "insert", "delete"]

_ADJACENT_BONUS = 0.2  # Edits side by side read as one.
_TIE_BREAK = 0.01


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


def natural_edits(question: Question, budget: Budget) -> list[list[Change]]:
    """Shortest lists of changes, the most natural first."""
    table = EditTable(question, budget)
    if table.distance is None:
        return []
    search = _Search(question, table)
    beam = [_Path(question.nfa.start, table.distance, 0.0, frozenset(), None, None)]
    for position in range(len(question.symbols) + 1):
        inserting = beam
        while inserting:
            budget.check()
            inserting = search.prune(
                [p for path in inserting for p in search.insert(path, position)]
            )
            beam = beam + inserting
        if position < len(question.symbols):
            beam = search.prune([p for path in beam for p in search.advance(path, position)])
    finished = search.prune([path for path in beam if not path.edits_left])
    return [_changes(path) for path in sorted(finished, key=attrgetter("cost"))]


class _Search:
    def __init__(self, question: Question, table: EditTable) -> None:
        self._question = question
        self._table = table
        self._is_bytes = isinstance(question.text, bytes)
        # The work is the string's length times the width.
        self._width = 12 if len(question.symbols) <= 500 else 3

    def prune(self, paths: list[_Path]) -> list[_Path]:
        """The best path to each place comes before the second best to any, and so does a path
        with new kinds of edit before a variation on one already there."""
        if len(paths) < 2:
            return paths
        at_place: Counter[Hashable] = Counter()
        alike: Counter[Hashable] = Counter()
        ranked = []
        for path in sorted(paths, key=attrgetter("cost")):
            place = (path.states, path.edits_left)
            if (variation := alike[place, path.kinds]) < 3:
                ranked.append(((variation, at_place[place]), path))
                alike[place, path.kinds] += 1
                at_place[place] += 1
        ranked.sort(key=lambda entry: entry[0])
        return [path for _, path in ranked[: self._width]]

    def insert(self, path: _Path, position: int) -> Iterator[_Path]:
        neighbours = tuple(self._question.codes[max(position - 1, 0) : position + 1])
        for after, symbols in self._moves(path, position):
            options = self._question.nfa.symbols.chars[symbols]
            cost, code = preference.insertion(options, neighbours, is_bytes=self._is_bytes)
            # Numbers are padded on the left, and words are finished on the right.
            cost += self._place(position) * (1 if code == ord("0") else -1)
            yield _edited(path, after, symbols, Change("insert", position, code, cost))

    def advance(self, path: _Path, position: int) -> Iterator[_Path]:
        question, reaches = self._question, self._table.reaches
        old, symbol = question.codes[position], question.symbols[position]
        kept, is_digit = question.step(path.states, symbol), 0x30 <= old <= 0x39
        if not path.edits_left or reaches(kept, position + 1, path.edits_left):
            yield _Path(kept, *path[1:])
        if path.edits_left and reaches(path.states, position + 1, path.edits_left - 1):
            at_edge = position in (0, len(question.codes) - 1)
            cost = preference.deletion(old, at_edge=at_edge) - self._place(position)
            yield _edited(path, path.states, 0, Change("delete", position, None, cost))
        for after, symbols in self._moves(path, position + 1):
            cost, code = preference.replacement(
                question.nfa.symbols.chars[symbols],
                old,
                is_bytes=self._is_bytes,
                # Among other edits, a digit is seldom a letter in disguise.
                mending=not question.matches and (self._table.distance == 1 or not is_digit),
            )
            cost -= self._place(position)
            yield _edited(path, after, symbols, Change("replace", position, code, cost))

    def _moves(self, path: _Path, resume_at: int) -> list[tuple[int, int]]:
        """The new characters after which the path is still on a shortest way."""
        if not path.edits_left:
            return []
        return [
            (after, symbols)
            for after, symbols in self._question.moves[path.states].items()
            if self._table.reaches(after, resume_at, path.edits_left - 1)
        ]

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

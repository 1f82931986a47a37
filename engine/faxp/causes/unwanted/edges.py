"""The words of a pattern along a path, and what the string has beside them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from faxp.errors import Span
from faxp.results.path import Path, Step, Visit
from faxp.syntax.charset import CharSet
from faxp.syntax.tree import Chars, Repeat
from faxp.text import is_word_character

_NEXT_WORD = re.compile(r"[\W_]{0,3}[^\W_]+")
_SEVERAL_NAMES = re.compile(r"\w/\w|\w\.\w+/|.{24}")
# A guard that is longer than this fits one string only.
_MOST_WORDS, _LONGEST_NEIGHBOUR = 4, 30
_MOST_EDGED = 20  # Words at each end of a path. A loop may have thousands between them.


class Edge(NamedTuple):
    """The start or the end of some steps: of a word of the pattern, or of the match."""

    steps: tuple[Step, ...]
    is_start: bool

    @property
    def step(self) -> Step:
        """The step at the edge: the first for a start, the last for an end."""
        return self.steps[0 if self.is_start else -1]

    @property
    def position(self) -> int:
        """The edge's place in the string."""
        return self.step.stretch.start if self.is_start else self.step.stretch.end

    @property
    def offset(self) -> int:
        """The edge's place in the pattern."""
        return self.step.part.start if self.is_start else self.step.part.end

    @property
    def stretch(self) -> Span:
        return Span(self.steps[0].stretch.start, self.steps[-1].stretch.end)

    @property
    def part(self) -> Span:
        """The span of the edge's steps in the pattern, as far as they stand in one pair of
        brackets."""
        parts = [each.part for each in self.steps if each.visit.parent is self.step.visit.parent]
        return Span(min(each.start for each in parts), max(each.end for each in parts))

    @property
    def is_word(self) -> bool:
        return any(step.is_literal for step in self.steps)


def cuts_a_word(text: str, position: int) -> bool:
    pair = text[max(position - 1, 0) : position + 1]
    return len(pair) == 2 and all(map(is_word_character, pair))


def word_around(text: str, stretch: Span, *, back: bool = True, on: bool = True) -> Span:
    """A stretch with the rest of the words that it cuts, as far as a word can be long."""
    start, end = stretch
    while back and cuts_a_word(text, start) and stretch.start - start < _LONGEST_NEIGHBOUR:
        start -= 1
    while on and cuts_a_word(text, end) and end - stretch.end < _LONGEST_NEIGHBOUR:
        end += 1
    return Span(start, end)


def words_of(path: Path) -> list[tuple[Step, ...]]:
    """The steps that spell each word or phrase, such as `Android`, `A10[12]` or `colou?r`."""
    groups: list[list[Step]] = []
    for step in (each for each in path.steps if not each.is_run):
        start = step.stretch.start
        if groups and groups[-1][-1].stretch.end == start and cuts_a_word(path.text, start):
            groups[-1].append(step)
        else:
            groups.append([step])

    def is_spelt_out(step: Step) -> bool:
        return step.is_literal and any(map(str.isalnum, path.read(step.stretch)))

    for steps in groups:  # A class that reads a separator, as `[ _]?` does, is beside its word.
        for end in (0, -1):
            if steps and not (steps[end].is_literal or path.read(steps[end].stretch).isalnum()):
                del steps[end]
    return [tuple(steps) for steps in groups if any(map(is_spelt_out, steps))]


def edges_of(path: Path) -> list[Edge]:
    """The edges of a path's words, and then the ends of the match that are no word's."""
    words = words_of(path)
    words[_MOST_EDGED:-_MOST_EDGED] = []
    whole = (Edge(word, is_start) for word in words for is_start in (True, False))
    edges = [_at_its_own_word(path, edge) for edge in whole]
    known = {(edge.position, edge.is_start) for edge in edges}
    ends = [Edge((path.steps[0],), True), Edge((path.steps[-1],), False)] if path.steps else []
    return edges + [edge for edge in ends if (edge.position, edge.is_start) not in known]


def _at_its_own_word(path: Path, edge: Edge) -> Edge:
    """Of a long phrase, or an address, just the word at this edge."""
    step, text = edge.step, path.read(edge.step.stretch)
    if not (step.is_literal and step.visit.parent and _SEVERAL_NAMES.search(text)):
        return edge
    word = _NEXT_WORD.match(text if edge.is_start else text[::-1])
    letters = [
        v for v in step.visit.parent.children if v.start < v.end and v.start in range(*step.stretch)
    ]
    kept = (letters if edge.is_start else letters[::-1])[: word.end() if word else None]
    first, last = (kept[0], kept[-1]) if edge.is_start else (kept[-1], kept[0])
    part = Span(path.index.extents[first.node].start, path.index.extents[last.node].end)
    return Edge((Step(part, Span(first.start, last.end), first, True),), edge.is_start)


def neighbours(path: Path, edge: Edge) -> Iterator[Span]:
    """What stands beside an edge: up to the far end of the next word, and of each after it."""
    at = edge.position
    if edge.is_start:
        side = path.text[max(at - _LONGEST_NEIGHBOUR - 1, 0) : at][::-1]
    else:
        side = path.text[at : at + _LONGEST_NEIGHBOUR + 1]
    length = 0
    for _ in range(_MOST_WORDS):
        found = _NEXT_WORD.match(side, length)
        if not found or found.end() > _LONGEST_NEIGHBOUR:
            break
        length = found.end()
        yield beside(edge, length)
    if side and not length:
        yield beside(edge, 2 if "\ud800" <= side[0] <= "\udfff" and side[1:] else 1)


def beside(edge: Edge, length: int) -> Span:
    """The stretch of a given length on an edge's outer side."""
    at = edge.position
    return Span(at - length, at) if edge.is_start else Span(at, at + length)


def step_at(path: Path, position: int) -> Step | None:
    return next(iter(path.steps_over(Span(position, position + 1))), None)


def skipped_beside(path: Path, edge: Edge) -> list[Visit]:
    """The optional parts on an edge's outer side that read nothing here, the nearest first."""
    empty = (
        visit
        for visit in path.visits
        if visit.start == visit.end == edge.position and visit.node.width.most
        if visit.node in path.index.extents
        and visit.parent
        and visit.parent.start < visit.parent.end
    )
    extents = path.index.extents
    if edge.is_start:
        return [visit for visit in empty if extents[visit.node].end <= edge.offset][::-1]
    return [visit for visit in empty if extents[visit.node].start >= edge.offset]


def skipped_separator(path: Path, edge: Edge) -> Repeat | None:
    r"""The optional separator beside an edge, such as `\s*`, if it reads nothing here."""
    for visit in skipped_beside(path, edge)[:1]:
        if isinstance(node := visit.node, Repeat) and isinstance(node.body, Chars) and node.counts:
            return None if node.body.chars & CharSet.of("a0") else node
    return None

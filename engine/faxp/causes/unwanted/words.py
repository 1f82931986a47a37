"""Evidence from the words of the string: one that a part cuts, or that no passing test has."""

import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import islice
from typing import Any

from faxp.causes.cause import CauseKind
from faxp.causes.unwanted.edges import (
    Edge,
    beside,
    cuts_a_word,
    neighbours,
    skipped_separator,
    step_at,
    word_around,
)
from faxp.causes.unwanted.match import MatchCause, UnwantedMatch
from faxp.errors import Span
from faxp.results.path import Step
from faxp.syntax.tree import Repeat
from faxp.text import is_word_character

_TOKEN = re.compile(r"[^\W_]+")
# What joins two words of one name, as in `Tab A8` or `America/Phoenix`, and parts no two fields.
_JOINT = re.compile(r"[ _/:.-]?")
_VERSION = re.compile(r"[./]\d|\d\.")
_NAME = re.compile(r"[^\W\d_]{2,30}(?:\.[^\W\d_]{1,30}){0,3}(?![^\W_])")
_TWO_SIGNS = re.compile(r"[^\w\s]{2}")


class Tie(Enum):
    """How much a neighbour says of the part that it stands beside."""

    NAME = auto()  # A word that is joined to a word of the pattern, outside the match.
    NAME_WITHIN = auto()  # The same, where a repeat reads it.
    NUMBER = auto()  # A number that is joined to one, or several words.
    LOOSE = auto()


def cut_words(match: UnwantedMatch) -> Iterator[MatchCause]:
    """Words of which a part reads only a piece, unless a passing test has the same rest."""
    cutting: dict[tuple[Step, ...], list[Edge]] = {}
    for edge in match.edges:
        if _cuts_a_word(match, edge):
            cutting.setdefault(edge.steps, []).append(edge)
    for edges in sorted(cutting.values(), key=lambda edges: not edges[0].is_word):
        back, on = edges[0].is_start, not edges[-1].is_start
        start, end = word_around(match.text, edges[0].stretch, back=back, on=on)
        rests = (Span(start, e.position) if e.is_start else Span(e.position, end) for e in edges)
        if not all(map(match.tests.have_beside, edges, map(match.path.read, rests))):
            yield _at_edges(match, CauseKind.INSIDE_A_WORD, edges, Span(start, end))


def _cuts_a_word(match: UnwantedMatch, edge: Edge) -> bool:
    """Whether an edge lies inside a word. Within the match, only a part that could have read a
    separator shows that it does."""
    at, text = edge.position, match.text
    if not cuts_a_word(text, at):
        return False
    outer = step_at(match.path, at - 1 if edge.is_start else at)
    if outer is None:
        return True
    own, other = (text[at], text[at - 1]) if edge.is_start else (text[at - 1], text[at])
    is_one_word = own.isalpha() and (other.isalpha() or other == "_")
    # With tests of other branches alone, nothing says that the two were meant to be apart.
    is_tested = match.tests.pass_by(edge) or not match.tests.paths
    if not (is_one_word and is_tested and outer.is_run and outer.atom):
        return False
    return ord(" ") in outer.atom.chars or bool(skipped_separator(match.path, edge))


def _at_edges(
    match: UnwantedMatch, kind: CauseKind, edges: Sequence[Edge], context: Span, **more: Any
) -> MatchCause:
    """A cause whose part is the edges' word, or the branch that reads just that."""
    edge, branch = edges[0], edges[0].step.branch
    branch = branch if branch and branch.stretch == edge.stretch else None
    part = match.index.extents[branch.node] if branch else edge.part
    return match.cause(
        kind, part, edge.stretch, context=context, edges=tuple(edges), visit=branch, **more
    )


def unseen_neighbours(match: UnwantedMatch) -> dict[Tie, list[MatchCause]]:
    """For each edge, the least that stands beside it in no passing test; new words first."""
    found: dict[Tie, list[MatchCause]] = {tie: [] for tie in Tie}
    for edge in match.edges:
        for more_words, span in enumerate(neighbours(match.path, edge)):
            text = match.path.read(span)
            if not _is_left_open(match, span):
                break
            if not match.tests.have_beside(edge, text):
                is_known = match.tests.have(text)
                cause = _at_edges(match, CauseKind.NEIGHBOUR, [edge], span, is_in_a_test=is_known)
                found[_tie(match, edge, span, more_words)].append(cause)
                break
    for causes in found.values():
        causes.sort(key=lambda cause: _is_familiar(match, cause.context))
    return found


def is_of_two_words(cause: MatchCause) -> bool:
    """Whether a neighbour has letters, and stands beside a word of the pattern."""
    return cause.edges[0].is_word and any(map(str.isalpha, cause.path.read(cause.context)))


def _is_left_open(match: UnwantedMatch, stretch: Span) -> bool:
    """Whether the pattern leaves some letter or digit of a stretch open, or else some sign."""
    places = [at for at in range(*stretch) if match.text[at].isalnum()] or range(*stretch)
    return any(step is None or step.is_run for step in (step_at(match.path, at) for at in places))


def _is_familiar(match: UnwantedMatch, stretch: Span) -> bool:
    """Whether the passing tests have every word of a stretch."""
    return all(map(match.tests.have_word, _TOKEN.findall(match.path.read(stretch))))


def _tie(match: UnwantedMatch, edge: Edge, neighbour: Span, more_words: int) -> Tie:
    """How closely a neighbour is joined to the word at an edge."""
    read = match.path.read
    left, right = (neighbour, edge.stretch) if edge.is_start else (edge.stretch, neighbour)
    joint = re.findall(r"[\W_]*\Z", read(left)[-10:])[0] + re.findall(r"\A[\W_]*", read(right))[0]
    # A word that the tests of other branches have, such as `Build`, says nothing of this one.
    is_telling = match.tests.pass_by(edge) or not _is_familiar(match, neighbour)
    if not (edge.is_word and is_telling and _JOINT.fullmatch(joint)):
        return Tie.LOOSE
    if more_words or not any(map(str.isalpha, read(neighbour))):
        is_version = _VERSION.search(read(Span(max(neighbour.start - 2, 0), neighbour.end + 2)))
        is_number = joint in (" ", "_", "-") and _TOKEN.search(read(neighbour)) and not is_version
        return Tie.NUMBER if is_number else Tie.LOOSE
    places = (at for at in range(*neighbour) if match.text[at].isalnum())
    return Tie.NAME_WITHIN if any(step_at(match.path, at) for at in places) else Tie.NAME


def next_sign(match: UnwantedMatch) -> Iterator[MatchCause]:
    """A sign after the match, such as the `/` of a longer address, that follows in no test."""
    end = match.path.match.end
    sign = match.text[end : end + 1]
    followers = {path.text[path.match.end :][:1] for path in match.tests.paths}
    if sign and not (is_word_character(sign) or sign.isspace() or sign in followers):
        for edge in match.edges:
            if not edge.is_start and edge.position == end:
                yield _at_edges(
                    match, CauseKind.NEIGHBOUR, [edge], beside(edge, 1), is_in_a_test=True
                )


# Guesses: stretches that a user might have selected, had they been asked.


def misplaced_signs(match: UnwantedMatch) -> Iterator[MatchCause]:
    """In a validator's string: two signs in a row, or one at an end of a name, as in no test."""
    if not match.is_spelt_out:
        return
    for step in (each for each in match.path.steps if each.is_run):
        seen, (start, end) = match.tests.texts(step.visit.node), step.stretch
        spans = [
            Span(*found.span())
            for found in _TWO_SIGNS.finditer(match.text, max(start - 1, 0), end + 1)
            if not match.tests.have(found[0])
        ]
        for side, at in ((0, start), (-1, end - 1)):
            is_sign = not match.text[at].isalnum() and end - start > 1
            if is_sign and seen and all(text and text[side].isalnum() for text in seen):
                spans.append(Span(at, at + 1))
        for span in spans:
            if match.path.match.start <= span.start and span.end <= match.path.match.end:
                yield match.cause(CauseKind.UNSEEN_TEXT, step.part, span, context=span)


def adjacent_characters(match: UnwantedMatch) -> Iterator[MatchCause]:
    """The character just before the match, and that just after it, if no test has it there."""
    for edge in match.edges:
        span = beside(edge, 1)
        is_outside = edge.position == match.path.match[not edge.is_start]
        if is_outside and span.start >= 0 and span.end <= len(match.text):
            char = match.path.read(span)
            if not (char.isalpha() or char.isspace() or match.tests.have_beside(edge, char)):
                yield _at_edges(match, CauseKind.NEIGHBOUR, [edge], span, is_in_a_test=True)


def names_read(match: UnwantedMatch) -> Iterator[MatchCause]:
    """Names that start what a repeat reads, as in no test.

    In an address that is any segment, the last first. Elsewhere it is the one that opens the match.
    """
    path = match.path
    worded = [step for step in path.steps if _TOKEN.search(path.read(step.stretch))]
    for step in reversed(worded) if match.is_spelt_out else worded[:1]:
        repeat = step.visit.node
        is_open = (
            step.is_run and isinstance(repeat, Repeat) and repeat.fewest <= 1 and not repeat.most
        )
        name = _NAME.match(match.text, *step.stretch) if is_open else None
        if name and not cuts_a_word(match.text, name.start()):
            seen = (text.lower() for text in match.tests.texts(step.visit.node))
            if not any(text.startswith(name[0].lower()) for text in seen):
                span = Span(*name.span())
                yield match.cause(CauseKind.UNSEEN_TEXT, step.part, span, context=span)


def foreign_word(match: UnwantedMatch) -> Iterator[MatchCause]:
    """The first word outside the match that no passing test has."""
    start, end = match.path.match
    words = re.finditer(r"\b[^\W\d_]{4,30}\b", match.text)
    outside = (word for word in words if word.end() <= start or end <= word.start())
    for word in islice((word for word in outside if not match.tests.have(word[0])), 1):
        span = Span(*word.span())
        yield match.cause(CauseKind.UNSEEN_WORD, match.whole_pattern, span, context=span)

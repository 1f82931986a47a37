"""The branches that an unwanted match takes."""

import re
from collections.abc import Iterator
from functools import partial

from faxp.causes.cause import CauseKind
from faxp.causes.unwanted.edges import Edge
from faxp.causes.unwanted.match import MatchCause, UnwantedMatch
from faxp.results.path import Path, Step, Visit
from faxp.syntax.tree import Assertion

_WORD = re.compile(r"\W*([^\W\d_]+)")
_RUNNING_TEXT = re.compile(r" [a-z]+\b(?![/\d])")


def of_the_path(match: UnwantedMatch) -> MatchCause:
    """The path as a cause. Its part is the branch that spells out the most, or the pattern."""
    in_branches = [step for step in match.path.steps if step.branch]
    step = max(in_branches, key=partial(_spelt_out, match.path), default=None)
    span = match.index.extents[step.branch.node] if step and step.branch else match.whole_pattern
    edges = tuple(e for e in match.edges if step in e.steps and not e.is_start)
    visit = step.branch if step else None
    return match.cause(CauseKind.PATH, span, match.path.match, edges=edges, visit=visit)


def everyday_words(match: UnwantedMatch) -> Iterator[MatchCause]:
    """A branch that is a word of running text, where the pattern already says what is around it.

    A guard against the next word would fit this one sentence.
    """
    path, text = match.path, match.text
    for edge in (each for each in match.edges if each.is_word and not each.is_start):
        start, end = edge.stretch
        word = _WORD.fullmatch(text, start, end)
        start = word.start(1) if word else start
        has_a_start = start > path.match.start or "^" in _assertions_at(path, start)
        has_an_end = end < path.match.end or _assertions_at(path, end)
        is_word = word and _RUNNING_TEXT.match(text, end)
        if is_word and has_a_start and has_an_end:
            branch = _innermost_unused_branch(match, edge.step)
            if branch and not any(map(str.isalnum, text[end : branch.end])):
                yield _branch_cause(match, branch, (edge,))


def unused(match: UnwantedMatch, *, only_names: bool) -> Iterator[MatchCause]:
    """A cause for each branch of the match that no passing test takes. A name has letters, and no
    open repeat."""
    path = match.path
    steps = {step.part: step for step in reversed(path.steps)}.values()
    for step in sorted(steps, key=partial(_spelt_out, path), reverse=True):
        if branch := _innermost_unused_branch(match, step):
            is_fixed = not any(each.is_run for each in path.steps_over(branch.stretch))
            has_letters = step.is_literal and any(map(str.isalpha, path.read(step.stretch)))
            if (is_fixed and has_letters) or not only_names:
                yield _branch_cause(match, branch)


def _assertions_at(path: Path, position: int) -> list[str]:
    held = (visit for visit in path.visits if visit.start == position)
    return [path.index.text(visit.node) for visit in held if isinstance(visit.node, Assertion)]


def _spelt_out(path: Path, step: Step) -> tuple[int, int]:
    """How many letters and digits a step has as plain text; among equals, the later is more."""
    letters = sum(map(str.isalnum, path.read(step.stretch))) if step.is_literal else 0
    return letters, step.stretch.start


def _innermost_unused_branch(match: UnwantedMatch, step: Step) -> Visit | None:
    around = (visit for visit in step.visit.around() if visit.is_branch)
    return next((visit for visit in around if not match.tests.visits(visit.node)), None)


def _branch_cause(match: UnwantedMatch, branch: Visit, edges: tuple[Edge, ...] = ()) -> MatchCause:
    span = match.index.extents[branch.node]
    # In a list of words that share their starts, a branch is the end of its word.
    stretch = edges[0].stretch if edges else branch.stretch
    return match.cause(CauseKind.BRANCH, span, stretch, visit=branch, edges=edges)

"""Evidence from how classes, repeats and flags read the string, beside the passing tests."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

from faxp.causes.cause import CauseKind
from faxp.causes.habits import find_habit
from faxp.causes.unwanted.contrast import is_wild, turns_of
from faxp.causes.unwanted.match import MatchCause, UnwantedMatch
from faxp.causes.unwanted.strays import Reading, nth_unseen
from faxp.errors import Span
from faxp.results.path import Path, Step, Visit
from faxp.syntax.charset import ASCII_WORD
from faxp.syntax.pattern import flags_of
from faxp.syntax.tree import Assertion, Chars, Repeat

_MOST_STEPS = 500  # Of a path. A loop may have thousands, which say the same.
_MOST_GUESSED = 3  # Of the characters that one class matches.


def classes(match: UnwantedMatch, strays_of: Callable[[Reading], str]) -> Iterator[MatchCause]:
    """The classes in whose reading `strays_of` finds some characters."""
    has_tests, ignores_case = bool(match.tests.paths), "i" in flags_of(match.index.pattern)
    plain = "".join(match.path.read(step.stretch) for step in match.path.steps if step.is_literal)
    # A dot stands within a name as often as between two.
    separators = "".join(char for char in set(plain) if not char.isalnum() and char != ".")
    for step in match.path.steps[:_MOST_STEPS]:
        if step.atom is None or match.index.literal(step.atom):
            continue
        text = match.path.read(step.stretch)
        seen = [each for each in match.tests.texts(step.visit.node) if each]
        if strays := strays_of(Reading(step.atom, text, seen, has_tests, ignores_case, separators)):
            places = [at for at in range(*step.stretch) if match.text[at] in strays]
            yield match.cause(
                CauseKind.WIDE_CLASS,
                match.index.extents[step.atom],
                Span(places[0], places[0] + 1),
                places,
                node=step.atom,
                visit=step.visit,
                strays=strays,
                seen=tuple(seen),
            )


def each_class(match: UnwantedMatch) -> Iterator[MatchCause]:
    """For each class, each of the first few characters that the tests never have there."""
    for number in range(_MOST_GUESSED):
        yield from classes(match, partial(nth_unseen, number))


def each_quantifier(match: UnwantedMatch) -> Iterator[MatchCause]:
    """The optional parts that are left out here, where no passing test comes by."""
    for visit, repeat in _repeats_on(match.path):
        if not (turns_of(visit) or match.tests.turns(repeat)):
            yield _repeat_cause(match, visit, [])


def letter_case(match: UnwantedMatch) -> Iterator[MatchCause]:
    """The flag `i`, where the match has letters in both cases."""
    text = match.path.read(match.path.match)
    if "i" in flags_of(match.index.pattern) and text != text.swapcase():
        yield match.cause(CauseKind.FLAG, match.whole_pattern, match.path.match)


def repeats(match: UnwantedMatch, *, only_set_apart: bool) -> Iterator[MatchCause]:
    """The repeats that turn more often here than in any passing test, or less often."""
    for visit, repeat in _repeats_on(match.path):
        turns, seen = turns_of(visit), match.tests.turns(repeat)
        is_any_text = isinstance(repeat.body, Chars) and is_wild(repeat.body) and not repeat.most
        if not seen or turns in seen or (turns and is_any_text):
            continue
        if min(seen) < turns < max(seen):  # `{3,6}` may be meant as three or six.
            if not only_set_apart and set(seen) == {repeat.fewest, repeat.most}:
                yield _repeat_cause(match, visit, seen)
        elif not only_set_apart or _is_set_apart(match, repeat, turns, seen):
            yield _repeat_cause(match, visit, seen)


def reading_nothing(match: UnwantedMatch) -> Iterator[MatchCause]:
    """The optional parts of a match that is empty."""
    if not match.path.steps:
        for visit, repeat in _repeats_on(match.path):
            if not turns_of(visit) and 0 not in (seen := match.tests.turns(repeat)):
                yield _repeat_cause(match, visit, seen)


def missing_sort(match: UnwantedMatch) -> Iterator[MatchCause]:
    """A string of signs alone that matches whole, where a digit or a letter is meant to stand."""
    if not (match.path.is_whole and match.is_spelt_out) or any(map(str.isalnum, match.text)):
        return
    classes = [node for node in match.index.nodes if isinstance(node, Chars) and node.span]
    for sort, is_one in (("0", str.isdigit), ("a", str.isalpha)):
        is_read = any(ord(sort) in node.chars for node in classes)
        if is_read and all(any(map(is_one, path.text)) for path in match.tests.paths):
            yield match.cause(
                CauseKind.MISSING_SORT, match.whole_pattern, match.path.match, strays=sort
            )
            return


def _repeats_on(path: Path) -> Iterator[tuple[Visit, Repeat]]:
    for visit in path.visits[: 10 * _MOST_STEPS]:
        if isinstance(node := visit.node, Repeat) and node.span and node.counts:
            yield visit, node


def _repeat_cause(match: UnwantedMatch, visit: Visit, seen: list[int]) -> MatchCause:
    turns, span = turns_of(visit), match.index.extents[visit.node]
    kind = CauseKind.LOOSE_COUNT if turns else CauseKind.OPTIONAL
    return match.cause(
        kind, span, visit.stretch, node=visit.node, visit=visit, count=turns, seen_turns=tuple(seen)
    )


def _is_set_apart(match: UnwantedMatch, repeat: Repeat, turns: int, seen: list[int]) -> bool:
    """Whether a repeat's count differs from the tests' by more than the chance of a few strings'
    lengths."""
    if not turns:  # `\d*` after a digit is the rest of a number, and no part of its own.
        goes_on = isinstance(repeat.body, Chars) and repeat.body.chars & ASCII_WORD
        return repeat.most == 1 or not goes_on or match.is_spelt_out
    if repeat.most is not None:
        return max(seen) > 0
    return match.is_spelt_out and len(set(seen)) == 1 < len(seen)


def other_case(match: UnwantedMatch) -> Iterator[MatchCause]:
    """A part that reads another case than it is written in, as in no passing test."""

    def differs(path: Path, step: Step) -> bool:
        written = match.index.pattern.source.scanned[slice(*step.part)].replace("\\", "")
        read = path.read(step.stretch)
        if step.atom:
            strict = match.index.speller.read(match.index.text(step.atom))
            return strict is not None and any(ord(char) not in strict for char in read)
        return step.is_literal and read != written and read.lower() == written.lower()

    paths = match.tests.paths
    if "i" in flags_of(match.index.pattern) and not any(
        differs(p, s) for p in paths for s in p.steps
    ):
        for step in islice((each for each in match.path.steps if differs(match.path, each)), 1):
            if match.tests.visits(step.visit.node) or not paths:
                yield match.cause(CauseKind.FLAG, step.part, step.stretch)


def other_lines(match: UnwantedMatch) -> Iterator[MatchCause]:
    """An anchor that holds at a line break, by the flag `m`."""
    if match.index.pattern.flavor.line_flag not in {*flags_of(match.index.pattern)}:
        return
    for visit in match.path.visits:
        written = match.index.text(visit.node) if isinstance(visit.node, Assertion) else ""
        at = visit.start - 1 if written == "^" else visit.start
        if written in ("^", "$") and 0 <= at < len(match.text):
            span = match.index.extents[visit.node]
            yield match.cause(CauseKind.FLAG, span, Span(at, at + 1), [at])


def habits(match: UnwantedMatch) -> Iterator[MatchCause]:
    """A piece that lets the string match only as this engine reads it."""
    finder = match.path.finder
    if habit := find_habit(match.index.pattern, finder.text, match.budget):
        places = [] if habit.position is None else [finder.source.scanned_offset(habit.position)]
        stretch = Span(places[0], places[0] + 1) if places else match.path.match
        yield match.cause(CauseKind.HABIT, habit.span, stretch, places, habit=habit)

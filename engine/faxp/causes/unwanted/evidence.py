"""The order of the evidence against an unwanted match, the strongest first.

After the evidence comes the path itself, and after that the guesses.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain

from faxp.causes.cause import CauseKind
from faxp.causes.unwanted import branches, readings, strays, words
from faxp.causes.unwanted.edges import Edge
from faxp.causes.unwanted.match import MatchCause, UnwantedMatch
from faxp.causes.unwanted.number_fields import out_of_range
from faxp.causes.unwanted.runs import misplaced_characters, wide_gaps
from faxp.causes.unwanted.shown_slips import shown_slips, unescaped_dots
from faxp.causes.unwanted.words import Tie
from faxp.errors import Span

_MANY_WORDS = 6  # A string with so many outside the match is a record or a line, and not a value.


def causes_of(match: UnwantedMatch, selected: Span | None = None) -> Iterator[MatchCause]:
    """The causes of an unwanted match, the strongest first: at least one. `selected` is in the
    string's characters."""
    if selected:
        in_units = Span(*map(match.path.finder.source.scanned_offset, selected))
        causes = _causes_in_selection(match, in_units)
    else:
        causes = _without_a_selection(match)
    told = set()
    for cause in causes:
        if (
            key := (cause.kind, cause.span, cause.stretch, cause.context, cause.position)
        ) not in told:
            told.add(key)
            yield cause


def _without_a_selection(match: UnwantedMatch) -> Iterator[MatchCause]:
    """The evidence, then the path, then the guesses."""
    yield from _evidence(match)
    yield branches.of_the_path(match)
    guesses = _guesses(match) if match.tests.paths else _guesses_without_tests(match)
    for cause in chain(guesses, _last_guesses(match)):
        yield replace(cause, is_guess=True)


def _evidence(match: UnwantedMatch) -> Iterator[MatchCause]:
    """The causes that a slip or the passing tests bear out, the strongest first."""
    tests, slips = match.tests, shown_slips(match)
    # An anchor on one branch alone is as often meant as not.
    doubtful = [
        cause
        for cause in slips
        if cause.slip and not cause.slip.is_sure and "".join(cause.slip.edges) in ("^", "$")
    ]
    yield from (cause for cause in slips if cause not in doubtful)
    yield from readings.classes(match, strays.beyond_ascii)
    yield from readings.habits(match)
    yield from out_of_range(match)
    are_whole = tests.all_reach(start=True) and tests.all_reach(start=False)
    if not match.path.steps and (are_whole or not (tests.paths or match.index.assertions)):
        yield from _free_ends(match, lambda _: True)
    yield from readings.reading_nothing(match)
    if not any("\n" in path.text for path in tests.paths):
        yield from readings.other_lines(match)
    if tests.paths:
        yield from readings.missing_sort(match)
    yield from _free_ends(
        match, lambda at: tests.all_reach(start=at) and match.is_tied(start=not at)
    )
    yield from words.cut_words(match)
    if not tests.paths:
        yield from _free_ends(match, lambda start: match.is_tied(start=not start))
        yield from doubtful
        return
    if are_whole:
        yield from _free_ends(match, lambda _: True)
    elif tests.all_reach(start=False) and tests.paths[1:] and _goes_on(match):
        yield from _free_ends(match, lambda start: not start)
    yield from wide_gaps(match)
    yield from branches.everyday_words(match)
    if match.is_tied(start=True):
        yield from words.next_sign(match)
    neighbours = words.unseen_neighbours(match)
    yield from neighbours[Tie.NAME]
    yield from readings.classes(match, strays.other_sort)
    if match.is_spelt_out:  # It means each class and count, and each test has other names.
        yield from readings.repeats(match, only_set_apart=True)
        yield from readings.classes(match, strays.other_sign_or_case)
    else:
        yield from neighbours[Tie.NAME_WITHIN]
        yield from neighbours[Tie.NUMBER]
        yield from readings.repeats(match, only_set_apart=True)
    yield from doubtful
    if match.path.is_whole:
        yield from readings.other_case(match)
    yield from branches.unused(match, only_names=True)


def _guesses(match: UnwantedMatch) -> Iterator[MatchCause]:
    """The causes that only differ somehow from the passing tests, the likeliest first."""
    neighbours, (start, end) = words.unseen_neighbours(match), match.path.match
    loose = neighbours[Tie.LOOSE]
    yield from misplaced_characters(match)
    yield from words.misplaced_signs(match)
    if match.is_tied(start=True):
        yield from readings.classes(match, strays.own_separator)
    yield from words.names_read(match)
    yield from neighbours[Tie.NAME_WITHIN]
    yield from (cause for cause in loose if words.is_of_two_words(cause))
    if len(f"{match.text[:start]} {match.text[end:]}".split()) >= _MANY_WORDS:
        yield from words.foreign_word(match)
    yield from _free_ends(match, lambda start: match.tests.all_reach(start=start))
    yield from readings.classes(match, strays.other_sign_or_case)
    yield from readings.classes(match, strays.other_listed_character)
    yield from readings.repeats(match, only_set_apart=False)
    yield from branches.unused(match, only_names=False)
    yield from neighbours[Tie.NUMBER]
    yield from loose
    yield from readings.other_lines(match)
    yield from readings.other_case(match)
    yield from _free_ends(match, lambda _: True)
    yield from readings.classes(match, strays.any_other_sort)
    yield from words.foreign_word(match)


def _guesses_without_tests(match: UnwantedMatch) -> Iterator[MatchCause]:
    yield from readings.classes(match, strays.sign_among_letters)
    yield from readings.missing_sort(match)
    if match.path.is_whole:
        yield from readings.classes(match, strays.own_separator)
        yield from readings.other_case(match)
    elif not match.index.assertions:  # Else its author has said where it may stand.
        yield from _free_ends(match, lambda _: True)


def _last_guesses(match: UnwantedMatch) -> Iterator[MatchCause]:
    """Whatever else on the path a small edit could change."""
    yield from misplaced_characters(match)
    if match.tests.paths:
        yield from readings.each_class(match)
        yield from readings.each_quantifier(match)
        yield from words.adjacent_characters(match)
    yield from unescaped_dots(match)
    yield from readings.letter_case(match)
    if match.tests.paths or not match.index.assertions:
        yield from _free_ends(match, lambda _: True)


def _causes_in_selection(match: UnwantedMatch, selected: Span) -> Iterator[MatchCause]:
    def is_selected(stretch: Span) -> bool:
        return stretch.start < selected.end and selected.start < stretch.end

    path = match.path
    slips = [cause for cause in shown_slips(match) if is_selected(cause.stretch)]
    yield from (cause for cause in slips if cause.slip and cause.slip.is_sure)
    yield from (cause for cause in out_of_range(match) if is_selected(cause.stretch))
    steps = path.steps_over(selected)
    steps = steps or (path.steps[:1] if selected.end <= path.match.start else path.steps[-1:])
    part = Edge(tuple(steps), is_start=True).part if steps else match.whole_pattern
    seen = tuple(match.tests.texts(steps[0].visit.node)) if len(steps) == 1 else ()
    edges = tuple(match.edges)
    yield match.cause(CauseKind.SELECTED, part, selected, context=selected, edges=edges, seen=seen)
    yield from (cause for cause in words.cut_words(match) if is_selected(cause.context))
    yield from slips
    yield from (cause for cause in _free_ends(match, lambda _: True) if is_selected(cause.stretch))


def _goes_on(match: UnwantedMatch) -> bool:
    """Whether one name runs from the match to the string's end, as `a.jpg.php` does."""
    return not any(map(str.isspace, match.text[match.path.match.end :]))


def _free_ends(match: UnwantedMatch, is_meant: Callable[[bool], bool]) -> Iterator[MatchCause]:
    """The ends of the match that have text beyond them; `is_meant` takes True for the start."""
    start, end = match.path.match
    seen = tuple(path.finder.source.text for path in match.tests.paths[:3])
    for side, stretch in enumerate((Span(0, start), Span(end, len(match.text)))):
        is_free = stretch.start < stretch.end and not match.is_anchored(start=not side)
        if is_free and is_meant(not side):
            place = Span(match.whole_pattern[side], match.whole_pattern[side])
            yield match.cause(CauseKind.NO_ANCHOR, place, stretch, count=side, seen=seen)

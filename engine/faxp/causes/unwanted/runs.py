"""Evidence from what a quantified class matches: misplaced characters, and wide gaps."""

import re
from collections.abc import Iterator

from faxp.causes.cause import CauseKind
from faxp.causes.unwanted.contrast import is_wild
from faxp.causes.unwanted.match import MatchCause, Position, UnwantedMatch
from faxp.errors import Span
from faxp.results.path import Step
from faxp.syntax.tree import Repeat
from faxp.text import sort_of

_MOST_STEPS = 100
_NARROW_GAP = 8  # Characters. A gap is wide if it is longer than this, and has several words.


def misplaced_characters(match: UnwantedMatch) -> Iterator[MatchCause]:
    """The characters that start or end a run, or are repeated in it, as in no passing test."""
    for step in match.path.steps[:_MOST_STEPS]:
        if isinstance(step.visit.node, Repeat) and step.visit.node.most != 1 and step.atom:
            text, seen = match.path.read(step.stretch), match.tests.texts(step.visit.node)
            if (step.is_run or seen) and not match.index.literal(step.atom):
                for position, offsets in _misplaced(text, [each for each in seen if each]):
                    places = [step.stretch.start + offset for offset in offsets]
                    yield match.cause(
                        CauseKind.MISPLACED,
                        step.part,
                        Span(places[0], places[-1] + 1),
                        places,
                        node=step.visit.node,
                        visit=step.visit,
                        strays=match.text[places[0]],
                        seen=tuple(seen),
                        position=position,
                    )


def _misplaced(text: str, seen: list[str]) -> Iterator[tuple[Position, list[int]]]:
    first, last = text[0], text[-1]
    if first == "0" and text[1:].isdigit():
        if not any(each[0] == "0" and each[1:] for each in seen):
            yield Position.FIRST, [0]
    elif all(sort_of(each[0]) != sort_of(first) for each in seen):
        # A run of digits alone has nothing else to start with.
        is_a_number = text.isdigit() and all(map(str.isdigit, seen))
        if (seen or not first.isalpha()) and not is_a_number:
            yield Position.FIRST, [0]
    if not last.isalnum() and text[1:] and all(each[-1] != last for each in seen):
        yield Position.LAST, [len(text) - 1]
    for mark in list(dict.fromkeys(re.findall(r"[\W_]", text)))[:3]:
        offsets = [at for at, char in enumerate(text) if char == mark]
        if mark * 2 in text and not any(mark * 2 in each for each in seen):
            yield Position.DOUBLED, [text.index(mark * 2), text.index(mark * 2) + 1]
        if offsets[1:] and max((each.count(mark) for each in seen), default=0) == 1:
            yield Position.AGAIN, offsets[:2]


def wide_gaps(match: UnwantedMatch) -> Iterator[MatchCause]:
    """Each `.*` inside the match that matches several words, as it does in no passing test."""
    steps = match.path.steps[:_MOST_STEPS]
    for step in filter(_is_a_gap, steps[1:-1]):
        text, seen = match.path.read(step.stretch), match.tests.texts(step.visit.node)
        longest = max(map(len, seen), default=0)
        has_words = len(text.split()) > 1 and all(len(each.split()) <= 1 for each in seen)
        if seen and has_words and len(text) > max(_NARROW_GAP, 2 * longest):
            yield match.cause(
                CauseKind.WIDE_GAP,
                step.part,
                step.stretch,
                node=step.visit.node,
                visit=step.visit,
                seen=tuple(seen),
            )


def _is_a_gap(step: Step) -> bool:
    node = step.visit.node
    return bool(isinstance(node, Repeat) and node.most is None and step.atom and is_wild(step.atom))

"""The slips of a pattern that do their harm on a match's path."""

from collections.abc import Iterator

from faxp.causes.cause import CauseKind
from faxp.causes.slip import Slip
from faxp.causes.slips import find_slips
from faxp.causes.unwanted.match import MatchCause, UnwantedMatch
from faxp.errors import Span
from faxp.syntax.tree import Choice


def shown_slips(match: UnwantedMatch) -> list[MatchCause]:
    """A cause for each slip of the pattern that makes a difference to this match."""
    shown = {CauseKind.LOOSE_BRANCH: _shown_by_a_branch, CauseKind.LOOSE_END: _shown_by_a_newline}
    causes = (
        shown.get(slip.kind, _shown_by_a_stray)(match, slip) for slip in find_slips(match.index)
    )
    return [cause for cause in causes if cause]


def unescaped_dots(match: UnwantedMatch) -> Iterator[MatchCause]:
    """A cause for each dot that matches another character, whether or not a dot was meant."""
    for slip in find_slips(match.index):
        if slip.kind is CauseKind.ANY_CHARACTER:
            yield from filter(None, [_shown_by_a_stray(match, slip._replace(is_sure=True))])


def _shown_by_a_stray(match: UnwantedMatch, slip: Slip) -> MatchCause | None:
    """The cause, if a slip's class or dot reads a character that it was not meant to."""
    text, strays = match.text, slip.strays or ()
    steps = [step for step in match.path.steps if step.atom in slip.nodes]
    places = [at for step in steps for at in range(*step.stretch) if ord(text[at]) in strays]
    if not places:
        return None
    span = slip.span
    if slip.kind is CauseKind.ANY_CHARACTER:
        span = next(step.part for step in steps if step.stretch.start == places[0])
        if not (slip.is_sure or _is_meant_as_a_dot(match, slip, text[places[0]])):
            return None
    return match.cause(slip.kind, span, Span(places[0], places[0] + 1), places, slip=slip)


def _is_meant_as_a_dot(match: UnwantedMatch, slip: Slip, read: str) -> bool:
    """Whether a bare dot was meant literally. People also write one for any separator, as in
    `Smart.TV`."""
    if seen := match.tests.texts(slip.nodes[0]):
        return set(seen) == {"."}
    return read.isalnum() or not match.tests.paths


def _shown_by_a_newline(match: UnwantedMatch, slip: Slip) -> MatchCause | None:
    """The cause, if a `$` holds before the string's final newline."""
    last, visits = len(match.text) - 1, match.path.by_node.get(slip.nodes[0], ())
    if match.text.endswith("\n") and any(visit.start == last for visit in visits):
        return match.cause(slip.kind, slip.span, Span(last, last + 1), [last], slip=slip)
    return None


def _shown_by_a_branch(match: UnwantedMatch, slip: Slip) -> MatchCause | None:
    """The cause, if the match takes a branch that lacks the anchors or quotes of the others."""
    choice, (opener, closer) = slip.nodes[0], slip.edges
    assert isinstance(choice, Choice)
    for visit in match.path.by_node.get(choice, ()):
        if visit.start == visit.end:
            continue
        taken = visit.children[0]
        if opener != "^" and closer != "$":
            return match.cause(slip.kind, slip.span, visit.stretch, slip=slip, visit=taken)
        starts_late = opener and visit.start > 0 and taken.node is not choice.branches[0]
        ends_early = (
            closer and visit.end < len(match.text) and taken.node is not choice.branches[-1]
        )
        if starts_late or ends_early:
            bar = Span(choice.bars[0], choice.bars[0] + 1)
            return match.cause(slip.kind, bar, visit.stretch, slip=slip, visit=taken)
    return None

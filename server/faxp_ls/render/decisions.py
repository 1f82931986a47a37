"""A result that differs from the expected one, and the decision that made it so, in words."""

from faxp.errors import Span
from faxp.repair import RepairKind
from faxp.results import ALL, Decision, DecisionKind, Difference, Finder
from faxp.text import Text, as_text, common_start
from faxp_ls.render.characters import around, quoted
from faxp_ls.render.prose import Code, Prose, listed, shortened

_WIDTH = 56
_FLAGS = {"i": "whether case counts", "s": "whether . takes a newline", "m": "where ^ and $ hold"}


def result_name(difference: Difference) -> str:
    key = difference.key
    if key == ALL and difference.number == 0:
        return f"match {difference.ordinal + 1}"
    return f"group {key}" if key else "the match"


def result_value(difference: Difference, own: Text | None, other: Text | None) -> Prose:
    """One of two values, cut so that where they part is kept."""
    if own is None:
        return ["no such match" if difference.key == ALL else "none: it takes no part"]
    same = common_start(as_text(own), as_text(other or ""))
    return around(own, Span(0, len(own)), same, _WIDTH) if own else quoted(own)


def read_by(difference: Difference, part: Span) -> Span | None:
    """The stretch of the string that a part of the pattern reads."""
    readers = difference.found.readers.items() if difference.found else ()
    places = [at for at, piece in readers if piece in range(*part)]
    return Span(min(places), max(places) + 1) if places else None


def decision_sentence(finder: Finder, difference: Difference, decision: Decision) -> Prose:
    written = finder.pattern.source.excerpt(decision.span)
    part, other = Code(shortened(written)), decision.other
    stretch, edit = read_by(difference, decision.span), decision.edit
    read = quoted(finder.stretch(*stretch), 30) if stretch else ["nothing"]
    match decision.kind:
        case DecisionKind.GREEDY:
            return [
                part,
                " is greedy: it ",
                *_ran_on(finder, difference, stretch),
                "took ",
                *read,
                ".",
            ]
        case DecisionKind.LAZY:
            when: Prose = ["as soon as it could, after ", *read] if stretch else ["at once"]
            return [part, " is lazy: it stopped ", *when, "."]
        case DecisionKind.BRANCH_ORDER:
            first: Prose = [part] if written else ["An empty branch"]
            how = "not the longest" if stretch else "even with no text"
            lost: Prose = [Code(shortened(other))] if other else ["the empty one"]
            return [
                *first,
                " comes before ",
                *lost,
                f", and the first branch that fits wins, {how}.",
            ]
        case DecisionKind.LAST_TURN:
            return [part, " read ", *read, ", but a repeated group keeps only its last turn."]
        case DecisionKind.CARRIAGE_RETURN:
            return [
                part,
                " holds only before ",
                Code("\\n"),
                ", and a ",
                Code("\\r"),
                " comes first.",
            ]
        case DecisionKind.NUMBERING:
            how = (
                "captures too, and so takes a number"
                if other == "("
                else "captures nothing, and has no number"
            )
            return [part, f" {how}."]
        case DecisionKind.CLASS_LACKS:
            return [part, " does not take ", *listed([quoted(c) for c in other[:4]], "or"), "."]
        case DecisionKind.WIDE_CLASS:
            return [part, " takes ", *quoted(other), " too, and so does not stop there."]
        case DecisionKind.COUNT if (
            edit.new in (written + "+", written + "?") and written[-1] not in "*+?}"
        ):
            return [part, " has no repeat, so it reads just once: ", *read, "."]
        case DecisionKind.COUNT:
            return ["The count of ", part, " made it read ", *read, "."]
        case DecisionKind.ANCHOR:
            return [part, " does not hold there, and forced the match elsewhere."]
        case DecisionKind.EARLIER_MATCH:
            return earlier_match(finder, difference)
        case DecisionKind.NO_ANCHOR:
            return ["Nothing ties the match to the edge of a word or of the string."]
        case DecisionKind.FLAG:
            state = "off" if edit.kind is RepairKind.ADD_FLAG else "on"
            return ["The flag ", Code(other), f" is {state}, which decides {_FLAGS[other]}."]
    if other:
        return [Code(shortened(other)), " stands outside the brackets of ", part, "."]
    return ["The brackets of ", part, " hold more of the pattern than is wanted."]


def earlier_match(finder: Finder, difference: Difference) -> Prose:
    start, end = difference.found.groups[0] if difference.found else (0, 0)
    return [
        "The match that starts first wins, and ",
        *quoted(finder.stretch(start, end), 30),
        " comes earlier.",
    ]


def _ran_on(finder: Finder, difference: Difference, stretch: Span | None) -> Prose:
    """What it ran on to, if it passed the same text on its way."""
    if not (stretch and difference.found):
        return []
    rest = finder.units[stretch.end : difference.found.groups[0].end][:12]
    starts = (rest[:length] for length in range(len(rest), 0, -1))
    passed = next((each for each in starts if each in finder.units[slice(*stretch)]), "")
    return ["ran on to the last ", *quoted(passed), ", and "] if passed else []

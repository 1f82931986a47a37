"""A result that differs from the stated one, and its cause, in words."""

from faxp.causes import CauseKind, WrongResult
from faxp.errors import Span
from faxp.results import ALL, Difference
from faxp.syntax import Chars, Choice, Repeat
from faxp.text import Text, as_text, common_start
from faxp_ls.kinds.regex.wording.causes import cause_sentence, one_of
from faxp_ls.render.characters import around, name, quoted
from faxp_ls.render.prose import Code, Prose, joined, shortened, uncapitalised

_WIDTH = 56
_MOST_TOLD = 2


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


def wrong_result_sentence(wrong: WrongResult) -> Prose:
    part, read = _part(wrong, wrong.part), _read(wrong, wrong.stretch)
    match wrong.kind:
        case CauseKind.GREEDY | CauseKind.LAZY:
            return _of_a_repeat(wrong)
        case CauseKind.BRANCH_ORDER:
            return _of_a_choice(wrong)
        case CauseKind.EARLIER_MATCH if wrong.path and not wrong.path.steps:
            return ["The pattern also matches the empty string, and does so earlier in the string."]
        case CauseKind.EARLIER_MATCH:
            return ["The match that starts first wins, and ", *read, " comes earlier."]
        case CauseKind.LAST_TURN:
            return [part, " reads ", *read, ", but a repeated group keeps only its last turn."]
        case CauseKind.CARRIAGE_RETURN:
            return [
                part,
                " holds only before ",
                Code("\\n"),
                ", and a ",
                Code("\\r"),
                " comes first.",
            ]
        case CauseKind.NUMBERING:
            rule = ": each bracket that captures takes a number, from the left."
            return [*read, f" is in group {wrong.other_number}, ", part, rule]
        case CauseKind.BRACKET:
            return _of_the_brackets(wrong)
    return _of_a_rejection(wrong) if wrong.rejection else _of_no_part(wrong)


def _part(wrong: WrongResult, span: Span | None) -> Code:
    source = wrong.tracer.index.pattern.source
    return Code(shortened(source.excerpt(span)) if span else "")


def _read(wrong: WrongResult, stretch: Span | None) -> Prose:
    is_some = stretch and stretch.start < stretch.end
    return quoted(wrong.finder.stretch(*stretch), 30) if stretch and is_some else ["nothing"]


def _subject(wrong: WrongResult) -> Prose:
    named = wrong.finder.pattern.group_names.get(wrong.difference.number or 0)
    return [Code(named)] if named else [result_name(wrong.difference)]


def _of_a_repeat(wrong: WrongResult) -> Prose:
    part, read, path = _part(wrong, wrong.part), _read(wrong, wrong.stretch), wrong.path
    visit, rival = wrong.visit, wrong.rival
    if not (path and visit and rival and isinstance(repeat := visit.node, Repeat)):
        return _of_no_part(wrong)
    if wrong.is_cut_short:
        return [part, " stops after ", *read, ", which is the most that it takes."]
    if stop := wrong.early_stop:
        char = name(path.text, visit.end, article="a")
        return [
            _part(wrong, stop.span),
            " also takes ",
            *char,
            ", so the lazy ",
            part,
            " stops there.",
        ]
    if wrong.kind is CauseKind.LAZY:
        when: Prose = (
            ["as soon as it can, after ", *read] if visit.start < visit.end else ["at once"]
        )
        return [part, " is lazy: it stops ", *when, "."]
    # What ends it: as much of what follows as also stands within it.
    rest = path.text[visit.end : path.match.end][:12]
    starts = (rest[:length] for length in range(len(rest), 0, -1))
    if passed := next((each for each in starts if path.text.startswith(each, rival.end)), ""):
        last = quoted(wrong.finder.as_given(passed))
        return [part, " is greedy: it runs on to a later ", *last, ", and takes ", *read, "."]
    if isinstance(repeat.body, Chars) and rival.start < rival.end:
        char = name(path.text, rival.end, article="a")
        return [
            part,
            " also takes ",
            *char,
            ", and so runs on after ",
            *_read(wrong, rival.stretch),
            ".",
        ]
    return [part, " is greedy, and so takes ", *read, "."]


def _of_a_choice(wrong: WrongResult) -> Prose:
    index, visit, rival = wrong.tracer.index, wrong.visit, wrong.rival
    if not (visit and rival and isinstance(choice := visit.node, Choice)):
        return _of_no_part(wrong)
    lost = _part(wrong, index.branch_span(choice, choice.branches.index(rival.children[0].node)))
    won = _part(wrong, wrong.part)
    how = ""
    if visit.end < rival.end:
        how = ", not the longest" if visit.start < visit.end else ", even with no text"
    return [
        won if won.text else "An empty branch",
        " comes before ",
        lost if lost.text else "the empty one",
        f", and the first branch that fits wins{how}.",
    ]


def _of_the_brackets(wrong: WrongResult) -> Prose:
    own, place, part = wrong.stretch, wrong.place, _part(wrong, wrong.part)
    assert own is not None
    assert place is not None
    for outside in (Span(own.end, place.end), Span(place.start, own.start)):
        if outside.start < outside.end:
            return [
                "What reads ",
                *_read(wrong, outside),
                " stands outside the brackets of ",
                part,
                ".",
            ]
    inside = Span(place.end, own.end) if place.end < own.end else Span(own.start, place.start)
    return ["What reads ", *_read(wrong, inside), " stands inside the brackets of ", part, "."]


def _of_a_rejection(wrong: WrongResult) -> Prose:
    assert wrong.rejection is not None
    (pattern, text, causes, is_inside), difference = wrong.rejection, wrong.difference
    subject, wanted = _subject(wrong), quoted(difference.wanted or "", 30)
    if wrong.kind is CauseKind.NOT_A_CHOICE and is_inside and isinstance(pattern.tree, Choice):
        return _not_a_choice(wrong, pattern.tree)
    if not causes:
        return [*subject, " cannot read ", *wanted, ": that is not near anything that it takes."]
    first = causes[0]
    stretch = quoted(text[slice(*first.text_span)], 30)
    if is_inside and first.kind is CauseKind.NO_PLACE:
        return [*subject, " cannot read ", *wanted, ": it has no place for ", *stretch, "."]
    if is_inside and first.kind is CauseKind.COUNT and isinstance(pattern.tree, Chars):
        part = _part(wrong, first.span)
        return [part, " has no repeat, so it reads one character, and not ", *wanted, "."]
    if is_inside and first.kind is CauseKind.MISSING:
        part = _part(wrong, first.span)
        return [*subject, " cannot read just ", *wanted, ": it also wants ", part, "."]
    if first.kind is CauseKind.NO_PLACE and not causes[1:]:
        return [
            "For ",
            *subject,
            " to read ",
            *wanted,
            ", the pattern needs a place for ",
            *stretch,
            ".",
        ]
    if first.kind is CauseKind.ANCHORED and first.written and not causes[1:]:
        anchor = _part(wrong, first.span)
        return [
            *subject,
            " cannot read ",
            *wanted,
            ": ",
            anchor,
            " leaves no place for ",
            *stretch,
            ".",
        ]
    told = (cause_sentence(text, pattern, cause, is_alone=False) for cause in causes[:_MOST_TOLD])
    reasons = uncapitalised(joined(told, " "))
    if is_inside:
        return [*subject, " cannot read ", *wanted, ": ", *reasons]
    if difference.got is None and difference.number:
        return [*subject, " takes no part: ", *reasons]
    return [*subject, " cannot read ", *wanted, " there: ", *reasons]


def _not_a_choice(wrong: WrongResult, choice: Choice) -> Prose:
    index, wanted = wrong.tracer.index, wrong.difference.wanted or ""
    spans = [index.branch_span(choice, at) for at in range(len(choice.branches))]
    written = [index.pattern.source.excerpt(span) for span in spans]
    sentence = [*quoted(wanted, 30), " is not ", *one_of(list(filter(None, written)))]
    at = wrong.hiding_branch
    if at is None or not written[at]:
        return [*sentence, "."]
    return [*sentence, ", and has to come before ", _part(wrong, spans[at]), "."]


def _of_no_part(wrong: WrongResult) -> Prose:
    difference = wrong.difference
    if difference.number is None:
        return ["The pattern has no group ", Code(str(difference.key)), "."]
    if difference.wanted is None:
        got = quoted(difference.got or "")
        if difference.key == ALL or not difference.number:
            return ["The pattern matches ", *got, " there as well."]
        return [*_subject(wrong), " reads ", *got, ", where it should take no part."]
    if as_text(difference.wanted) not in as_text(wrong.finder.text):
        return ["The string does not hold the text that is wanted."]
    if wrong.wanted_path:
        return ["The pattern could give that, but another way through it wins."]
    wanted = quoted(difference.wanted, 30)
    return ["No way through the pattern lets ", *_subject(wrong), " read ", *wanted, " there."]

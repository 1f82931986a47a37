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
    """What a differing result is called: "the match", "group 1" or "match 2"."""
    key = difference.key
    if key == ALL and difference.number == 0:
        return f"match {difference.ordinal + 1}"
    return f"group {key}" if key else "the match"


def result_value(difference: Difference, own: Text | None, other: Text | None) -> Prose:
    """A result's value `own`, quoted, and cut so that where it parts from `other` is kept."""
    if own is None:
        return ["no such match" if difference.key == ALL else "none: it takes no part"]
    same = common_start(as_text(own), as_text(other or ""))
    return around(own, Span(0, len(own)), same, _WIDTH) if own else quoted(own)


def wrong_result_sentence(wrong: WrongResult) -> Prose:
    """Why a result of a match is not the one that its test states, in a sentence."""
    part, read = _part(wrong, wrong.part), _quoted_stretch(wrong, wrong.stretch)
    match wrong.kind:
        case CauseKind.GREEDY | CauseKind.LAZY:
            return _repeat_sentence(wrong)
        case CauseKind.BRANCH_ORDER:
            return _branch_order_sentence(wrong)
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
            groups = wrong.finder.pattern.groups
            if sorted(groups) != sorted(groups, key=lambda number: groups[number].span):
                rule = ": named groups take their numbers after the others."
            return [*read, f" is in group {wrong.other_number}, ", part, rule]
        case CauseKind.OTHER_QUOTE:
            captures = [*_subject(wrong), " captures the ", *read, " too."]
            return [part, " matches only the other type of quote, so ", *captures]
        case CauseKind.BRACKET:
            return _brackets_sentence(wrong)
    return _rejection_sentence(wrong) if wrong.rejection else _sentence_without_a_part(wrong)


def _part(wrong: WrongResult, span: Span | None) -> Code:
    """A span of the pattern as code in a sentence; empty code for no span."""
    source = wrong.tracer.index.pattern.source
    return Code(shortened(source.excerpt(span)) if span else "")


def _quoted_stretch(wrong: WrongResult, stretch: Span | None) -> Prose:
    is_some = stretch and stretch.start < stretch.end
    return quoted(wrong.finder.stretch(*stretch), 30) if stretch and is_some else ["nothing"]


def _subject(wrong: WrongResult) -> Prose:
    """The differing result as the subject of a sentence: its group's name, if it has one."""
    named = wrong.finder.pattern.group_names.get(wrong.difference.number or 0)
    return [Code(named)] if named else [result_name(wrong.difference)]


def _repeat_sentence(wrong: WrongResult) -> Prose:
    """Says how a greedy or a lazy repeat reads too much or too little for the stated result."""
    part, read, path = _part(wrong, wrong.part), _quoted_stretch(wrong, wrong.stretch), wrong.path
    visit, rival = wrong.visit, wrong.rival
    if not (path and visit and rival and isinstance(repeat := visit.node, Repeat)):
        return _sentence_without_a_part(wrong)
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
            *_quoted_stretch(wrong, rival.stretch),
            ".",
        ]
    return [part, " is greedy, and so takes ", *read, "."]


def _branch_order_sentence(wrong: WrongResult) -> Prose:
    """Says that an earlier branch wins over the one that gives the stated result."""
    index, visit, rival = wrong.tracer.index, wrong.visit, wrong.rival
    if not (visit and rival and isinstance(choice := visit.node, Choice)):
        return _sentence_without_a_part(wrong)
    lost = _part(wrong, index.branch_span(choice, choice.branches.index(rival.children[0].node)))
    won = _part(wrong, wrong.part)
    if index.pattern.semantics.is_longest:
        names = [[each] if each.text else ["the empty branch"] for each in (won, lost)]
        rule = ": the longest match wins, and then the first branch."
        return ["The match takes ", *names[0], " and not ", *names[1], rule]
    how = ""
    if visit.end < rival.end:
        how = ", not the longest" if visit.start < visit.end else ", even with no text"
    return [
        won if won.text else "An empty branch",
        " comes before ",
        lost if lost.text else "the empty one",
        f", and the first branch that fits wins{how}.",
    ]


def _brackets_sentence(wrong: WrongResult) -> Prose:
    """Says which text is read on the wrong side of a group's brackets."""
    own, place, part = wrong.stretch, wrong.place, _part(wrong, wrong.part)
    assert own is not None
    assert place is not None
    for outside in (Span(own.end, place.end), Span(place.start, own.start)):
        if outside.start < outside.end:
            return [
                "What reads ",
                *_quoted_stretch(wrong, outside),
                " stands outside the brackets of ",
                part,
                ".",
            ]
    inside = Span(place.end, own.end) if place.end < own.end else Span(own.start, place.start)
    return [
        "What reads ",
        *_quoted_stretch(wrong, inside),
        " stands inside the brackets of ",
        part,
        ".",
    ]


def _rejection_sentence(wrong: WrongResult) -> Prose:
    """Says why a group or the match cannot read the stated text at all."""
    assert wrong.rejection is not None
    (pattern, text, causes, is_inside), difference = wrong.rejection, wrong.difference
    subject, wanted = _subject(wrong), quoted(difference.wanted or "", 30)
    if wrong.kind is CauseKind.NOT_A_CHOICE and is_inside and isinstance(pattern.tree, Choice):
        return _not_a_choice_sentence(wrong, pattern.tree)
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
    if first.kind is CauseKind.NO_PLACE and len(causes) == 1:
        return [
            "For ",
            *subject,
            " to read ",
            *wanted,
            ", the pattern needs a place for ",
            *stretch,
            ".",
        ]
    if first.kind is CauseKind.ANCHORED and first.written and len(causes) == 1:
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


def _not_a_choice_sentence(wrong: WrongResult, choice: Choice) -> Prose:
    """Says that the stated text is none of a choice's branches, and which would hide it."""
    index, wanted = wrong.tracer.index, wrong.difference.wanted or ""
    spans = [index.branch_span(choice, at) for at in range(len(choice.branches))]
    written = [index.pattern.source.excerpt(span) for span in spans]
    sentence = [*quoted(wanted, 30), " is not ", *one_of(list(filter(None, written)))]
    at = wrong.hiding_branch
    if at is None or not written[at]:
        return [*sentence, "."]
    return [*sentence, ", and has to come before ", _part(wrong, spans[at]), "."]


def _sentence_without_a_part(wrong: WrongResult) -> Prose:
    """Says how a result differs where no part of the pattern is to blame."""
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

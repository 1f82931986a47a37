"""A cause in a sentence: what the pattern wants, and what the string has."""

import re

from faxp.causes import CauseKind, DetailedCause, MatchCause, is_wide
from faxp.settings import Mode
from faxp.syntax import Pattern, flags_of
from faxp.text import Text, as_text, like
from faxp_ls.kinds.regex.wording.classes import is_class
from faxp_ls.kinds.regex.wording.habits import habit_sentence
from faxp_ls.kinds.regex.wording.lookarounds import assertion_sentence
from faxp_ls.render.characters import after, around, before, name, quoted, unit, where
from faxp_ls.render.prose import Code, Prose, counted, joined, listed, shortened

_MOST_CHOICES = 4
_NOUNS = {
    r"\d": "digit",
    "[0-9]": "digit",
    r"\s": "space",
    "[a-z]": "small letter",
    "[A-Z]": "capital",
}
_TIMES = {2: "twice", 3: "three times"}


def cause_sentence(
    text: Text, pattern: Pattern, cause: DetailedCause, *, is_alone: bool = True
) -> Prose:
    """A cause of a regex's verdict, in a sentence. `is_alone` says that it is the only one."""
    from faxp_ls.kinds.regex.wording.match_causes import match_sentence

    if cause.habit:
        return habit_sentence(text, pattern, cause.habit)
    if isinstance(cause, MatchCause):
        return match_sentence(cause)
    part, (start, end) = Code(shortened(cause.written, 44)), cause.text_span
    match cause.kind:
        case CauseKind.OTHER_TEXT | CauseKind.MISSING if cause.captured:
            return _backreference_sentence(text, cause)
        case CauseKind.OTHER_TEXT:
            return [
                "The pattern wants ",
                *_part_in_words(cause),
                " where the string has ",
                *_stretch_in_words(text, cause),
                ".",
            ]
        case CauseKind.NOT_A_CHOICE:
            return _not_a_choice_sentence(text, pattern, cause)
        case CauseKind.CASE:
            words = cause.words[0]
            meant = next(
                (w for w in words if w.lower() == as_text(text[start:end]).lower()), cause.written
            )
            return [
                *quoted(text[start:end]),
                " differs from ",
                Code(shortened(meant)),
                " only in case.",
            ]
        case CauseKind.CLASS_LACKS:
            return _class_lacks_sentence(text, pattern, cause)
        case CauseKind.COUNT:
            return _count_sentence(text, cause)
        case CauseKind.MISSING:
            return _missing_sentence(text, pattern, cause)
        case CauseKind.NO_PLACE:
            return [
                "The pattern has no place for ",
                *_stretch_in_words(text, cause),
                *where(text, start),
                ".",
            ]
        case CauseKind.ANCHORED:
            return _anchored_sentence(text, pattern, cause, is_alone)
        case CauseKind.ASSERTION:
            return assertion_sentence(text, cause)
        case CauseKind.UNESCAPED if cause.places:
            return _ignored_spaces_sentence(cause)
        case CauseKind.UNESCAPED if cause.written.startswith(r"\("):
            plainly: Prose = [Code("("), " and ", Code(")"), ", leave out the backslashes."]
            return ["The brackets of ", part, " make a group. To match ", *plainly]
        case CauseKind.UNESCAPED if as_text(text[start:end]) != cause.written:
            return [
                "The brackets of ",
                part,
                " make a group. To match ",
                Code("("),
                " and ",
                Code(")"),
                ", escape them.",
            ]
        case CauseKind.UNESCAPED if " " in cause.written and "x" in flags_of(pattern):
            return _ignored_spaces_sentence(cause)
        case CauseKind.UNESCAPED:
            return [
                "In a pattern ",
                part,
                " does not stand for itself. To match that text, escape it.",
            ]
    return _pasting_sentence(cause, is_alone=is_alone)


def _pasting_sentence(cause: DetailedCause, *, is_alone: bool) -> Prose:
    """The sentence for a badly pasted pattern: its delimiters, backslashes or a placeholder."""
    part = Code(shortened(cause.written))
    match cause.kind, cause.written.split("…"):
        case CauseKind.DELIMITERS, [opener, ""]:
            return ["The ", Code(opener), " looks like a delimiter that was not closed."]
        case CauseKind.DELIMITERS, ["", closer]:
            return ["The ", Code(closer), " looks like a delimiter that was not opened."]
        case CauseKind.DELIMITERS, [opener, _]:
            signs = {"/": "slashes", '"': "quotes", "'": "quotes"}.get(opener[-1], "delimiters")
            plainly = "Here they are plain characters, which the string would need."
            return [f"The pattern seems to be pasted with its {signs}. {plainly}"]
        case CauseKind.DOUBLED_BACKSLASHES, _:
            doubled = "Its backslashes seem doubled, as in a string of Java or JSON: "
            return [doubled, part, " wants a backslash."]
        case CauseKind.LOST_BACKSLASHES, _:
            return [part, " is the letter: its backslash seems lost."]
    hint = " looks like a placeholder that another tool fills in. Here it is plain text"
    if is_alone:
        return [part, hint, ": put its pattern in its place."]
    return [part, hint, ". Whatever it reads, the string fails."]


def _stretch_in_words(text: Text, cause: DetailedCause) -> Prose:
    start, end = cause.text_span
    return _character_in_words(text, start) if end == start + 1 else quoted(text[start:end])


def _character_in_words(text: Text, at: int) -> Prose:
    return name(text, at, article="a", spelt_out=as_text(text[at : at + 1]) in "O0lI1")


def _part_in_words(cause: DetailedCause) -> Prose:
    """A cause's part: as the plain text that it matches, as a noun, or as it is written."""
    words, is_plain = cause.words
    if is_plain and len(words) == 1 and words[0].isascii() and words[0]:
        return name(words[0], article="a") if len(words[0]) == 1 else quoted(words[0])
    if not is_plain and (noun := _NOUNS.get(cause.written.removeprefix("(").removesuffix(")"))):
        return [f"a {noun}"]
    return [Code(shortened(cause.written, 44))]


def _written_branches(pattern: Pattern, cause: DetailedCause) -> list[str]:
    return [pattern.source.excerpt(span) for span in cause.branches]


def one_of(choices: list[str]) -> Prose:
    """The words "one of" and the choices, or their count and the first two if they are many."""
    shown: list[Prose] = [[Code(shortened(each, 24))] for each in choices]
    if len(choices) <= _MOST_CHOICES and sum(map(len, choices)) <= 70:
        return ["one of ", *joined(shown, ", ")]
    return [f"one of the {len(choices)} choices (", *joined(shown[:2], ", "), ", …)"]


def _not_a_choice_sentence(text: Text, pattern: Pattern, cause: DetailedCause) -> Prose:
    """Says that a stretch is none of a choice's branches, and which of many is nearest."""
    from difflib import get_close_matches

    choices, stretch = _written_branches(pattern, cause), as_text(text[slice(*cause.text_span)])
    sentence = [*_stretch_in_words(text, cause), " is not ", *one_of(choices), "."]
    if gap := cause.missing_numbers(stretch):
        return [*sentence, f" The numbers {gap[0]} to {gap[1]} are missing between them."]
    if len(choices) <= _MOST_CHOICES or len(stretch) <= 2:
        return sentence
    if near := get_close_matches(stretch[:40], choices[:1000], 1, 0.6):
        sentence += [" The nearest is ", Code(shortened(near[0])), "."]
    return sentence


def _class_lacks_sentence(text: Text, pattern: Pattern, cause: DetailedCause) -> Prose:
    """Says which characters of the string a class does not take."""
    span = cause.atom.span if cause.atom else None
    written = pattern.source.excerpt(span) if span else cause.written
    first = {text[at]: at for at in reversed(cause.places)}
    lacked, (start, end) = sorted(first.values()), cause.extent
    is_a_word = len(lacked) > 1 and cause.text_span != cause.extent
    names = (
        [_stretch_in_words(text, cause)]
        if is_a_word
        else [_character_in_words(text, at) for at in lacked[:4]]
    )
    sentence: Prose = [Code(shortened(written)), " does not take ", *listed(names, "or")]
    count = sum(start <= at < end for at in cause.places)
    if count == end - start:
        return [*sentence, *(where(text, start) if start else []), "."]
    times = " " + _TIMES.get(count, f"{count} times") if count > 1 == len(lacked) else ""
    return [*sentence, ", which ", *around(text, cause.extent, cause.places[0]), f" has{times}."]


def _count_sentence(text: Text, cause: DetailedCause) -> Prose:
    """Says how many turns a repeat takes, and how many the string has."""
    fewest, most = cause.bounds
    noun = next(
        (noun for atom, noun in _NOUNS.items() if cause.written.startswith(atom)), unit(text)
    )
    if not (cause.atom and is_class(cause.written, cause.atom.chars)):
        noun = unit(text) if cause.atom else "turn"
    bound = fewest if cause.count < fewest else most or 0
    limit = ""
    if fewest != most:
        limit = "at least " if cause.count < fewest else "at most "
    takes = f" takes {limit}{counted(bound, noun)}, and "
    end = cause.text_span.end
    if cause.atom and is_wide(cause.atom.chars) and end < len(text):
        found = f"there {'is' if cause.count == 1 else 'are'} {cause.count} before "
        return [Code(shortened(cause.written)), takes, found, *after(text, end), "."]
    return [
        Code(shortened(cause.written)),
        takes,
        *quoted(text[slice(*cause.text_span)]),
        f" has {cause.count}.",
    ]


def _missing_sentence(text: Text, pattern: Pattern, cause: DetailedCause) -> Prose:
    """Says what the pattern wants that the string lacks, and where."""
    at, choices = cause.text_span.start, _written_branches(pattern, cause)
    wanted = one_of(choices) if choices else _part_in_words(cause)
    if text and cause.is_all_of(pattern):
        return ["The pattern wants ", *wanted, ", and nothing in the string is like that."]
    if not text:
        return ["It is empty, and the pattern wants ", *wanted, "."]
    if at == len(text) and not any(isinstance(each, Code) for each in wanted):
        return [
            "After ",
            *before(text, at),
            " the pattern wants ",
            *wanted,
            ", but the string ends.",
        ]
    if at == len(text):
        return ["The string ends where the pattern still wants ", *wanted, "."]
    if not at:
        return ["It lacks ", *wanted, " at the start."]
    return [
        "After ",
        *before(text, at),
        " the pattern wants ",
        *wanted,
        ", but ",
        *after(text, at),
        " comes next.",
    ]


def _anchored_sentence(text: Text, pattern: Pattern, cause: DetailedCause, is_alone: bool) -> Prose:
    """Says that an anchor or the mode leaves no place for the string's start or end."""
    start, end = cause.text_span
    is_start = start == 0 and end < len(text)
    if cause.written:
        anchor = cause.written if is_start else re.findall(r"(?s)\\?.\Z", cause.written)[0]
        limit: Prose = [Code(anchor), f" allows nothing {'before' if is_start else 'after'} that"]
    else:
        needs = (
            " looks only at the start" if pattern.mode is Mode.MATCH else " needs the whole string"
        )
        function = pattern.flavor.functions.get(pattern.mode)
        owner = [f"{pattern.flavor.title}'s "] if function else []
        limit = [*owner, Code(function or pattern.mode.value), needs]
    if not is_alone or end - start == len(text):
        return [
            "The pattern has no place for ",
            *_stretch_in_words(text, cause),
            f" at the {'start' if is_start else 'end'}",
            *([] if cause.written or is_alone or is_start else [": ", *limit]),
            ".",
        ]
    if is_start:
        return ["It matches from ", *quoted(text[end:], 24), " on, but ", *limit, "."]
    return [
        "It matches up to ",
        *before(text, start),
        ", but ",
        *limit,
        ", and ",
        *_stretch_in_words(text, cause),
        " follows.",
    ]


def _backreference_sentence(text: Text, cause: DetailedCause) -> Prose:
    """Says what a backreference has to repeat, and what the string has in its place."""
    part, captured = Code(shortened(cause.written)), quoted(like(text, cause.captured))
    start, end = cause.text_span
    if start == end and cause.captured in ('"', "'", "`"):
        missing: Prose = ["The closing ", *captured, " is missing", *where(text, start)]
        return [*missing, ": ", part, " must repeat the opening quote."]
    if start < end:
        found = ["the string has ", *_stretch_in_words(text, cause)]
    elif start < len(text):
        found = [*after(text, start), " comes next"]
    else:
        found = ["the string ends"]
    return [part, " must repeat ", *captured, *where(text, start), ", but ", *found, "."]


def _ignored_spaces_sentence(cause: DetailedCause) -> Prose:
    spaces = "spaces" if len(cause.places) > 1 else "space"
    part = Code(shortened(cause.written, 44))
    return ["With the flag ", Code("x"), f", the pattern ignores the {spaces} in ", part, "."]

"""A lookaround or a word boundary that fails, in a sentence: what it lacks or forbids."""

import string
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

from faxp.causes import DetailedCause, Failure, GuardFailure, Wanted
from faxp.syntax import CharSet
from faxp.text import Text, as_text, like
from faxp_ls.render.characters import after, name, place, quoted, runs, unit, where
from faxp_ls.render.prose import Code, Prose, counted, listed, shortened

_MOST_LISTED = 32  # Characters of a class.
_MOST_BRANCHES = 4
_PRINTABLE = CharSet.between(0x20, 0x7E)
_MAYBE_SPECIAL = CharSet.of("_ ")


class _Noun(NamedTuple):
    """The name of the classes that have just these printable ASCII characters."""

    singular: str
    chars: CharSet
    fits: Callable[[str], bool]  # Whether a reader would call a character by this name.


def _is_special(char: str) -> bool:
    return not (char.isalnum() or char.isspace())


_SPECIAL = _Noun("special character", CharSet.of(string.punctuation), _is_special)
_NOUNS = (
    _Noun("uppercase letter", CharSet.of(string.ascii_uppercase), str.isupper),
    _Noun("lowercase letter", CharSet.of(string.ascii_lowercase), str.islower),
    _Noun("letter", CharSet.of(string.ascii_letters), str.isalpha),
    _Noun("digit", CharSet.of(string.digits), str.isdigit),
    _Noun("whitespace character", CharSet.of(" "), str.isspace),
)


def assertion_sentence(text: Text, cause: DetailedCause) -> Prose:
    """Says how a lookaround, a word boundary or an anchor fails, and where."""
    at, part, failure = cause.text_span.start, Code(shortened(cause.written, 44)), cause.guard
    if not cause.written:
        side = "starts" if cause.span.start == 0 else "ends"
        inside = f" takes only whole words, and the match {side} inside one"
        return [Code("-w"), inside, *where(text, at), "."]
    if failure is None or failure.kind is Failure.UNKNOWN:
        return [part, " does not hold", *where(text, at), "."]
    match failure.kind:
        case Failure.UNPLACED:
            return [part, " does not hold."]
        case Failure.FORBIDDEN:
            return _forbidden_sentence(text, cause, failure, part)
        case Failure.ABSENT:
            scope = [] if failure.is_nowhere else _scope(text, at, failure)
            return ["It has ", *_none_of(text, failure), *scope, ", which ", part, " asks for."]
        case Failure.TOO_FEW:
            found = [*_count_of(text, failure), *_scope(text, at, failure)]
            return ["It has ", *found, ", but ", part, f" asks for at least {failure.fewest}."]
        case Failure.LENGTH:
            return _length_sentence(text, at, failure, part)
        case Failure.BLOCKED:
            return _blocked_sentence(text, cause, failure, part)
        case Failure.OTHER_TEXT:
            return _other_text_sentence(text, cause, failure, part)
    return _boundary_sentence(text, cause, failure, part)


def _forbidden_sentence(
    text: Text, cause: DetailedCause, failure: GuardFailure, part: Code
) -> Prose:
    first = range(cause.places[0], cause.places[0] + failure.length)
    found = _text_in_words(text, first)
    if failure.ruled_out:
        side = "before" if failure.is_behind else "after"
        return [*_rules_out(text, failure, part), ": it forbids ", *found, f" {side} it."]
    return ["It has ", *found, f" {place(first)}, which ", part, " forbids."]


def _length_sentence(text: Text, at: int, failure: GuardFailure, part: Code) -> Prose:
    if failure.fewest == failure.most:
        bounds = f"exactly {failure.fewest}"
    elif failure.count < failure.fewest:
        bounds = f"at least {failure.fewest}"
    else:
        bounds = f"at most {failure.most}"
    # An engine that reads UTF-16 counts some characters twice.
    is_in_characters = failure.count == (at if failure.is_behind else len(text) - at)
    found = counted(failure.count, unit(text) if is_in_characters else "UTF-16 code unit")
    return [f"It has {found}", *_scope(text, at, failure), ", but ", part, f" asks for {bounds}."]


def _blocked_sentence(text: Text, cause: DetailedCause, failure: GuardFailure, part: Code) -> Prose:
    at = cause.places[0]
    found = [*name(text, at), f" {place(range(at, at + 1))}"]
    if failure.wanted:
        wanted = _any_of(text, failure)
        return [part, " asks for ", *wanted, ", but cannot look past ", *found, "."]
    return [part, " does not allow ", *found, "."]


def _other_text_sentence(
    text: Text, cause: DetailedCause, failure: GuardFailure, part: Code
) -> Prose:
    at, wanted = cause.text_span.start, _any_of(text, failure)
    if cause.places:
        found = ["the string has ", *_text_in_words(text, runs(cause.places)[0])]
    else:
        found = [f"the string {'starts' if failure.is_behind else 'ends'} there"]
    if failure.ruled_out:
        side = " before it" if failure.is_behind else " after it"
        asks: Prose = [": it asks for ", *wanted, side]
        return [*_rules_out(text, failure, part), *asks, ", and ", *found, "."]
    position = _before(text, at) if failure.is_behind else where(text, at)
    return [part, " asks for ", *wanted, *position, ", but ", *found, "."]


def _boundary_sentence(
    text: Text, cause: DetailedCause, failure: GuardFailure, part: Code
) -> Prose:
    at = cause.text_span.start
    if failure.ruled_out:
        if at == (0 if failure.is_behind else len(text)):
            reason: Prose = [
                f"it is at the {'start' if failure.is_behind else 'end'} of the string"
            ]
        elif failure.is_behind:
            reason = [*name(text, at - 1, article="a"), " comes right before it"]
        else:
            reason = [*name(text, at, article="a"), " comes right after it"]
        if cause.written == r"\b":
            reason += [", so there is no word boundary"]
        return [*_rules_out(text, failure, part), ": ", *reason, "."]
    if cause.written == r"\b" and 0 < at < len(text):
        wants: Prose = [part, " wants a word to start or end", *where(text, at)]
        return [*wants, ", but ", *name(text, at, article="a"), " comes next."]
    return [part, " does not hold", *where(text, at), "."]


def _rules_out(text: Text, failure: GuardFailure, part: Code) -> Prose:
    return [*quoted(like(text, failure.ruled_out), 24), " is there, but ", part, " rules it out"]


def _text_in_words(text: Text, run: range) -> Prose:
    if len(run) == 1:
        return name(text, run.start, article="a")
    return quoted(text[run.start : run.stop], 24)


def _before(text: Text, at: int) -> Prose:
    return [" before ", *after(text, at)] if at < len(text) else [" at the end"]


def _scope(text: Text, at: int, failure: GuardFailure) -> Prose:
    """The part of the string that a lookaround reads; nothing if that is all of it."""
    if failure.is_behind:
        return _before(text, at) if at < len(text) else []
    return where(text, at) if at else []


def _noun_of(text: Text, wanted: Wanted) -> str:
    """The name of a class; empty if it has none, or if the name would mislead for this string.

    `[A-Z]` is not called an uppercase letter beside a string that has `É`.
    """
    if (chars := wanted.chars) is None:
        return ""
    own = chars & _PRINTABLE
    noun = next((each for each in _NOUNS if each.chars == own), None)
    if own - _MAYBE_SPECIAL == _SPECIAL.chars - _MAYBE_SPECIAL:
        noun = _SPECIAL
    if noun and all(noun.fits(char) == (ord(char) in chars) for char in set(as_text(text))):
        return noun.singular
    return ""


def _members(wanted: Wanted) -> Prose:
    """The characters of a short class of punctuation, in the order in which they are written."""
    if not wanted.chars or wanted.chars - _SPECIAL.chars:
        return []
    chars = list(map(chr, islice(wanted.chars, _MOST_LISTED)))
    return [Code("".join(sorted(chars, key=wanted.written[1:].find)))]


def _shown(wanted: Wanted) -> Prose:
    if len(wanted.literal) == 1:
        return name(wanted.literal, article="a")
    return quoted(wanted.literal) if wanted.literal else [Code(shortened(wanted.written))]


def _alternatives(each: list[Prose]) -> Prose:
    if len(each) > _MOST_BRANCHES:
        each = [*each[:2], [f"{len(each) - 2} others"]]
    return listed(each, "or")


def _any_of(text: Text, failure: GuardFailure) -> Prose:
    """What a lookaround asks for: "a digit", "one of `!@#`" or "`px` or `em`"."""

    def one(wanted: Wanted) -> Prose:
        if noun := _noun_of(text, wanted):
            return [f"{'an' if noun.startswith('u') else 'a'} {noun}"]
        members = _members(wanted)
        return ["one of ", *members] if members else _shown(wanted)

    return _alternatives(list(map(one, failure.wanted)))


def _none_of(text: Text, failure: GuardFailure) -> Prose:
    """What the string lacks: "no digit", "none of `!@#`" or "no `foo`"."""
    if len(failure.wanted) > 1:
        return ["no match for ", *_alternatives([[Code(w.written)] for w in failure.wanted])]
    [wanted] = failure.wanted
    if noun := _noun_of(text, wanted):
        return [f"no {noun}"]
    if members := _members(wanted):
        return ["none of ", *members]
    if wanted.literal:
        return ["no space"] if wanted.literal == " " else ["no ", *quoted(wanted.literal)]
    return ["no match for ", Code(shortened(wanted.written))]


def _count_of(text: Text, failure: GuardFailure) -> Prose:
    """How many matches the string has: "no digit", "only 1 digit" or "only 2 of `!@#`"."""
    if not failure.count:
        return _none_of(text, failure)
    [wanted] = failure.wanted
    if noun := _noun_of(text, wanted):
        return [f"only {counted(failure.count, noun)}"]
    if members := _members(wanted):
        return [f"only {failure.count} of ", *members]
    matches = counted(failure.count, "match", "matches")
    return [f"only {matches} for ", Code(shortened(wanted.written))]

"""Whether a rejected string looks mistyped, so that it is the string that needs a fix."""

import re

from faxp.causes.cause import DetailedCause
from faxp.fixes.confusables import lookalikes
from faxp.text import Text, as_text

# A letter that looks like a digit, with a digit after it and no other letter beside it.
_IN_A_NUMBER = re.compile(r"(?<![^\W\d_])[OolI]\d|(?<=\d)[Oo](?![^\W\d_])")


def is_a_typo(text: Text, causes: list[DetailedCause]) -> bool:
    """Whether each cause is a look-alike character, or a misspelled word."""
    return bool(causes) and all(_is_a_typo(as_text(text), cause) for cause in causes)


def _is_a_typo(text: str, cause: DetailedCause) -> bool:
    substring = text[slice(*cause.text_span)]
    if cause.atom and cause.places:
        chars = cause.atom.chars
        return len(cause.places) <= 2 and all(
            any(ord(meant) in chars for meant in _meant_at(text, at)) for at in cause.places
        )
    words = cause.words[0]
    if len(substring) == 1:
        return any(word and word[0] in _meant_at(text, cause.text_span.start) for word in words)
    return any(_is_misspelled(substring, word) or _looks_like(substring, word) for word in words)


def _meant_at(text: str, at: int) -> str:
    """The characters that the one at a position may be a typo for."""
    char = text[at]
    if char.isascii():
        return (
            "".join(filter(str.isdigit, lookalikes(char))) if _IN_A_NUMBER.match(text, at) else ""
        )
    # A Cyrillic or Greek letter among Latin ones. An accent or a curly quote may well be meant.
    is_alone = all(map(str.isascii, text[max(at - 1, 0) : at] + text[at + 1 : at + 2]))
    return lookalikes(char) if is_alone and "\u0370" <= char <= "\u052f" else ""


def _is_misspelled(typed: str, word: str) -> bool:
    """Whether a word is typed with two letters swapped, or with one too many or few of a letter."""
    if len(word) <= 3 or not word.isalpha() or typed == word:
        return False
    swaps = (word[:at] + word[at + 1] + word[at] + word[at + 2 :] for at in range(len(word) - 1))
    is_a_run = len(set(word)) < 3  # `YYYY` is no misspelling of `YY`.
    return typed in swaps or (_undoubled(typed) == _undoubled(word) and not is_a_run)


def _undoubled(word: str) -> str:
    return re.sub(r"(.)\1+", r"\1", word)


def _looks_like(typed: str, word: str) -> bool:
    if len(typed) != len(word) or typed.isascii():
        return False
    return all(typed[at] == char or char in _meant_at(typed, at) for at, char in enumerate(word))

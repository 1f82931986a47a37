"""The characters that set what a class reads in an unwanted match apart from its passing tests."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from faxp.causes.unwanted.contrast import is_wild
from faxp.syntax.tree import Chars
from faxp.text import sort_of

_FEW_CHARACTERS = 10  # A class of no more than these is a choice among them.


class Reading(NamedTuple):
    """What one class reads: `text` in the unwanted match, and `seen` in the passing tests."""

    atom: Chars
    text: str
    seen: list[str]
    has_tests: bool
    ignores_case: bool
    separators: str  # The signs that the path has as plain text.

    def unseen(self) -> str:
        """The characters of `text` of a sort that the tests never have there."""
        if not self.seen:
            return ""
        sorts = set(map(self._sort, "".join(self.seen)))
        return _distinct(char for char in self.text if self._sort(char) not in sorts)

    def _sort(self, char: str) -> str:
        return sort_of(char.lower()[0] if self.ignores_case else char)


def beyond_ascii(reading: Reading) -> str:
    r"""The characters beyond ASCII where the tests have none, such as an Arabic digit that `\d`
    reads."""
    is_plain = "".join(reading.seen).isascii() and (reading.seen or not reading.has_tests)
    if not is_plain or is_wild(reading.atom) or len(reading.atom.chars.bounds) < 12:
        return ""
    return _distinct(char for char in reading.text if not char.isascii())


def other_sort(reading: Reading) -> str:
    """Digits where the tests have none, or letters. A wild class must have read only digits."""
    seen = "".join(reading.seen)
    if is_wild(reading.atom) and not (seen.isdigit() and reading.seen[1:]):
        return ""
    has_letters = any(map(str.isalpha, seen))
    return _distinct(
        c for c in reading.unseen() if c.isdigit() or (c.isalpha() and not has_letters)
    )


def other_sign_or_case(reading: Reading) -> str:
    """The characters of a sort that no test has there, unless the class is wild."""
    return "" if is_wild(reading.atom) else any_other_sort(reading)


def any_other_sort(reading: Reading) -> str:
    """The characters of the first sort that no test has there."""
    unseen = reading.unseen()
    return _distinct(char for char in unseen if sort_of(char) == sort_of(unseen[0]))


def nth_unseen(number: int, reading: Reading) -> str:
    """One of the punctuation marks or ranges that no test has there, counted from 0."""
    unseen = reading.unseen() if reading.seen else reading.text
    sorts = sorted(dict.fromkeys(map(sort_of, unseen)), key=str.isalnum)
    return _distinct(char for char in unseen if [sort_of(char)] == sorts[number : number + 1])


def other_listed_character(reading: Reading) -> str:
    """One of a few listed characters, where no test has it."""
    if len(reading.text) > 1 or not reading.seen:
        return ""
    is_seen = any(text[0].lower() == reading.text.lower() for text in reading.seen)
    size = len(list(islice(reading.atom.chars, _FEW_CHARACTERS + 1)))
    return reading.text if size <= _FEW_CHARACTERS and not is_seen else ""


def own_separator(reading: Reading) -> str:
    """What a wild class reads of the pattern's own separators, or a space, as in no test."""
    if not is_wild(reading.atom):
        return ""
    seen = "".join(reading.seen)
    signs = reading.separators + (" " if seen else "")
    return next((char for char in reading.text if char in signs and char not in seen), "")


def sign_among_letters(reading: Reading) -> str:
    """For a rule with no tests: a sign that is read by a class of letters or digits."""
    if is_wild(reading.atom) or not any(map(str.isalnum, reading.text)):
        return ""
    return next((char for char in reading.text if not char.isalnum()), "")


def _distinct(chars: Iterable[str]) -> str:
    return "".join(dict.fromkeys(chars))

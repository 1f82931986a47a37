"""The results that a test expects, against those that there are."""

from collections.abc import Iterator, Mapping
from itertools import islice, zip_longest
from typing import NamedTuple

from faxp.results.finder import Finder, Found
from faxp.settings import Mode
from faxp.text import Text

ALL = "all"
Result = Text | tuple[Text, ...] | None
Expected = Mapping[int | str, Result]  # By a group's number or name, or `ALL`.


class Expectation(NamedTuple):
    """What one test wants of a pattern in its own mode, and whether it gets that now."""

    text: Text
    mode: Mode
    matches: bool
    passes: bool
    results: tuple[tuple[int | str, Result], ...] = ()


class Difference(NamedTuple):
    """For `ALL`, it is about the first match that differs; there None is no match at all."""

    key: int | str
    wanted: Text | None
    got: Text | None
    found: Found | None
    number: int | None  # Of the group; None if the pattern has no such one.
    ordinal: int = 0  # Of the match, from 0.


def differences(finder: Finder, expected: Expected) -> Iterator[Difference]:
    """Where a string's groups or matches are not those that a test states."""
    first = finder.first()
    for key, wanted in expected.items():
        if isinstance(wanted, tuple):
            pairs = zip_longest(wanted, islice(finder.each(), len(wanted) + 1))
            own = (
                Difference(key, text, found and finder.group(found, 0), found, 0, at)
                for at, (text, found) in enumerate(pairs)
            )
            yield from islice((each for each in own if each.got != each.wanted), 1)
            continue
        number = finder.number(key, first) if first else None
        got = finder.group(first, number) if first and number is not None else None
        if number is None or got != wanted:
            yield Difference(key, wanted, got, first, number)

"""Seeded variants of the tests' strings, on which the ranking tries each candidate.

Unlike a test, a variant has no known verdict. But one with other letters and digits most likely
should get its string's verdict, and one with stray punctuation most likely should not match.
"""

import string
from collections.abc import Iterator
from functools import lru_cache
from random import Random

from faxp.results.path import Path
from faxp.syntax.charset import CharSet
from faxp.text import sort_of

_RANGES = {"0": string.digits, "a": string.ascii_lowercase, "A": string.ascii_uppercase}
_PRINTABLE = string.ascii_letters + string.digits + string.punctuation + " "
_STRAYS = "!@ -./x7_"


def with_one_other_character(text: str, count: int) -> Iterator[str]:
    """Copies of a text, each with one letter or digit changed."""
    random = Random(0)
    places = [at for at, char in enumerate(text) if char.isascii() and char.isalnum()]
    for at in random.sample(places, min(count, len(places))):
        other = random.choice(_RANGES[sort_of(text[at])].replace(text[at], ""))
        yield text[:at] + other + text[at + 1 :]


def garbled(text: str, count: int) -> Iterator[str]:
    """Copies of a text with a mark doubled or moved, or with a stray character."""
    random = Random(0)
    marks = [at for at, char in enumerate(text) if not char.isalnum()]
    yield from (f"{text} ?! x", f"x ?! {text}")
    for turn in range(count - 2):
        at = random.randint(0, len(text))
        if marks and turn % 3 == 0:
            mark = random.choice(marks)
            yield text[:mark] + text[mark] + text[mark:]
        elif marks and turn % 3 == 1:
            yield text[:at] + text[random.choice(marks)] + text[at:]
        else:
            yield text[:at] + random.choice(_STRAYS) + text[at + turn % 2 :]


def with_other_values(path: Path, count: int) -> Iterator[str]:
    """Copies of a matching string with other letters and digits wherever it is not literal."""
    random = Random(0)
    allowed: list[CharSet | None] = [None] * len(path.text)  # None outside the match.
    for step in path.steps:
        chars = step.atom.chars if step.atom else CharSet()
        allowed[slice(*step.stretch)] = [chars] * (step.stretch.end - step.stretch.start)
    options = [
        _within(_RANGES.get(sort_of(char), "") if char.isascii() else "", chars) or char
        for char, chars in zip(path.text, allowed, strict=True)
    ]
    for _ in range(count):
        yield "".join(map(random.choice, options))


def with_any_values(path: Path, count: int) -> Iterator[str]:
    """Copies of a matching string in which each class matches any of its printable characters."""
    random = Random(0)
    for turn in range(count):
        pieces = [path.text[: path.match.start] if turn % 2 else ""]
        for step in path.steps:
            text = path.read(step.stretch)
            if step.atom and (options := _within(_PRINTABLE, step.atom.chars)):
                length = max(len(text) + random.randint(-2, 1), 1) if step.is_run else len(text)
                text = "".join(
                    random.choices(options, k=min(length, 12) if step.is_run else length)
                )
            pieces.append(text)
        yield "".join(pieces) + (path.text[path.match.end :] if turn % 2 else "")


@lru_cache(maxsize=512)
def _within(characters: str, chars: CharSet | None) -> str:
    return "".join(each for each in characters if chars is None or ord(each) in chars)

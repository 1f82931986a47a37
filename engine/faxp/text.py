"""Strings of either type: `str` for a text rule, `bytes` for a byte rule."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

Text = str | bytes


def codes_of(text: Text) -> Sequence[int]:
    return text if isinstance(text, bytes) else list(map(ord, text))


def spell(like: Text, codes: Iterable[int]) -> Text:
    return bytes(codes) if isinstance(like, bytes) else "".join(map(chr, codes))


def as_text(text: Text) -> str:
    """Each byte as the character of the same number."""
    return text.decode("latin-1") if isinstance(text, bytes) else text


def like(model: Text, text: str) -> Text:
    """The reverse of `as_text`: `text` in the type of `model`."""
    return text.encode("latin-1") if isinstance(model, bytes) else text


def common_start(one: str, other: str) -> int:
    """How many characters two strings share at their start."""
    pairs = enumerate(zip(one, other, strict=False))
    return next((at for at, (a, b) in pairs if a != b), min(len(one), len(other)))


def common_end(one: str, other: str) -> int:
    return common_start(one[::-1], other[::-1])


def sort_of(char: str) -> str:
    """`0` for a digit, `a` for a small letter, `A` for a capital; any other is its own sort."""
    return "0" if char.isdigit() else "a" if char.islower() else "A" if char.isupper() else char


def shape_of(text: str) -> str:
    """A text with one character for each run of digits, lowercase letters or uppercase letters."""
    return re.sub("[a-z]+", "a", re.sub("[A-Z]+", "A", re.sub("[0-9]+", "0", text)))


def varied_first(texts: Iterable[Text]) -> list[Text]:
    """The texts, with the first of each shape before the second of any."""
    seen, ranked = Counter[str](), []
    for text in texts:
        seen[shape := shape_of(as_text(text))] += 1
        ranked.append((seen[shape], text))
    return [text for _, text in sorted(ranked, key=lambda each: each[0])]


def is_word_character(char: str) -> bool:
    return char.isalnum() or char == "_"

"""Patterns for a stretch of text: from the one that a person would write to the loosest."""

import re

from faxp.syntax.spelling import Speller

_VALUE = re.compile(
    r"""(?P<quoted>"[^"]+")|(?P<long>[^\s"'()<>\[\],]*(?:://|@)[^\s"'()<>\[\],]*)"""
    r"|(?P<hash>\b(?=[a-f]*\d)(?=\d*[a-f])[\da-f]{6,}\b)|(?P<number>\d+)",
    re.IGNORECASE,
)
# For each sort of value: a pattern for any, and another one.
_ANY: dict[str | None, tuple[str, str]] = {
    "quoted": ('"[^"]*"', '"x"'),
    "long": (r"\S+", "x"),
    "hash": (r"\w+", "c0ffee"),
    "number": (r"\d+", ""),
}
_SEGMENT = re.compile(r"(?P<before>[^\w]?)[\w-]+?(?P<after>[^\w]?)")


def with_any_values(speller: Speller, text: str) -> tuple[str, str]:
    """The text with its numbers, quotations and addresses left open, and another such text."""
    pattern, sample, done = "", "", 0
    for value in _VALUE.finditer(text):
        between, done = text[done : value.start()], value.end()
        piece, other = _ANY[value.lastgroup]
        if value.lastgroup == "number":  # One that could stand in a date, too.
            other = value[0][:-1] + ("2" if value[0][-1] == "1" else "1")
        pattern, sample = (
            pattern + speller.literal(between) + speller.from_perl(piece),
            sample + between + other,
        )
    return pattern + speller.literal(text[done:]), sample + text[done:]


def as_any_segment(speller: Speller, text: str) -> tuple[str, str] | None:
    """For one word and its separator, such as `de/`: a pattern for any such, and another text."""
    if not (found := _SEGMENT.fullmatch(text)):
        return None
    before, after = found["before"], found["after"]
    word = r"\w+" if text.strip(before + after).isalnum() else r"[\w-]+"
    word = f"[^{speller.character(0x2F, in_class=True)}]+" if "/" in before + after else word
    return speller.literal(before) + speller.from_perl(word) + speller.literal(
        after
    ), f"{before}other{after}"


def other_text(text: str) -> str:
    """Another word, between the same signs as a text has at its ends."""
    signs = re.fullmatch(r"(\W?).*?(\W?)", text, re.S)
    assert signs is not None
    return f"{signs[1]}other{signs[2]}"

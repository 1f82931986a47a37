"""Showing and naming the characters of a string."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import groupby

from faxp.errors import Span
from faxp.fixes import lookalikes
from faxp.text import Text, as_text
from faxp_ls.document.literals import is_invisible
from faxp_ls.document.strings import escape
from faxp_ls.render.prose import CharName, Code, Prose, shortened

_PART_OF_A_WORD, _NEXT_WORD = re.compile(r"\w*\s?"), re.compile(r".\w*", re.S)
_COMMON_NAMES = {" ": "space", "\n": "newline", "\r": "carriage return", "\t": "tab"}
# Unicode gives control characters no name that `unicodedata` can look up.
_CONTROL_NAMES = {
    0x00: "NULL",
    0x07: "BELL",
    0x08: "BACKSPACE",
    0x0B: "VERTICAL TAB",
    0x0C: "FORM FEED",
    0x1B: "ESCAPE",
    0x7F: "DELETE",
    0x85: "NEXT LINE",
    0xFEFF: "BYTE ORDER MARK",
}


class Glyphs:
    """How each position of a string is drawn. Little of a long one is shown, so on demand."""

    def __init__(self, text: Text) -> None:
        self._text, self._is_bytes = as_text(text), isinstance(text, bytes)
        self._has_escapes = any(len(_glyph(ord(c), self._is_bytes)) > 1 for c in set(self._text))

    def __getitem__(self, at: int) -> str:
        text = self._text
        if text[at] == "\\" and self._has_escapes:
            return "\\\\"
        if text[at] == " " and (at in (0, len(text) - 1) or " " in (text[at - 1], text[at + 1])):
            return "␣"
        return _glyph(ord(text[at]), self._is_bytes)

    def first(self, count: int) -> list[str]:
        """The glyphs of the string's first `count` positions."""
        return [self[at] for at in range(min(count, len(self._text)))]

    def between(self, start: int, end: int) -> str:
        """The glyphs from one position up to another, as one string."""
        return "".join(self[at] for at in range(start, end))


def quoted(text: Text, most: int = 40) -> Prose:
    """A string as code in a sentence, with what is invisible escaped and a long middle cut out."""
    drawn, ends = Glyphs(text), range(max(most, len(text) - most), len(text))
    written = "".join([*drawn.first(most), *(drawn[at] for at in ends)])
    return [Code(shortened(written, most))] if text else ["the empty string"]


def is_unusual(text: Text, position: int) -> bool:
    """Whether a person could overlook this character, or take it for another."""
    char = as_text(text[position : position + 1])
    if isinstance(text, bytes):
        return False
    if char.isascii():
        return is_invisible(char)
    # An accent can be seen for what it is.
    return is_invisible(char) or (bool(lookalikes(char)) and unicodedata.is_normalized("NFD", char))


def name(text: Text, position: int = 0, *, spelt_out: bool = False, article: str = "the") -> Prose:
    """The character at a position, in words. `spelt_out` tells the letter O from the digit 0."""
    char = as_text(text[position : position + 1])
    if char in _COMMON_NAMES:
        noun = _COMMON_NAMES[char]
        if len(text) > 1 and position == len(text) - 1:
            noun = f"trailing {noun}"
        return [CharName(f"{article} {noun}").of(char)]
    glyph = Code(_glyph(ord(char), isinstance(text, bytes)))
    if is_unusual(text, position) and isinstance(text, str):
        title = _CONTROL_NAMES.get(ord(char)) or unicodedata.name(char, "")
        official = f"U+{ord(char):04X} {title}".strip()
        return (
            [CharName(official).of(char)]
            if is_invisible(char)
            else [glyph, CharName(f" ({official})").of(char)]
        )
    if spelt_out and char.isascii() and char.isalnum():
        return [glyph, f" ({'digit' if char.isdigit() else 'letter'} {char})"]
    return [glyph]


def runs(positions: Iterable[int]) -> list[range]:
    """Rising positions as ranges, each of positions that are side by side."""
    groups = groupby(enumerate(positions), key=lambda pair: pair[1] - pair[0])
    members = ([position for _, position in group] for _, group in groups)
    return [range(run[0], run[-1] + 1) for run in members]


def place(run: range) -> str:
    """Where a run of positions is, in words that count from 1: "at 3", or "at 3–5"."""
    return f"at {run.stop}" if len(run) == 1 else f"at {run.start + 1}–{run.stop}"


def unit(text: Text) -> str:
    """The word for one position of a string: "byte" or "character"."""
    return "byte" if isinstance(text, bytes) else "character"


def _glyph(code: int, is_byte: bool) -> str:
    """A character or a byte as it is drawn: itself, or an escape if it cannot be seen."""
    if is_byte and code >= 0x80:
        return f"\\x{code:02x}"
    return escape(chr(code)) if is_invisible(chr(code)) else chr(code)


def before(text: Text, position: int, most: int = 20) -> Prose:
    """The text up to a position, from a word's start if it has to be cut."""
    start = max(position - most, 0)
    if 0 < start < position - 1:
        cut_word = _PART_OF_A_WORD.findall(as_text(text[start:position]))[0]
        if len(cut_word) < most:  # Else nothing would be left.
            start += len(cut_word)
    drawn = Glyphs(text).between(start, position)
    return [Code("…" + drawn if start > 0 else drawn)]


def where(text: Text, position: int) -> Prose:
    """A position in words: " after" the text before it, or " at the start"."""
    return [" after ", *before(text, position)] if position else [" at the start"]


def after(text: Text, position: int, most: int = 16) -> Prose:
    """The word at a position, with any sign before it."""
    end = position + len(_NEXT_WORD.findall(as_text(text[position : position + most]))[0])
    return name(text, position, article="a") if end == position + 1 else quoted(text[position:end])


def around(text: Text, stretch: Span, position: int, most: int = 30) -> Prose:
    """A stretch, cut at its ends if it is long, so that the character at `position` is kept."""
    start = max(stretch.start, min(position - most // 2, stretch.end - most))
    end = min(stretch.end, start + most)
    drawn = Glyphs(text).between(start, end)
    if start > stretch.start:
        drawn = "…" + drawn
    if end < stretch.end:
        drawn += "…"
    return [Code(drawn)]

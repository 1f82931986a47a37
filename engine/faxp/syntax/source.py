"""A pattern's text, and the text that the parser scans."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from enum import Enum, auto
from itertools import accumulate

from faxp import limits
from faxp.errors import Error, InputError, LimitError, PatternError, Span


class Units(Enum):
    """What the real engine takes for one character."""

    BYTES = auto()
    UTF16 = auto()
    CODE_POINTS = auto()


def utf16_units(char: str) -> str:
    """A character as UTF-16 has it: itself, or its two surrogates."""
    if char <= "\uffff":
        return char
    high, low = divmod(ord(char) - 0x10000, 0x400)
    return chr(0xD800 + high) + chr(0xDC00 + low)


def joined_surrogates(text: str) -> str:
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")


class Source:
    """A pattern as written (`text`), and with one character for each unit (`scanned`)."""

    def __init__(self, pattern: str | bytes, units: Units) -> None:
        if not isinstance(pattern, str | bytes):
            raise InputError(f"a pattern is str or bytes, not {type(pattern).__name__}")
        if len(pattern) > limits.MAX_PATTERN:
            raise LimitError(f"the pattern is longer than {limits.MAX_PATTERN:,} characters")
        self.units, self.is_given_in_bytes = units, isinstance(pattern, bytes)
        self.text = self.scanned = (
            pattern if isinstance(pattern, str) else pattern.decode("latin-1")
        )
        self._offsets: list[int] = []
        if units is not Units.CODE_POINTS and isinstance(pattern, str) and not pattern.isascii():
            parts = [self._spelt(char, at) for at, char in enumerate(pattern)]
            self.scanned, self._offsets = "".join(parts), [0, *accumulate(map(len, parts))]

    def locate(self, scanned: Span) -> Span:
        """The span of `text` that a span of the scanned text came from."""
        offsets = self._offsets
        if not offsets:
            return scanned
        return Span(bisect_right(offsets, scanned.start) - 1, bisect_left(offsets, scanned.end))

    def scanned_offset(self, position: int) -> int:
        """Where a character of `text` starts in the scanned text."""
        return self._offsets[min(position, len(self.text))] if self._offsets else position

    def excerpt(self, scanned: Span) -> str:
        start, end = self.locate(scanned)
        return self.text[start:end]

    def rewritten(self, rewrites: Iterable[tuple[Span, str]]) -> str:
        """`text` with other text for these spans of the scanned text."""
        text = self.text
        for span, new in sorted(rewrites, reverse=True):
            start, end = self.locate(span)
            text = text[:start] + new + text[end:]
        return text

    def relocate(self, error: Error) -> None:
        error.span = error.span and self.locate(error.span)

    def _spelt(self, char: str, at: int) -> str:
        """A character in the engine's units."""
        try:
            return (
                char.encode().decode("latin-1") if self.units is Units.BYTES else utf16_units(char)
            )
        except UnicodeEncodeError:
            raise PatternError("a lone surrogate has no UTF-8 form", Span(at, at + 1)) from None

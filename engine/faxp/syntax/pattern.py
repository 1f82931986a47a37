"""From a pattern and its settings, as the user gave them, to a tree."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from itertools import accumulate

from faxp.errors import Error, InputError, PatternError, Span
from faxp.settings import Flavor, Mode
from faxp.syntax.charset import ALL_BYTES, ALL_TEXT, CharSet
from faxp.syntax.flavors import parser_for
from faxp.syntax.tree import Chars, Node

BYTES_FLAG = "b"


class Source:
    """A pattern's text, and the text that the parser scans: for a byte rule, its UTF-8."""

    def __init__(self, pattern: str | bytes, *, is_bytes: bool) -> None:
        if not isinstance(pattern, str | bytes):
            raise InputError(f"a pattern is str or bytes, not {type(pattern).__name__}")
        self.text = self.scanned = (
            pattern if isinstance(pattern, str) else pattern.decode("latin-1")
        )
        self._byte_offsets: list[int] = []
        if is_bytes and isinstance(pattern, str) and not pattern.isascii():
            try:
                self.scanned = pattern.encode().decode("latin-1")
            except UnicodeEncodeError as error:
                span = Span(error.start, error.end)
                raise PatternError("a lone surrogate has no UTF-8 form", span) from None
            self._byte_offsets = [0, *accumulate(len(char.encode()) for char in pattern)]

    def locate(self, scanned: Span) -> Span:
        """The span of `text` that a span of the scanned text came from."""
        offsets = self._byte_offsets
        if not offsets:
            return scanned
        return Span(bisect_right(offsets, scanned.start) - 1, bisect_left(offsets, scanned.end))

    def excerpt(self, scanned: Span) -> str:
        start, end = self.locate(scanned)
        return self.text[start:end]

    def relocate(self, error: Error) -> None:
        error.span = error.span and self.locate(error.span)


@dataclass(frozen=True)
class Pattern:
    source: Source
    tree: Node
    mode: Mode


def check_flags(flavor: Flavor, flags: str) -> None:
    known = parser_for(flavor).flag_letters + BYTES_FLAG
    if not isinstance(flags, str):
        raise InputError(f"flags are letters, such as 'im', not {flags!r}")
    for letter in flags:
        if letter not in known:
            raise InputError(f"unknown flag {letter!r}: the {flavor} flavor has {' '.join(known)}")


def parse_pattern(
    source: Source, flavor: Flavor, mode: Mode, flags: str, *, is_bytes: bool
) -> Pattern:
    """Spans, in the tree and in errors, are in the scanned text."""
    letters = frozenset(flags) - {BYTES_FLAG}
    tree = parser_for(flavor)(source.scanned, letters, mode, is_bytes=is_bytes).parse()
    return Pattern(source, tree, mode)


def parse_alphabet(alphabet: str | bytes, flavor: Flavor, *, is_bytes: bool) -> CharSet:
    try:
        source = Source(alphabet, is_bytes=is_bytes)
        tree = parse_pattern(source, flavor, Mode.FULLMATCH, "", is_bytes=is_bytes).tree
    except Error as error:
        raise InputError(f"bad alphabet: {error}") from None
    if not isinstance(tree, Chars):
        raise InputError("bad alphabet: write one character class, such as [ACGT]")
    chars = tree.chars & (ALL_BYTES if is_bytes else ALL_TEXT)
    if not chars:
        raise InputError("bad alphabet: it has no characters")
    return chars

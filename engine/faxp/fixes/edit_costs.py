"""The costs of edits: of those that would do, a lower cost is the one that a person makes."""

import string
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

from faxp.fixes.confusables import lookalikes
from faxp.syntax.charset import SURROGATES, CharSet

SLIP = 1.0  # The other case, or a look-alike.
ORDINARY = 5.0
_FOREIGN = 8.0
UNPRINTABLE = 30.0

_PUNCTUATION = "-._,:/@+!#$%&*=?;~^|()[]{}<>'\"`\\ "
_KINDS = (string.ascii_lowercase, string.digits, string.ascii_uppercase, _PUNCTUATION)
_PRINTABLE = "".join(_KINDS)
_KIND_OF = {ord(char): kind for kind in _KINDS for char in kind}
_IN_A_LINE_END = ("\r", "\n")


@lru_cache(maxsize=8192)
def replacement(options: CharSet, old: int, is_bytes: bool, mending: bool) -> tuple[float, int]:
    """The cost and the code of the best character to put for `old`.

    A look-alike suits only when `mending`: one that breaks a match would be hard to see.
    """
    if old < 0x80 or not is_bytes:
        for meant in _slips(old, mending):
            if meant in options:
                return SLIP, meant
    kind = _KIND_OF.get(old, "")
    if akin := _among(options, kind):
        if kind is _PUNCTUATION:
            return ORDINARY - 1.5, akin[0]
        nearest = min(akin, key=lambda code: abs(code - old))
        return ORDINARY - 0.3 + abs(nearest - old) / 200, nearest
    cost, code = _plainest(options, is_bytes)
    return cost + 0.5, code


def setting(codes: Sequence[int], position: int) -> tuple[str, ...]:
    """What matters about the characters around an insertion."""
    neighbours = codes[max(position - 1, 0) : position + 1]
    if tuple(neighbours) == (0x0D, 0x0A):
        return _IN_A_LINE_END
    return tuple(_KIND_OF.get(code, "") for code in neighbours)


@lru_cache(maxsize=4096)
def insertion(options: CharSet, around: tuple[str, ...], is_bytes: bool) -> tuple[float, int]:
    """The cost and the code of the best character to put in a `setting`."""
    cost, code = _plainest(options, is_bytes)
    if around == _IN_A_LINE_END:
        return cost + 1, code
    for kind in around:
        if kind is not _PUNCTUATION and (akin := _among(options, kind)):
            return ORDINARY - 0.5 + (akin[0] - ord(kind[0])) / 100, akin[0]
    return cost - 0.4, code


def deletion(old: int, *, at_edge: bool) -> float:
    """The cost of deleting a character: least for what is invisible, or a sign at the edge."""
    char = chr(old)
    if char == " " or not char.isprintable():
        return SLIP + 1
    return ORDINARY - (0.1 if char.isalnum() else 1.6 if at_edge else 1.0)


@lru_cache(maxsize=1024)
def _slips(old: int, mending: bool) -> list[int]:
    """The characters that one is often typed for: its other case, and its look-alikes."""
    char = chr(old)
    meant = (char.swapcase(), *(lookalikes(char) if mending else ""))
    return [ord(other) for other in meant if len(other) == 1 and other != char]


@lru_cache(maxsize=4096)
def _among(options: CharSet, kind: str) -> list[int]:
    """The characters of an ASCII string that a set has, in the string's order."""
    in_ascii = 0
    for start, end in options.ranges():
        if start >= 0x80:
            break
        in_ascii |= (1 << min(end, 0x80)) - (1 << start)
    return [code for code in kind.encode() if in_ascii >> code & 1]


@lru_cache(maxsize=1024)
def _plainest(options: CharSet, is_bytes: bool) -> tuple[float, int]:
    """The cost and the code of a set's most ordinary character."""
    if printable := _among(options, _PRINTABLE):
        return ORDINARY + _PRINTABLE.index(chr(printable[0])) / 200, printable[0]
    if not is_bytes:
        for start, end in options.ranges():
            for code in islice(range(start, end), 0x100):
                if chr(code).isprintable():
                    return _FOREIGN, code
    for char in "\t\n\r":
        if ord(char) in options:
            return UNPRINTABLE, ord(char)
    # A lone surrogate cannot be saved in a file, so it comes last of all.
    storable = options - SURROGATES
    return UNPRINTABLE + 1, (storable or options).bounds[0]

"""Of the edits that would do, which a person would make. A lower cost is more natural."""

import string
from functools import lru_cache
from itertools import islice

from faxp.explain.lookalikes import lookalikes
from faxp.syntax.charset import CharSet

SLIP = 1.0  # The other case, or a look-alike.
ORDINARY = 5.0
_FOREIGN = 8.0
UNPRINTABLE = 30.0

_PUNCTUATION = "-._,:/@+!#$%&*=?;~^|()[]{}<>'\"`\\ "
_KINDS = (string.ascii_lowercase, string.digits, string.ascii_uppercase, _PUNCTUATION)
_PRINTABLE = "".join(_KINDS)


@lru_cache(maxsize=4096)
def replacement(options: CharSet, old: int, *, is_bytes: bool, mending: bool) -> tuple[float, int]:
    """The cost and the code of the best character to put for `old`.

    A look-alike suits only when `mending`: one that breaks a match would be hard to see.
    """
    if old < 0x80 or not is_bytes:
        char = chr(old)
        for meant in (char.swapcase(), *(lookalikes(char) if mending else "")):
            if len(meant) == 1 and meant != char and ord(meant) in options:
                return SLIP, ord(meant)
    kind = _kind(old)
    if akin := [code for code in map(ord, kind) if code in options]:
        if kind is _PUNCTUATION:
            return ORDINARY - 1.5, akin[0]
        nearest = min(akin, key=lambda code: abs(code - old))
        return ORDINARY - 0.3 + abs(nearest - old) / 200, nearest
    cost, code = _plainest(options, is_bytes)
    return cost + 0.5, code


@lru_cache(maxsize=4096)
def insertion(
    options: CharSet, neighbours: tuple[int, ...], *, is_bytes: bool
) -> tuple[float, int]:
    """The cost and the code of the best character to put among `neighbours`."""
    for kind in map(_kind, neighbours):
        for code in map(ord, "" if kind is _PUNCTUATION else kind):
            if code in options:
                return ORDINARY - 0.5 + (code - ord(kind[0])) / 100, code
    cost, code = _plainest(options, is_bytes)
    splits_line_end = neighbours == (0x0D, 0x0A)
    return cost + (1 if splits_line_end else -0.4), code


def deletion(old: int, *, at_edge: bool) -> float:
    char = chr(old)
    if char == " " or not char.isprintable():
        return SLIP + 1
    return ORDINARY - (0.1 if char.isalnum() else 1.6 if at_edge else 1.0)


def _kind(code: int) -> str:
    return next((kind for kind in _KINDS if chr(code) in kind), "")


def _plainest(options: CharSet, is_bytes: bool) -> tuple[float, int]:
    for rank, char in enumerate(_PRINTABLE):
        if ord(char) in options:
            return ORDINARY + rank / 200, ord(char)
    if not is_bytes:
        for start, end in options.ranges():
            for code in islice(range(start, end), 0x100):
                if chr(code).isprintable():
                    return _FOREIGN, code
    for char in "\t\n\r":
        if ord(char) in options:
            return UNPRINTABLE, ord(char)
    # A lone surrogate cannot be saved in a file, so it comes last of all.
    storable = options - CharSet.between(0xD800, 0xDFFF)
    return UNPRINTABLE + 1, (storable or options).bounds[0]

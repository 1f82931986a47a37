"""The literals in a rule's text, by which most rules are passed over before they are read."""

import re
from collections.abc import Callable
from functools import lru_cache

from faxp_ls.kinds.signature.reading.vocabulary import TRANSFORMS

_CONTENT = re.compile(r'content(?<![^\s;i]content)\s*:\s*"((?:[^"\\;]++|\\[:;"\\])++)"')
_CHANGES_TEXT = re.compile(rf";\s*+(?i:{'|'.join(sorted(TRANSFORMS - {'dotprefix'}))}|base64_d)")
_HEX = re.compile(r"[0-9a-fA-F]{2}")
_NAMES_A_BUFFER = re.compile(r";\s*(?:[a-z0-9]+[._][\w.]+\s*[;:]|uricontent)(?<!fast_pattern[;:])")
_MOST_SEARCHED = 20_000  # In more bytes than this, a table of their triples is quicker.


def has_its_literals(options: str, holds: Callable[[bytes], bool]) -> bool:
    """False if a rule needs to find some bytes that `holds` rules out."""
    longest, others = _contents(options)
    return holds(longest) and all(holds(_literal(each)) for each in others)


@lru_cache(maxsize=1 << 17)
def _contents(options: str) -> tuple[bytes, list[str]]:
    """A rule's longest content, decoded, and its others as they are written."""
    contents = sorted(_CONTENT.findall(options), key=len)
    if not contents or "\\\n" in options or "\\\r" in options or _CHANGES_TEXT.search(options):
        return b"", []
    return _literal(contents.pop()), contents


def _literal(content: str) -> bytes:
    """A content's bytes in small letters; empty if they are not sure."""
    runs = content.split("|")
    if not all(runs[1::2]):
        return b""
    pieces = [
        bytes.fromhex("".join(_HEX.findall(run)))
        if at % 2
        else (re.sub(r"\\(.)", r"\1", run) if "\\" in run else run).encode(errors="ignore")
        for at, run in enumerate(runs)
    ]
    return b"".join(pieces).lower().lstrip(b".")


def names_a_buffer(options: str) -> bool:
    """False if a rule surely inspects only the payload."""
    return bool(_NAMES_A_BUFFER.search(";" + options))


def among(data: bytes) -> Callable[[bytes], bool]:
    """A test of whether a literal in small letters may be in the data."""
    lowered = data.lower()
    if len(lowered) <= _MOST_SEARCHED:
        return lowered.__contains__
    import numpy as np

    codes, seen = np.frombuffer(lowered, np.uint8), np.zeros(1 << 24, np.bool_)
    for start in range(0, len(codes), 1 << 20):
        piece = codes[start : start + (1 << 20) + 2].astype(np.uint32)
        seen[piece[:-2] << 16 | piece[1:-1] << 8 | piece[2:]] = True
    table = seen.tobytes()
    return lambda literal: all(
        table[int.from_bytes(literal[at : at + 3], "big")] for at in range(len(literal) - 2)
    )

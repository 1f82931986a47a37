"""Passing over most rules of a set by one literal each, as the engines do."""

import re
from collections.abc import Callable
from functools import lru_cache

from faxp_ls.kinds.signature.reading.vocabulary import TRANSFORMS
from faxp_ls.kinds.signature.traffic.model import Traffic

_CONTENT = re.compile(r'content(?<![^\s;i]content)\s*:\s*"((?:[^"\\;]++|\\[:;"\\])++)"')
_CHANGES_TEXT = re.compile(rf";\s*+(?i:{'|'.join(sorted(TRANSFORMS - {'dotprefix'}))}|base64_d)")
_HEX = re.compile(r"[0-9a-fA-F]{2}")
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


def may_hold(traffic: Traffic) -> Callable[[bytes], bool]:
    """A test of whether a literal may be in any buffer that is derived from the traffic."""
    flows = traffic.flows
    values = [
        v for flow in flows for m in flow.messages for each in m.buffers.values() for v in each
    ]
    packets = [each for flow in flows for each in flow.payloads.values()]
    # What another protocol's buffers hold need not stand in its bytes, as a certificate's names.
    is_opaque = any(flow.doubt or flow.protocol not in ("http", "dns") for flow in flows)
    is_opaque |= any(each.doubt for flow in flows for each in flow.messages)
    if traffic.doubt or is_opaque or any(value.doubt for value in values):
        return lambda _: True
    return among(
        b"\0".join(
            [*(v.data for v in values), *(b"".join(p.data for p in each) for each in packets)]
        )
    )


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

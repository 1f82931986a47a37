"""An HTTP body as Suricata inspects it: decompressed, and only so far in one piece."""

import re
import zlib

from faxp_ls.kinds.signature.reading.vocabulary import TO_CLIENT, TO_SERVER
from faxp_ls.kinds.signature.traffic.model import Value

_LARGEST = 1 << 20
# Suricata's `minimal-inspect-size`, less the tenth by which it varies that.
_INSPECTED_WHOLE = {TO_SERVER: 29_000, TO_CLIENT: 36_000}
_LARGE = "Suricata inspects a body this large in windows, and only to its body-limit of 100 KB"
_DAMAGED = "this body's compression is damaged, too large or not modelled"
_WINDOWS = {b"gzip": [31], b"x-gzip": [31], b"deflate": [-15, 15], b"x-deflate": [-15, 15]}


def with_limit(body: Value, direction: str) -> Value:
    """A body, marked with how much of it Suricata is sure to inspect in one piece."""
    most = _INSPECTED_WHOLE[direction]
    if len(body.data) > most:
        return body._replace(whole_to=most, cut=_LARGE)
    return body._replace(whole_to=len(body.data)) if body.cut else body


def decompressed(body: Value, coding: bytes) -> Value:
    """A body with its content coding undone, or with a doubt if that fails."""
    if not re.search(rb"gzip|deflate|lzma", coding.replace(b"\0", b"")):
        return body  # libhtp undoes no other.
    for bits in _WINDOWS.get(coding, []):
        inflater = zlib.decompressobj(bits)
        try:
            data = inflater.decompress(body.data, _LARGEST)
        except zlib.error:
            continue
        if inflater.eof and not inflater.unused_data:
            return Value(data, doubt=body.doubt)
        if body.cut and not inflater.eof and not inflater.unconsumed_tail:
            return Value(data, doubt=body.doubt, cut=body.cut)
    return body._replace(doubt=_DAMAGED)

"""Putting the fragments of an IP packet together."""

from dataclasses import dataclass, field
from typing import NamedTuple

from faxp_ls.kinds.signature.traffic.model import Packet, Value

_TIMEOUT = 60  # Seconds, as Suricata's `defrag.timeout`.
_LONGEST = 0xFFFF
_OVERLAP = "its fragments overlap, and which bytes Suricata keeps is not modelled"


class Fragment(NamedTuple):
    identity: int
    offset: int
    has_more: int
    data: bytes


@dataclass
class _Unfinished:
    seconds: float
    data: bytearray = field(default_factory=bytearray)
    filled: int = 0  # A bit for each byte that has come.
    length: int | None = None
    doubt: str = ""


class Fragments:
    """The packets of a capture that still lack a fragment."""

    def __init__(self) -> None:
        self._unfinished: dict[object, _Unfinished] = {}

    def add(self, packet: Packet, fragment: Fragment) -> Value | None:
        """Takes in a fragment, and gives the whole payload if it was the last that lacked."""
        key = packet.source, packet.target, packet.protocol, packet.scope[1:], fragment.identity
        start, end, now = fragment.offset, fragment.offset + len(fragment.data), packet.moment[1]
        if end > _LONGEST:
            return None
        held = self._unfinished.get(key)
        if held is None or now - held.seconds > _TIMEOUT:
            held = self._unfinished[key] = _Unfinished(now)
        bits = (1 << end) - (1 << start)
        if held.filled & bits and held.data[start:end] != fragment.data:
            held.doubt = _OVERLAP
        held.data += bytes(max(end - len(held.data), 0))
        held.data[start:end] = fragment.data
        held.seconds, held.filled = now, held.filled | bits
        held.length = held.length if fragment.has_more else end
        if held.length is None or ~held.filled & ((1 << held.length) - 1):
            return None
        del self._unfinished[key]
        doubt = _OVERLAP if len(held.data) > held.length else held.doubt
        return Value(bytes(held.data), doubt=doubt)

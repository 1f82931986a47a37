"""The options that test a packet's headers, such as `flags` and `itype`."""

import re
from collections.abc import Callable
from functools import lru_cache, reduce
from operator import eq, ge, gt, le, lt, ne, or_

from faxp_ls.kinds.signature.traffic.model import Packet

PacketTest = Callable[[Packet], bool]

_FLAGS = re.compile(r"([+*!]?)\s*([SAPRFU12CE]+|0)([+*!]?)(?:\s*,\s*([SAPRFU12CE]+))?")
_BITS = dict(zip("FSRPAUEC", (1 << bit for bit in range(8)), strict=True))
_BITS |= {"1": _BITS["C"], "2": _BITS["E"], "0": 0}
_COMPARISON = re.compile(r"(?:(\d{1,10})\s*(<>|-)|(<=|>=|!=|[<>!=]|))\s*(0|[1-9]\d{0,9})")
_SIGNS = {"": eq, "=": eq, "!": ne, "!=": ne, "<": lt, ">": gt, "<=": le, ">=": ge}
_PROTOCOLS = {"icmp": 1, "igmp": 2, "tcp": 6, "udp": 17, "gre": 47, "esp": 50, "ah": 51, "pim": 103}
_FIELDS: dict[str, Callable[[Packet], int | None]] = {
    "ip_proto": lambda packet: packet.protocol,
    "ttl": lambda packet: packet.ttl,
    "id": lambda packet: packet.identity,
    "itype": lambda packet: packet.icmp[0] if packet.icmp else None,
    "icode": lambda packet: packet.icmp[1] if packet.icmp else None,
    "seq": lambda packet: None if packet.flags is None else packet.sequence,
    "ack": lambda packet: None if packet.flags is None else packet.acknowledged,
    "window": lambda packet: None if packet.flags is None else packet.window,
}


@lru_cache(maxsize=256)
def packet_test(name: str, value: str) -> PacketTest | None:
    """What an option asks of a packet; None if it is no such option, or is not modelled."""
    name = name.removeprefix("tcp.")
    if name == "flags":
        return _flags_test(value)
    if name == "sameip":
        return lambda packet: packet.source == packet.target
    if name == "ip_proto":
        value = re.sub("[a-z]+", lambda word: str(_PROTOCOLS.get(word[0], word[0])), value.lower())
    if name not in _FIELDS or not (written := _COMPARISON.fullmatch(value)):
        return None
    field, wanted = _FIELDS[name], int(written[4])
    if written[2]:
        between = range(int(written[1]) + 1, wanted)
        return lambda packet: (own := field(packet)) is not None and own in between
    compare = _SIGNS[written[3]]
    return lambda packet: (own := field(packet)) is not None and compare(own, wanted)


def _flags_test(value: str) -> PacketTest | None:
    if not (written := _FLAGS.fullmatch(value)) or (written[1] and written[3]):
        return None
    sign = written[1] or written[3]
    wanted, ignored = (reduce(or_, map(_BITS.__getitem__, written[n] or "0")) for n in (2, 4))

    def holds(packet: Packet) -> bool:
        if packet.flags is None:
            return False
        if packet.flags and not wanted:
            return sign == "!"
        own = packet.flags & ~ignored
        if sign == "*":
            return bool(own & wanted)
        return (own & wanted == wanted) == (sign == "+") if sign else own == wanted

    return holds

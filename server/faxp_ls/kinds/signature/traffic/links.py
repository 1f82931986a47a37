"""The layers below IP, and those that a tunnel puts between one IP header and the next."""

from typing import NamedTuple

from faxp_ls.kinds.signature.traffic.model import BadTraffic

IPV4, IPV6, ETHERNET = 0x0800, 0x86DD, 0x6558
_UNREAD, _NOTHING, _PPP, _PPPOE = -1, 0, 0x880B, 0x8864
_VLANS, _MPLS = (0x8100, 0x88A8, 0x9100), (0x8847, 0x8848)
_MOST_VLANS, _MOST_LAYERS = 3, 16
# Headers of a fixed length before an Ethernet frame: PBB and Cisco's FabricPath.
_BEFORE_ETHERNET = {0x88E7: 4, 0x8903: 2}
_VNTAG, _NSH, _ERSPAN = 0x8926, 0x894F, 0x88BE
_OF_PPP = {0x21: IPV4, 0x57: IPV6, 0x2F: _UNREAD}  # The last has Van Jacobson's header.
_RAW_LINKS = (12, 101, 228, 229, 778)
_LOOPBACK_IPV6 = (10, 23, 24, 26, 28, 30)
_VXLAN_PORT, _GENEVE_PORT, _TEREDO_PORT = 4789, 6081, 3544
_IPV6_HEADER = 40


class Layer(NamedTuple):
    """Some bytes, and the EtherType of what they start with."""

    kind: int
    data: bytes
    vlans: tuple[int, ...] = ()

    @property
    def is_unread(self) -> bool:
        """Whether Suricata decodes it, and faxp does not."""
        return self.kind in (_NSH, _UNREAD)


def link_layer(link: int, frame: bytes) -> Layer:
    """The first layer of a frame. Raises `BadTraffic` for a link type that is not read."""
    if link in _RAW_LINKS:
        return _by_version(frame)
    if link == 0:
        family = int.from_bytes(frame[:4], "little")
        kind = IPV4 if family == 2 else IPV6 if family in _LOOPBACK_IPV6 else _NOTHING
        return Layer(kind, frame[4:])
    if link in (1, 9):
        return Layer(ETHERNET if link == 1 else _PPP, frame)
    # Cisco's HDLC, and the two forms of Linux's cooked capture.
    if places := {104: (2, 4), 113: (14, 16), 276: (0, 20)}.get(link):
        return Layer(_number(frame, places[0]), frame[places[1] :])
    raise BadTraffic(f"its link type {link} is not one that Suricata reads")


def network_layer(layer: Layer) -> Layer:
    """What is left of a layer without its Ethernet, VLAN, MPLS and PPP headers."""
    kind, data, vlans = layer
    for _ in range(_MOST_LAYERS):
        if kind == ETHERNET:
            kind, data = _number(data, 12), data[14:]
        elif kind in _VLANS and len(vlans) < _MOST_VLANS:
            kind, data, vlans = _number(data, 2), data[4:], (*vlans, _number(data, 0) & 0xFFF)
        elif kind in _BEFORE_ETHERNET:
            kind, data = ETHERNET, data[_BEFORE_ETHERNET[kind] :]
        elif kind == _VNTAG:
            kind, data = _number(data, 4), data[6:]
        elif kind in _MPLS:
            kind, data, _ = _after_labels(data)
        elif kind in (_PPP, _PPPOE):
            data = data[6:] if kind == _PPPOE else data.removeprefix(b"\xff\x03")
            size = 1 if _number(data, 0) & 0x100 else 2  # An odd byte is all of the protocol.
            kind, data = _OF_PPP.get(int.from_bytes(data[:size], "big"), _NOTHING), data[size:]
        else:
            return Layer(kind, data, vlans)
    return Layer(_UNREAD, data)


def inside_gre(data: bytes) -> Layer | None:
    """What a GRE packet carries."""
    flags, kind = _number(data, 0), _number(data, 2)
    if flags & 0x4000 or (flags & 7 and flags & 7 != 1):
        return Layer(_UNREAD, data) if flags & 0x4000 else None
    present = [0x8000, 0x2000, 0x1000, *([0x80] if flags & 7 else [])]
    rest = data[4 + 4 * sum(bool(flags & bit) for bit in present) :]
    if kind == _ERSPAN:  # Its second type has a sequence number, and a header of 8 bytes.
        is_second = flags & 0x1000 and rest[:1] and rest[0] >> 4 == 1
        if is_second and _number(rest, 0) & 0xFFF:
            return Layer(ETHERNET, rest[8:], (_number(rest, 0) & 0xFFF,))
        return Layer(ETHERNET, rest[8:] if is_second else rest)
    return Layer(kind, rest) if kind in (IPV4, IPV6, ETHERNET, _PPP, _VLANS[0]) else None


def inside_udp(ports: tuple[int, int], data: bytes) -> Layer | None:
    """What a datagram of Teredo, Geneve or VXLAN carries; None for any other."""
    if _TEREDO_PORT in ports:
        packet = data[8:] if data.startswith(b"\0\0") else data
        is_whole = len(packet) == _IPV6_HEADER + _number(packet, 4)
        if is_whole and _by_version(packet).kind == IPV6 and packet[7]:  # Its hop limit.
            return Layer(IPV6, packet)
    if _GENEVE_PORT in ports and len(data) >= 8 and not (data[0] >> 6 or data[1] & 0x3F or data[7]):
        return Layer(_UNREAD if data[0] else _number(data, 2), data[8:])  # It may have options.
    if _VXLAN_PORT in ports and len(data) >= 8 and data[0] & 0x08 and not data[7]:
        return Layer(ETHERNET, data[8:])
    return None


def _after_labels(data: bytes) -> Layer:
    """What follows a stack of MPLS labels, which do not say what it is."""
    last = next((at for at in range(0, len(data) - 3, 4) if data[at + 2] & 1), len(data))
    rest = data[last + 4 :]
    return Layer(ETHERNET, rest[4:]) if rest and rest[0] >> 4 == 0 else _by_version(rest)


def _by_version(data: bytes) -> Layer:
    return Layer({4: IPV4, 6: IPV6}.get(data[0] >> 4 if data else 0, _NOTHING), data)


def _number(data: bytes, at: int) -> int:
    return int.from_bytes(data[at : at + 2], "big")

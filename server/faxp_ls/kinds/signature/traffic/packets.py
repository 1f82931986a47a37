"""Decoding IP and what it carries. Each header is held to what Suricata's decoder asks of it."""

import struct
from collections.abc import Iterator
from dataclasses import replace

from faxp_ls.kinds.signature.traffic import links
from faxp_ls.kinds.signature.traffic.fragments import Fragment, Fragments
from faxp_ls.kinds.signature.traffic.links import Layer
from faxp_ls.kinds.signature.traffic.model import ICMP, ICMPV6, SCTP, TCP, UDP, Moment, Packet

_IPV4 = struct.Struct(">BxHHHBB2x4s4s")
_IPV6 = struct.Struct(">B3xHBB16s16s")
_TCP = struct.Struct(">HHIIBBH")
_UDP = struct.Struct(">HHH")
_IP_IN_IP, _IPV6_IN_IP, _FRAGMENT, _GRE, _ESP, _AUTHENTICATION = 4, 41, 44, 47, 50, 51
_EXTENSIONS = (0, 43, 60, _AUTHENTICATION)  # Those that Suricata reads on from.
_UNFOLLOWED = (135, 139, 140)  # After these it takes a packet to have no protocol.
_ICMP_ERRORS = (3, 4, 5, 11, 12)
_LONG_ICMPV6_HEADERS = (1, 2, 3, 4, 128, 129)
_WINDOW_SCALE, _TIMESTAMPS = 3, 8
_DEEPEST_TUNNEL = 5


class Decoder:
    """Decodes the frames of one capture. It keeps fragments until their packet is whole."""

    def __init__(self) -> None:
        self._fragments = Fragments()

    def packets_in(self, layer: Layer, moment: Moment, depth: int = 0) -> Iterator[Packet]:
        """The packet in a layer, and any that it tunnels or completes. An invalid one is none."""
        layer = links.network_layer(layer)
        if layer.is_unread or depth > _DEEPEST_TUNNEL:
            yield Packet(moment, b"", b"", 0, doubt="its encapsulation is not modelled")
        elif layer.kind == links.IPV4:
            yield from self._ipv4(layer, moment, depth)
        elif layer.kind == links.IPV6:
            yield from self._ipv6(layer, moment, depth)

    def _ipv4(self, layer: Layer, moment: Moment, depth: int) -> Iterator[Packet]:
        data = layer.data
        if len(data) < _IPV4.size:
            return
        first, length, identity, place, ttl, protocol, source, target = _IPV4.unpack_from(data)
        start = 4 * (first & 0xF)
        if first >> 4 != 4 or not _IPV4.size <= start <= length <= len(data):
            return
        if not _are_ip_options(data[_IPV4.size : start]):
            return
        packet = Packet(moment, source, target, protocol, (depth, *layer.vlans), ttl, identity)
        if place & 0x3FFF:
            fragment = Fragment(identity, 8 * (place & 0x1FFF), place & 0x2000, data[start:length])
            yield from self._reassembled(packet, fragment)
        else:
            yield from self._transported(packet, data[start:length])

    def _ipv6(self, layer: Layer, moment: Moment, depth: int) -> Iterator[Packet]:
        data = layer.data
        if len(data) < _IPV6.size:
            return
        first, length, protocol, ttl, source, target = _IPV6.unpack_from(data)
        if first >> 4 != 6 or _IPV6.size + length > len(data):
            return
        packet = Packet(moment, source, target, protocol, (depth, *layer.vlans), ttl)
        yield from self._after_extensions(packet, data[_IPV6.size : _IPV6.size + length])

    def _after_extensions(self, packet: Packet, data: bytes) -> Iterator[Packet]:
        """Reads past the extension headers of IPv6."""
        while packet.protocol in (*_EXTENSIONS, _FRAGMENT) and len(data) >= 8:
            kind, packet.protocol = packet.protocol, data[0]
            place = int.from_bytes(data[2:4], "big")
            if kind == _FRAGMENT and place & 0xFFF9:
                identity = int.from_bytes(data[4:8], "big")
                fragment = Fragment(identity, place & 0xFFF8, place & 1, data[8:])
                yield from self._reassembled(packet, fragment)
                return
            sizes = {_FRAGMENT: 8, _AUTHENTICATION: 4 * (max(data[1], 1) + 2)}
            data = data[sizes.get(kind, 8 * (data[1] + 1)) :]
        if packet.protocol in _UNFOLLOWED:
            packet.protocol = 0
        yield from self._transported(packet, data)

    def _reassembled(self, packet: Packet, fragment: Fragment) -> Iterator[Packet]:
        """A fragment's own packet, which has no payload, and the whole one after the last."""
        yield packet if packet.version == 4 else replace(packet, protocol=_FRAGMENT)
        if whole := self._fragments.add(packet, fragment):
            packet = replace(packet, doubt=whole.doubt, is_reassembled=True)
            read = self._transported if packet.version == 4 else self._after_extensions
            yield from read(packet, whole.data)

    def _transported(self, packet: Packet, data: bytes) -> Iterator[Packet]:
        """The packet with its transport's header read, and then any that it tunnels."""
        protocol, inner = packet.protocol, None
        if protocol == TCP:
            _read_tcp(packet, data)
        elif protocol == UDP:
            _read_udp(packet, data)
            inner = links.inside_udp(packet.ports, packet.payload)
        elif protocol == (ICMP if packet.version == 4 else ICMPV6):
            _read_icmp(packet, data)
        elif protocol == SCTP and len(data) >= 12:
            packet.ports, packet.payload = struct.unpack_from(">HH", data), data[12:]
            packet.has_flow = True
        elif protocol == _ESP and len(data) >= 8:
            packet.payload, packet.has_flow = data[8:], True
        elif protocol == _GRE:
            inner = links.inside_gre(data)
        elif protocol == _IPV6_IN_IP or (protocol == _IP_IN_IP and packet.version == 6):
            inner = Layer(links.IPV6 if protocol == _IPV6_IN_IP else links.IPV4, data)
            packet.has_flow = packet.version == 4
        tunnelled = (
            list(self.packets_in(inner, packet.moment, packet.scope[0] + 1)) if inner else []
        )
        packet.is_a_tunnel = bool(tunnelled) and protocol == UDP
        yield packet
        yield from tunnelled


def _are_ip_options(data: bytes) -> bool:
    """Whether each of the options has a length that fits."""
    while len(data) > 1 and data[0]:
        length = 1 if data[0] == 1 else data[1]
        if data[0] != 1 and not 2 <= length <= len(data):
            return False
        data = data[length:]
    return True


def _read_tcp(packet: Packet, data: bytes) -> None:
    if len(data) < 20 or not 20 <= (start := 4 * (data[12] >> 4)) <= len(data):
        return
    source, target, packet.sequence, packet.acknowledged, _, packet.flags, packet.window = (
        _TCP.unpack_from(data)
    )
    packet.ports, packet.payload, packet.has_flow = (source, target), data[start:], True
    options = data[20:start]
    while len(options) > 1 and options[0]:
        kind, length = options[0], 1 if options[0] == 1 else max(options[1], 2)
        if (kind, length) == (_WINDOW_SCALE, 3) and options[2:]:
            packet.scale = options[2] if options[2] <= 14 else 0
        elif (kind, length) == (_TIMESTAMPS, 10):
            packet.timestamp = int.from_bytes(options[2:6], "big")
        options = options[length:]


def _read_udp(packet: Packet, data: bytes) -> None:
    if len(data) < 8:
        return
    source, target, length = _UDP.unpack_from(data)
    if 8 <= length <= len(data):
        packet.ports, packet.payload, packet.has_flow = (source, target), data[8:length], True


def _read_icmp(packet: Packet, data: bytes) -> None:
    if len(data) < 8:
        return
    kind, start = data[0], 8
    packet.icmp = kind, data[1]
    if packet.version == 6:
        if kind not in _LONG_ICMPV6_HEADERS:  # Suricata starts earlier, and drops 8 bytes.
            start, data = 4, data[: max(len(data) - 8, 4)]
    elif kind in (13, 14) and len(data) >= 20:  # Timestamps belong to the header.
        start = 20
    elif kind == 9 and len(data) >= 8 + 4 * data[4] * data[5]:  # So do a router's addresses.
        start += 4 * data[4] * data[5]
    packet.payload = data[start:]
    packet.has_flow = packet.version == 6 or kind not in _ICMP_ERRORS

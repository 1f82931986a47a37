"""A pcap or pcapng file, sorted into flows. dpkt reads the file and the packets' headers."""

import io
import re
import struct
from collections.abc import Callable, Iterator
from ipaddress import ip_address
from typing import Any

import dpkt

from faxp.budget import UNLIMITED
from faxp_ls.kinds.signature.reading.vocabulary import TO_CLIENT, TO_SERVER
from faxp_ls.kinds.signature.traffic import http, names
from faxp_ls.kinds.signature.traffic.model import BadTraffic, End, Flow, Traffic, Value
from faxp_ls.kinds.signature.traffic.streams import ACK, SYN, Connection

_DAMAGE = (
    dpkt.Error,
    ValueError,
    IndexError,
    KeyError,
    AttributeError,
    TypeError,
    struct.error,
    RecursionError,
)
_RAW_IP, _PCAPNG = (12, 14, 101, 228, 229), b"\n\r\r\n"
_LINKS: dict[int, Callable[[bytes], Any]] = {
    0: dpkt.loopback.Loopback,
    1: dpkt.ethernet.Ethernet,
    113: dpkt.sll.SLL,
    276: dpkt.sll2.SLL2,
}
_TRANSPORTS = {1: "icmp", 6: "tcp", 17: "udp", 58: "icmp"}
_TUNNELS, _TUNNEL_PORTS = (4, 41, 47), (3544, 4789, 6081)
_WITHOUT_IP = (0x0806, 0x8035, 0x88CC, 0x888E, 0x9000, 0x8809)  # ARP, LLDP and their like.
_ENCRYPTED = "Suricata stops inspecting a stream once it is encrypted"
_OTHER_PROTOCOL = re.compile(rb"HTTP/|\x16\x03[\0-\3]..[\x01\x02]", re.DOTALL)


def read_capture(data: bytes) -> Traffic:
    """The flows of a pcap or pcapng file. Raises `BadTraffic`."""
    sorter = _Sorter()
    for link, frame in _frames(data):
        UNLIMITED.check()
        try:
            sorter.add(link, frame)
        except _DAMAGE:
            sorter.doubt = sorter.doubt or "a packet cannot be decoded"
    for connection in sorter.connections:
        _read_connection(connection)
    for flow in sorter.flows:
        if (
            flow.transport == "udp"
            and flow.server
            and flow.client
            and names.DNS_PORT in (flow.server.port, flow.client.port)
        ):
            flow.protocol = "dns"
            flow.doubt = (
                ""
                if flow.server.port == names.DNS_PORT
                else "DNS that starts with an answer is not modelled"
            )
            names.read_dns(flow, [each.data for each in flow.payloads.get(TO_SERVER, ())])
    return Traffic(sorter.flows, sorter.doubt)


def _frames(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each frame of a capture, with its link type."""
    is_new = data.startswith(_PCAPNG)
    try:
        reader = (dpkt.pcapng.Reader if is_new else dpkt.pcap.Reader)(io.BytesIO(data))
    except _DAMAGE:
        raise BadTraffic("it is no pcap or pcapng file, or its header is damaged") from None
    link = reader.datalink()
    if link not in (*_LINKS, *_RAW_IP):
        raise BadTraffic(f"its link type {link} is not one that faxp reads")
    _check_records(data, link, is_new=is_new)
    try:
        for _, frame in reader:
            yield link, frame
    except _DAMAGE:
        raise BadTraffic("one of its records is damaged") from None


def _check_records(data: bytes, link: int, *, is_new: bool) -> None:
    """Raises `BadTraffic` for a missing end or an unread block, which dpkt passes over."""
    order = "<" if data[8 if is_new else 0] in (0x4D, 0xD4, 0x34) else ">"
    at, count = (0 if is_new else 24), 0
    while at < len(data):
        UNLIMITED.check()
        count += 1
        words = struct.unpack(order + "4I", data[at : at + 16].ljust(16, b"\0"))
        size = words[1] if is_new else 16 + words[2]
        if size < 12 or at + size > len(data):
            raise BadTraffic(f"it is cut short or damaged at record {count}, byte {at}")
        if is_new and (
            words[0] == 3
            or (words[0] == 1 and struct.unpack(order + "H", data[at + 8 : at + 10])[0] != link)
        ):
            raise BadTraffic("it mixes link types, or has simple packet blocks: save it as pcap")
        at += size


class _Sorter:
    """Sorts packets into flows."""

    def __init__(self) -> None:
        self.flows: list[Flow] = []
        self.connections: list[Connection] = []
        self.doubt = ""
        self._open: dict[object, tuple[Flow, Connection | None]] = {}

    def add(self, link: int, frame: bytes) -> None:
        """Decodes a frame, and adds its payload to its flow."""
        outer = None if link in _RAW_IP else _LINKS[link](frame)
        if outer is not None:
            packet = outer.data
        else:
            packet = dpkt.ip.IP(frame) if frame[0] >> 4 == 4 else dpkt.ip6.IP6(frame)
        if not isinstance(packet, dpkt.ip.IP | dpkt.ip6.IP6):
            kind = getattr(outer, "type", getattr(outer, "ethtype", 0))
            is_harmless = (
                isinstance(packet, dpkt.arp.ARP) or kind in _WITHOUT_IP or 0 < kind < 0x600
            )
            if not is_harmless:
                self.doubt = self.doubt or "a packet's encapsulation is not modelled"
            return
        is_v4, body = isinstance(packet, dpkt.ip.IP), packet.data
        is_fragment = packet.mf or packet.offset if is_v4 else 44 in packet.extension_hdrs
        ports = (
            (body.sport, body.dport)
            if isinstance(body, dpkt.tcp.TCP | dpkt.udp.UDP)
            else (None, None)
        )
        transport = _TRANSPORTS.get(packet.p, "ip")
        is_cut = len(packet) < (packet.len if is_v4 else packet.plen + 40) or (
            isinstance(body, bytes) and transport != "ip"
        )
        if (
            is_fragment
            or is_cut
            or packet.p in _TUNNELS
            or (transport == "udp" and set(ports) & set(_TUNNEL_PORTS))
        ):
            self.doubt = (
                self.doubt
                or "IP fragments, tunnels and packets that are cut short are not modelled"
            )
            return
        ends = End(ip_address(packet.src), ports[0]), End(ip_address(packet.dst), ports[1])
        key = transport, frozenset(ends), tuple(tag.id for tag in getattr(outer, "vlan_tags", ()))
        flags = body.flags if transport == "tcp" else 0
        flow, connection = self._open.get(key, (None, None))
        if flow is None or (
            connection and flags & (SYN | ACK) == SYN and connection.is_another(body.seq)
        ):
            is_reused = flow is not None and not (connection and connection.is_closed)
            flow = Flow(transport, *(ends[::-1] if flags & (SYN | ACK) == SYN | ACK else ends))
            if is_reused:
                flow.doubt = "ports that are used again before they close are not modelled"
                flow.is_irregular = True
            connection = Connection(flow) if transport == "tcp" else None
            self.flows.append(flow)
            if connection:
                self.connections.append(connection)
            self._open[key] = flow, connection
        direction = TO_SERVER if ends[0] == flow.client else TO_CLIENT
        if connection:
            connection.add(direction, flags, body.seq, body.ack, bytes(body.data))
        else:
            doubt = "" if transport == "udp" else f"the payload of {transport} is not modelled"
            flow.payloads.setdefault(direction, []).append(
                Value(bytes(body.data if transport == "udp" else body), doubt=doubt)
            )


def _read_connection(connection: Connection) -> None:
    """Tells a TCP connection's protocol, and adds its messages to its flow."""
    flow = connection.flow
    sent, received = connection.stream(TO_SERVER), connection.stream(TO_CLIENT)
    if names.TLS_HELLO.match(sent) or sent.startswith(b"SSH-"):
        for packets in flow.payloads.values():
            packets[1:] = [each._replace(cut=_ENCRYPTED) for each in packets[1:]]
    if not flow.has_handshake:
        flow.doubt = ""  # Suricata does not follow such a stream at all.
    elif http.STARTS.match(sent):
        flow.protocol = "http"
        http.read_http(flow, Value(sent), Value(received), is_closed=connection.is_closed)
    elif names.TLS_HELLO.match(sent):
        flow.protocol = "tls"
        names.read_tls(flow, sent)
    elif flow.server and flow.server.port == names.DNS_PORT:
        flow.protocol = "dns"
        names.read_dns(flow, [sent])
    elif _OTHER_PROTOCOL.search(sent) or _OTHER_PROTOCOL.search(received):
        flow.doubt = (
            flow.doubt
            or "HTTP/2, and HTTP or TLS that starts otherwise than usual, are not modelled"
        )

"""A capture file, sorted into flows as Suricata sorts it."""

from dataclasses import dataclass, replace
from ipaddress import ip_address

from faxp.budget import UNLIMITED
from faxp_ls.kinds.signature.reading.vocabulary import OPPOSITE, TO_CLIENT, TO_SERVER
from faxp_ls.kinds.signature.traffic.files import EndsEarly, records_of
from faxp_ls.kinds.signature.traffic.links import link_layer
from faxp_ls.kinds.signature.traffic.model import (
    ICMP,
    ICMPV6,
    SCTP,
    TCP,
    UDP,
    BadTraffic,
    End,
    Flow,
    Moment,
    Packet,
    Traffic,
)
from faxp_ls.kinds.signature.traffic.packets import Decoder
from faxp_ls.kinds.signature.traffic.protocols import (
    note_data_connections,
    read_connection,
    read_datagrams,
)
from faxp_ls.kinds.signature.traffic.streams import Connection

_TRANSPORTS = {ICMP: "icmp", TCP: "tcp", UDP: "udp", ICMPV6: "icmp", SCTP: "sctp"}
# Suricata's `flow-timeouts`, in seconds: for a new or closed flow, and for an established one.
_TCP_TIMEOUTS, _TIMEOUTS = (60, 600), (30, 300)
_ICMP_PAIRS = ((8, 0), (13, 14), (15, 16), (10, 9), (17, 18))
_ICMPV6_PAIRS = ((128, 129), (135, 136), (130, 131), (133, 134), (139, 140))
_COUNTERPARTS = {
    version: {one: other for pair in pairs for one, other in (pair, pair[::-1])}
    for version, pairs in ((4, _ICMP_PAIRS), (6, _ICMPV6_PAIRS))
}
_SECOND_COOKED_LINK = 276


def read_capture(data: bytes) -> Traffic:
    """The flows of a pcap or pcapng file. Raises `BadTraffic`."""
    decoder, sorter, notes = Decoder(), _Sorter(), []
    number, link, latest = 0, None, 0.0
    try:
        for number, (link, seconds, frame) in enumerate(records_of(data), 1):
            UNLIMITED.check()
            latest = max(latest, seconds)
            for packet in decoder.packets_in(link_layer(link, frame), Moment(number, seconds)):
                sorter.add(packet)
    except EndsEarly as early:
        if not number:
            raise BadTraffic(f"it {early} before its first packet") from None
        notes.append(f"The capture {early} after packet {number:,}; Suricata stops there too.")
    if link == _SECOND_COOKED_LINK:
        notes.append("Suricata 7 does not read this link type, LINUX_SLL2.")
    flows = []
    for each in sorter.tracked:
        UNLIMITED.check()
        each.flow.end = Moment(each.last.packet + 0.5, latest)
        if each.connection:
            read_connection(each.connection)
        elif each.flow.transport == "udp":
            read_datagrams(each.flow)
        flows.append(each.flow)
        if each.flow.transport == "udp" and each.flow.is_irregular and "dns" in each.flow.possible:
            flows.append(_turned_round(each.flow))
    note_data_connections(flows)
    return Traffic(flows, notes)


def _turned_round(flow: Flow) -> Flow:
    """A flow with its ends swapped, as Suricata may see one that starts with an answer."""
    packets = {OPPOSITE[direction]: each for direction, each in flow.packets.items()}
    return replace(flow, client=flow.server, server=flow.client, packets=packets)


@dataclass
class _Tracked:
    """A flow while its packets come."""

    flow: Flow
    client: object
    connection: Connection | None
    last: Moment

    @property
    def is_established(self) -> bool:
        if self.connection:
            return self.connection.is_established
        return all(self.flow.packets.values())

    def has_timed_out(self, now: float) -> bool:
        new, established = _TCP_TIMEOUTS if self.connection else _TIMEOUTS
        is_open = self.is_established and not (self.connection and self.connection.is_closed)
        return int(self.last.seconds) + (established if is_open else new) < int(now)


class _Sorter:
    """Sorts packets into flows. Those that Suricata keeps no flow for are sorted by their hosts."""

    def __init__(self) -> None:
        self.tracked: list[_Tracked] = []
        self._open: dict[object, _Tracked] = {}

    def add(self, packet: Packet) -> None:
        ports = packet.ports
        if packet.icmp:
            ports = packet.icmp[0], _COUNTERPARTS[packet.version].get(packet.icmp[0], 0)
        ends = (packet.source, ports[0]), (packet.target, ports[1])
        key = packet.protocol, packet.scope, frozenset(ends) if packet.has_flow else ends
        held = self._open.get(key)
        has_timed_out = bool(held and packet.has_flow and held.has_timed_out(packet.moment.seconds))
        old = held.connection if held and not has_timed_out else None
        if held is None or has_timed_out or (old and old.is_another(packet)):
            held = self._open[key] = _started_by(packet, ends[0])
            held.flow.is_after_a_timeout = has_timed_out
            self.tracked.append(held)
            if old and old.has_begun and not old.is_closed:
                why = "ports that are used again before they close are not modelled"
                held.flow.note_doubt(why, packet.moment.packet)
                held.flow.is_irregular = True
        flow, direction = held.flow, TO_SERVER if ends[0] == held.client else TO_CLIENT
        flow.packets[direction].append(packet)
        if packet.doubt:
            flow.note_doubt(packet.doubt, packet.moment.packet)
            flow.is_irregular = True
        packet.is_established = held.is_established  # Not yet for the handshake's last packet.
        if held.connection:
            held.connection.add(direction, packet)
        held.last = Moment(packet.moment.packet, max(held.last.seconds, packet.moment.seconds))


def _started_by(packet: Packet, client: object) -> _Tracked:
    flow = Flow("", packets={TO_SERVER: [], TO_CLIENT: []})
    if packet.source:
        flow.transport = _TRANSPORTS.get(packet.protocol, "ip")
        has_ports = packet.has_flow and packet.protocol in (TCP, UDP, SCTP)
        ports = packet.ports if has_ports else (None, None)
        flow.client = End(ip_address(packet.source), ports[0])
        flow.server = End(ip_address(packet.target), ports[1])
    connection = Connection(flow) if packet.flags is not None else None
    return _Tracked(flow, client, connection, packet.moment)

"""Telling a flow's application protocol as Suricata does, and reading its messages."""

import re
from contextlib import suppress
from typing import NamedTuple

from faxp_ls.kinds.signature.reading.vocabulary import TO_CLIENT, TO_SERVER
from faxp_ls.kinds.signature.traffic import dns, http, tls
from faxp_ls.kinds.signature.traffic.fields import Fields
from faxp_ls.kinds.signature.traffic.model import Flow, Value
from faxp_ls.kinds.signature.traffic.streams import Connection
from faxp_ls.kinds.signature.traffic.words import Words


class _Signs(NamedTuple):
    """What Suricata tells a protocol by: how a direction starts, or else a probe on some ports."""

    sent: bytes = b"(?!)"
    received: bytes = b"(?!)"
    ports: tuple[int, ...] = ()


_TCP_SIGNS = {
    "http": _Signs(http.STARTS.pattern, rb"HTTP/[01]\."),
    "http2": _Signs(rb"PRI\ \*\ HTTP/2"),
    "tls": _Signs(rb"[\x01\x16]\x03[\0-\3]|..\x01\0\x02", rb"[\x15-\x17]\x03|..\x04\0\x01", (443,)),
    "ftp": _Signs(rb"FEAT|(?:USER|PASS|PORT)\ ", rb"220\ \("),
    "smtp": _Signs(rb"EHLO|HELO|QUIT"),
    "ssh": _Signs(rb"SSH-", rb"SSH-"),
    "smb": _Signs(rb".{4}[\xfd-\xff]SMB", rb".{4}[\xfd-\xff]SMB", (139, 445)),
    "dcerpc": _Signs(rb"\x05\0", rb"\x05\0"),
    "imap": _Signs(rb"1\ capability"),
    "rfb": _Signs(rb"RFB\ ", rb"RFB\ "),
    "dns": _Signs(ports=(dns.PORT,)),
    "krb5": _Signs(ports=(88,)),
    "mqtt": _Signs(ports=(1883,)),
    "nfs": _Signs(ports=(2049,)),
    "rdp": _Signs(ports=(3389,)),
    "telnet": _Signs(ports=(23,)),
}
_UDP_SIGNS = {
    "dcerpc": _Signs(rb"\x04\0", rb"\x04\0"),
    "bittorrent-dht": _Signs(rb"d[12]:", rb"d[12]:"),
    "dns": _Signs(ports=(dns.PORT,)),
    "dhcp": _Signs(ports=(67, 68)),
    "ike": _Signs(ports=(500, 4500)),
    "krb5": _Signs(ports=(88,)),
    "nfs": _Signs(ports=(2049,)),
    "ntp": _Signs(ports=(123,)),
    "quic": _Signs(ports=(80, 443)),
    "sip": _Signs(ports=(5060,)),
    "snmp": _Signs(ports=(161, 162)),
    "tftp": _Signs(ports=(69,)),
}
DETECTED = frozenset({*_TCP_SIGNS, *_UDP_SIGNS, "ftp-data"})
_TOLD_BY_THEIR_START = ("http", "tls", "ftp", "smtp", "ssh")
_CONNECT = re.compile(rb"(?im)^CONNECT ")
_UPGRADE = re.compile(rb"(?im)^(?:STARTTLS|AUTH TLS)\r?\n")
_AGREED = re.compile(rb"(?m)^(?:220|234) [^\n]*\n(?=\x16\x03)")
_ENCRYPTED = "Suricata stops inspecting a stream once it is encrypted"
_SWITCHED = "what Suricata inspects once the protocol changes is not modelled"
# Its `toserver-chunk-size` and `toclient-chunk-size`, less the tenth by which it varies them.
_LEAST_CHUNK = 2304
_WITH_EARLY_CHUNKS = frozenset({"http", "smtp", "dns", "dcerpc", "smb"})
_Streams = dict[str, bytes]


def read_connection(connection: Connection) -> None:
    """Tells a TCP connection's protocol, and adds its streams and messages to its flow."""
    flow = connection.flow
    if not (connection.is_established or (flow.is_irregular and connection.has_begun)):
        return
    streams = {each: connection.stream(each) for each in (TO_SERVER, TO_CLIENT)}
    whole = {way: b"".join(each.value.data for each in flow.streams[way]) for way in streams}
    by_start, by_port = _possible(flow, _TCP_SIGNS, whole)
    flow.possible = by_start | by_port
    flow.known_from = connection.acknowledging(TO_SERVER, 8)
    # A probe may tell another protocol by what the server says first.
    is_sure = len(by_start) == 1 and (by_port <= by_start or _client_goes_first(flow))
    is_sure &= not flow.is_irregular
    protocol = min(by_start) if is_sure and min(by_start) in _TOLD_BY_THEIR_START else ""
    has_doubt, read_to = bool(flow.doubt), dict.fromkeys(streams, 0)
    if protocol and _is_told_by(protocol, flow, streams[TO_SERVER]):
        flow.protocol, flow.possible = protocol, frozenset({protocol})
        read_to = _read_messages(connection, streams)
    elif flow.possible == {"dns"} and flow.server and flow.server.port == dns.PORT:
        read_to = _read_queries(connection, streams[TO_SERVER])
    elif flow.possible & {"http", "http2", "tls", "dns"}:
        why = "HTTP/2, and HTTP, TLS or DNS that starts otherwise than usual, are not modelled"
        flow.note_doubt(why, connection.packet_with(TO_SERVER, 0))
    if has_doubt and not streams[TO_SERVER]:  # It may start with anything.
        flow.possible = frozenset(_TCP_SIGNS)
    flow.unread = {way: Words(whole[way][at:]) for way, at in read_to.items()}
    for message in flow.messages:
        message.moments = tuple(
            connection.inspecting(message.direction, n) for n in message.offsets
        )
    for way, stream in streams.items():
        own = (each.offsets[1] for each in flow.messages if each.direction == way)
        early = next(own, 0) if flow.possible & _WITH_EARLY_CHUNKS else _LEAST_CHUNK
        flow.first_chunks[way] = min(early, _LEAST_CHUNK, len(stream))


def _possible(
    flow: Flow, signs: dict[str, _Signs], starts: _Streams
) -> tuple[frozenset[str], frozenset[str]]:
    """The protocols that the flow starts as, and those that are probed for on its ports."""
    flags = re.DOTALL | re.IGNORECASE | re.VERBOSE
    ports = {end.port for end in (flow.client, flow.server) if end and any(starts.values())}
    by_start = frozenset(
        name
        for name, (sent, received, _) in signs.items()
        if re.match(sent, starts[TO_SERVER], flags) or re.match(received, starts[TO_CLIENT], flags)
    )
    return by_start, frozenset(name for name, each in signs.items() if ports & {*each.ports})


def _client_goes_first(flow: Flow) -> bool:
    sent, received = (flow.streams[each][:1] for each in (TO_SERVER, TO_CLIENT))
    return bool(sent) and not (received and received[0].moment < sent[0].moment)


def _is_told_by(protocol: str, flow: Flow, sent: bytes) -> bool:
    """Whether the client starts as the protocol does, and goes first if it has to."""
    if protocol in ("http", "tls"):
        start = http.STARTS if protocol == "http" else tls.HELLO
        return _client_goes_first(flow) and bool(start.match(sent))
    return bool(re.match(_TCP_SIGNS[protocol].sent, sent, re.IGNORECASE | re.VERBOSE))


def _read_messages(connection: Connection, streams: _Streams) -> dict[str, int]:
    """Adds the messages of a flow's protocol, and gives how far each stream is surely read."""
    flow, sent, received = connection.flow, streams[TO_SERVER], streams[TO_CLIENT]
    starts = dict.fromkeys(streams, 0)
    if flow.protocol == "tls":
        _read_tls(connection, streams, starts)
    elif flow.protocol == "ssh":
        banners = (each[0].moment.packet for each in flow.streams.values() if each)
        flow.note_cut(_ENCRYPTED, max(banners) + 1)
    elif flow.protocol == "http":
        read = http.read_http(Value(sent), Value(received), is_closed=connection.is_closing)
        flow.messages, starts = read.messages, read.ends
        if read.doubt:
            flow.note_doubt(read.doubt, connection.packet_with(*read.place))
            flow.possible |= {"http2"} if b"h2c" in sent else set()
            if _CONNECT.search(sent):
                flow.possible = frozenset(_TCP_SIGNS)
                flow.note_cut(_SWITCHED, connection.packet_with(*read.place))
        if read.is_tunnel:
            _read_after_a_switch(connection, streams, starts)
        elif flow.doubt:  # A message that is cut by a gap goes on after it.
            starts |= {each.direction: each.offsets[0] - 1 for each in flow.messages}
    elif asked := _UPGRADE.search(sent):
        agreed = _AGREED.search(received)
        starts = {TO_SERVER: asked.end(), TO_CLIENT: agreed.end() if agreed else len(received)}
        if agreed or tls.HELLO.match(sent, asked.end()):
            _read_after_a_switch(connection, streams, starts)
    return starts


def _read_after_a_switch(connection: Connection, streams: _Streams, starts: dict[str, int]) -> None:
    """Reads what follows a CONNECT or a STARTTLS, where Suricata tells the protocol anew."""
    flow, rest = connection.flow, {way: streams[way][at:] for way, at in starts.items()}
    by_start, by_port = _possible(flow, _TCP_SIGNS, rest)
    flow.possible |= by_start | by_port
    if by_start == {"tls"} and tls.HELLO.match(rest[TO_SERVER]):
        _read_tls(connection, streams, starts)
    elif by_start | by_port:
        flow.note_doubt(_SWITCHED, connection.packet_with(TO_SERVER, starts[TO_SERVER]))
    for way, start in starts.items():
        flow.note_cut(_SWITCHED, connection.packet_with(way, start) if rest[way] else None)


def _read_tls(connection: Connection, streams: _Streams, starts: dict[str, int]) -> None:
    flow = connection.flow
    for way, stream in streams.items():
        handshake = tls.Handshake(stream, way, starts[way])
        flow.messages += [handshake.message] if handshake.message.buffers else []
        if handshake.irregular_at is not None:
            flow.note_doubt(tls.IRREGULAR, connection.packet_with(way, handshake.irregular_at))
        for at in (handshake.irregular_at, handshake.encrypted_from):
            flow.note_cut(_ENCRYPTED, None if at is None else connection.packet_with(way, at))


def _read_queries(connection: Connection, sent: bytes) -> dict[str, int]:
    """Adds the DNS queries of a TCP stream, and gives how far it is surely read."""
    flow, fields, start = connection.flow, Fields(sent), 0
    with suppress(ValueError):
        while fields:
            message = dns.read_query(fields.counted(2))
            message.offsets, start = (fields.at,) * 3, fields.at
            flow.protocol = "dns"
            flow.messages.append(message)
    if start < len(sent) or not sent:
        flow.note_doubt(dns.IRREGULAR, connection.packet_with(TO_SERVER, start))
    return {TO_SERVER: 0, TO_CLIENT: 0}


def read_datagrams(flow: Flow) -> None:
    """Tells the protocol of a flow of UDP, and adds its DNS queries."""
    firsts = {way: each[0].payload if each else b"" for way, each in flow.packets.items()}
    by_start, by_port = _possible(flow, _UDP_SIGNS, firsts)
    flow.possible = by_start | by_port
    payloads = (packet.payload for each in flow.packets.values() for packet in each)
    flow.unread = dict.fromkeys(flow.packets, Words(b"\0".join(payloads)))
    if "dns" not in flow.possible:
        return
    for packet in flow.packets[TO_SERVER]:
        try:
            message = dns.read_query(packet.payload)
        except ValueError:
            flow.note_doubt(dns.IRREGULAR, packet.moment.packet)
            # Suricata turns a flow round if it starts with an answer.
            flow.is_irregular |= not flow.messages
            return
        message.moments, message.is_established = (packet.moment,) * 3, packet.is_established
        flow.protocol, flow.possible = "dns", frozenset({"dns"})
        flow.messages.append(message)


def note_data_connections(flows: list[Flow]) -> None:
    """Notes which flows may carry the data of FTP: the others between the hosts of one."""

    def hosts(flow: Flow) -> object:
        return frozenset(end.address for end in (flow.client, flow.server) if end)

    with_ftp = {hosts(flow) for flow in flows if "ftp" in flow.possible}
    for flow in flows:
        if with_ftp and flow.streams and not flow.protocol and hosts(flow) in with_ftp:
            flow.possible |= {"ftp-data"}

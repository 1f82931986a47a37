"""Traffic as rules see it: flows, their packets, and messages with their buffers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv6Address
from typing import NamedTuple

from faxp_ls.kinds.signature.traffic.words import Words

ICMP, TCP, UDP, ICMPV6, SCTP = 1, 6, 17, 58, 132
FIN, SYN, RST, PSH, ACK, URG = (1 << bit for bit in range(6))


class BadTraffic(Exception):
    """A capture or a request cannot be read."""


class Value(NamedTuple):
    """One value of a buffer. `origins` has each byte's place in the raw text, or -1."""

    data: bytes
    origins: Sequence[int] = ()
    doubt: str = ""  # Why the engine may see other bytes.
    # The engine is sure to inspect so many bytes in one piece. Past that, `cut` says why not.
    whole_to: int | None = None
    cut: str = ""
    words: Words | None = None  # Despite a doubt, each word that the engine sees is among these.

    def part(self, start: int, end: int | None = None) -> "Value":
        return Value(self.data[start:end], self.origins[start:end])


def joined(pieces: Iterable[Value | bytes]) -> Value:
    """One value made of several, which keeps each byte's origin."""
    values = [each if isinstance(each, Value) else Value(each) for each in pieces]
    is_mapped = any(each.origins for each in values)
    origins = (
        [at for each in values for at in each.origins or [-1] * len(each.data)] if is_mapped else ()
    )
    doubt = next((each.doubt for each in values if each.doubt), "")
    return Value(b"".join(each.data for each in values), origins, doubt)


class End(NamedTuple):
    """One end of a flow."""

    address: IPv4Address | IPv6Address
    port: int | None

    def __str__(self) -> str:
        return f"{self.address}" if self.port is None else f"{self.address} port {self.port}"


class Moment(NamedTuple):
    """When Suricata inspects something. What is left at a flow's end has a fraction."""

    packet: float  # Counted from 1, as Wireshark does.
    seconds: float


@dataclass(slots=True, eq=False)
class Packet:
    moment: Moment
    source: bytes
    target: bytes
    protocol: int
    scope: tuple[int, ...] = (0,)  # Its depth in tunnels, and its VLANs.
    ttl: int = 0
    identity: int | None = None
    ports: tuple[int, int] = (0, 0)
    flags: int | None = None  # Of TCP, as the next five are.
    sequence: int = 0
    acknowledged: int = 0
    window: int = 0
    scale: int | None = None
    timestamp: int | None = None
    icmp: tuple[int, int] | None = None  # The type and the code.
    payload: bytes = b""
    has_flow: bool = False  # Suricata keeps none for a fragment, an ICMP error or a bad header.
    is_reassembled: bool = False
    is_a_tunnel: bool = False
    is_established: bool = False
    doubt: str = ""

    @property
    def version(self) -> int:
        return 4 if len(self.source) == 4 else 6


class Segment(NamedTuple):
    """The bytes that one packet adds to a stream."""

    value: Value
    moment: Moment


@dataclass(eq=False)
class Flow:
    """Packets that belong together, or a raw request."""

    transport: str  # Such as `tcp`; empty if its packets cannot be decoded.
    client: End | None = None  # None for a raw request.
    server: End | None = None
    packets: dict[str, list[Packet]] = field(default_factory=dict)  # For each direction.
    # For each direction, if Suricata puts a stream together: its segments in order.
    streams: dict[str, list[Segment]] = field(default_factory=dict)
    first_chunks: dict[str, int] = field(default_factory=dict)  # The least of their lengths.
    end: Moment = Moment(0, 0)  # noqa: RUF009
    protocol: str = ""  # Of the application, if it is sure.
    known_from: float = 0  # The packet from which Suricata knows that.
    possible: frozenset[str] = frozenset()  # Those that Suricata may take it for.
    messages: list["Message"] = field(default_factory=list)
    # Why Suricata may see more in it than its messages have.
    doubt: str = ""
    unread: dict[str, Words] = field(default_factory=dict)  # For each direction.
    cut: str = ""  # Why a payload from the packet `cut_from` on may not be inspected.
    cut_from: float = 0
    is_irregular: bool = False  # Then even its messages are in doubt.
    is_after_a_timeout: bool = False

    @property
    def first_packet(self) -> Packet | None:
        firsts = (each[0] for each in self.packets.values() if each)
        return min(firsts, key=lambda packet: packet.moment, default=None)

    def note_doubt(self, why: str, packet: float | None = None) -> None:
        """Keeps the first doubt of the flow, with the packet that it is about."""
        self.doubt = self.doubt or (why if packet is None else f"packet {packet:.0f}: {why}")

    def note_cut(self, why: str, packet: float | None) -> None:
        """Keeps the earliest packet from which payloads may not be inspected."""
        if packet is not None and not (self.cut and self.cut_from <= packet):
            self.cut, self.cut_from = f"packet {packet:.0f}: {why}", packet

    def cut_at(self, moment: Moment) -> str:
        return self.cut if moment.packet >= self.cut_from else ""


@dataclass(eq=False)
class Message:
    """A request, a response, a query, a hello or some certificates."""

    title: str
    protocol: str
    direction: str
    buffers: dict[str, list[Value]]
    raw: bytes = b""
    doubt: str = ""  # Why it may have more buffers.
    # In its stream: its start, the end of its head, and its end.
    offsets: tuple[int, int, int] = (0, 0, 0)
    moments: tuple[Moment, ...] = ()  # When Suricata inspects it up to each of those.
    is_established: bool = True


@dataclass
class Traffic:
    flows: list[Flow]
    notes: list[str] = field(default_factory=list)  # What else a reader should know of the file.


_DERIVED = {
    "http": ("http.", "file.data"),
    "dns": ("dns.query",),
    "tls": ("tls.sni", "tls.cert", "ja3.", "ja3s."),
}


def is_derived(buffer: str, protocol: str) -> bool:
    """Whether the messages of a protocol have a buffer wherever Suricata has it."""
    return buffer.startswith(_DERIVED.get(protocol, ())) and buffer != "dns.query.name"

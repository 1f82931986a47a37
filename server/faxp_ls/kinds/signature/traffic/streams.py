"""A TCP connection: its state, its segments put back in order, and when each is inspected."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field

from faxp_ls.kinds.signature.reading.vocabulary import OPPOSITE, TO_CLIENT, TO_SERVER
from faxp_ls.kinds.signature.traffic.model import (
    ACK,
    FIN,
    RST,
    SYN,
    URG,
    Flow,
    Moment,
    Packet,
    Segment,
    Value,
)

_SPACE = 1 << 32
_DEPTH = 1 << 20
_TOO_DEEP = "some TCP data lies past stream.reassembly.depth"
_PAST_A_GAP = "what Suricata inspects past a gap in a stream is not modelled"


@dataclass
class _Side:
    first: int | None = None  # The number of its first byte.
    segments: list[tuple[int, Packet]] = field(default_factory=list)
    doubtful: list[Segment] = field(default_factory=list)  # Suricata may leave them out.
    sent: int = 0
    room: int = 0  # How far the other side's window lets it send.
    scale: int | None = None
    timestamp: int | None = None
    has_finished: bool = False
    # Each time that the other side acknowledges more: how much, and in which packet.
    acknowledged: list[tuple[int, float]] = field(default_factory=list)
    starts: list[tuple[int, float]] = field(default_factory=list)  # Of its stream's segments.


class Connection:
    """The segments of one TCP connection, by direction."""

    def __init__(self, flow: Flow) -> None:
        self.flow, self.is_established, self._is_reset = flow, False, False
        self._may_be_reset = False  # Suricata ignores a reset with a wrong number.
        self._sides = {TO_SERVER: _Side(), TO_CLIENT: _Side()}

    @property
    def has_begun(self) -> bool:
        """Whether there was a SYN, without which Suricata does not follow a connection."""
        return self._sides[TO_SERVER].first is not None

    @property
    def is_closing(self) -> bool:
        return self._is_reset or any(each.has_finished for each in self._sides.values())

    @property
    def is_closed(self) -> bool:
        return self._is_reset or all(each.has_finished for each in self._sides.values())

    def is_another(self, packet: Packet) -> bool:
        """Whether a packet starts a new connection between the same ports."""
        is_opening = (packet.flags or 0) & (SYN | ACK | RST | FIN) == SYN
        return is_opening and self._sides[TO_SERVER].first != (packet.sequence + 1) % _SPACE

    def add(self, direction: str, packet: Packet) -> None:
        """Takes in one segment, and notes what it says of the handshake and the close."""
        own, other = self._sides[direction], self._sides[OPPOSITE[direction]]
        flags, sequence = packet.flags or 0, packet.sequence
        if not self.has_begun and flags & (SYN | ACK | RST | FIN) != SYN:
            return
        if flags & SYN:
            is_regular = bool(flags & ACK) == (direction == TO_CLIENT) and not packet.payload
            is_regular &= own.first in (None, (sequence + 1) % _SPACE)
            is_regular &= direction == TO_SERVER or other.first in (None, packet.acknowledged)
            if not is_regular:
                self._mark_irregular("an irregular TCP handshake is not modelled", packet)
            sequence = own.first = (sequence + 1) % _SPACE
        elif not (self.is_established or flags & RST or own.first is None or other.first is None):
            self.is_established = True
            is_third = (sequence, packet.acknowledged) == (own.first, other.first)
            if not (is_third and direction == TO_SERVER and flags & (ACK | FIN) == ACK):
                self._mark_irregular("an irregular TCP handshake is not modelled", packet)
        start = 0 if own.first is None else _after(sequence, own.first)
        why = self._why_refused(own, other, packet, start)
        if packet.payload and why:
            own.doubtful.append(Segment(Value(packet.payload, cut=why), packet.moment))
            self.flow.note_doubt(why, packet.moment.packet)
        elif packet.payload and own.first is not None:
            own.segments.append((start, packet))
            if not flags & ACK or flags & URG:
                self._mark_irregular("data with odd TCP flags is not modelled", packet)
        self._may_be_reset |= bool(flags & RST)
        self._is_reset |= bool(flags & RST) and 0 <= start - own.sent <= 1
        if why:
            return
        own.sent = max(own.sent, start + len(packet.payload))
        own.scale = packet.scale if flags & SYN else own.scale
        own.timestamp = own.timestamp if packet.timestamp is None else packet.timestamp
        if flags & SYN:
            other.room = max(other.room, packet.window)
        if flags & ACK and other.first is not None:
            reach = _after(packet.acknowledged, other.first)
            scale = 0 if flags & SYN or other.scale is None else own.scale or 0
            other.room = max(other.room, reach + (packet.window << scale))
            if not other.acknowledged or reach > other.acknowledged[-1][0]:
                other.acknowledged.append((reach, packet.moment.packet))
        own.has_finished |= bool(flags & FIN)

    def _why_refused(self, own: _Side, other: _Side, packet: Packet, start: int) -> str:
        """Why Suricata's stream engine may refuse a packet; empty if it takes it."""
        flags = packet.flags or 0
        if self._may_be_reset or flags & RST:
            return "data after a reset is not modelled"
        if flags & SYN or own.first is None or other.first is None:
            return ""
        if (
            flags & ACK
            and _after(packet.acknowledged, other.first) > max(other.room, other.sent) + 1
        ):
            return "it acknowledges what cannot have been sent"
        if start + len(packet.payload) <= own.sent:
            return ""
        if len(packet.payload) > 1 and start + len(packet.payload) > own.room:
            return "its data lies past the window"
        if (
            packet.timestamp is not None
            and _after(packet.timestamp, own.timestamp or packet.timestamp) < -1
        ):
            return "its TCP timestamp is old"
        return ""

    def _mark_irregular(self, why: str, packet: Packet) -> None:
        self.flow.is_irregular = True
        self.flow.note_doubt(why, packet.moment.packet)

    def stream(self, direction: str) -> bytes:
        """A direction's bytes as far as they are sure. The flow gets all of its segments."""
        side, stream, is_sure = self._sides[direction], bytearray(), True
        segments = self.flow.streams[direction] = []
        reach = 0
        for start, packet in sorted(side.segments, key=lambda segment: segment[0]):
            data, moment = packet.payload, packet.moment
            seen = stream[max(start, 0) : start + len(data)]
            if start == len(stream) - 1 and len(data) == 1 and data != seen:
                continue  # It only keeps the connection alive.
            if is_sure and (not 0 <= start <= len(stream) or not data.startswith(seen)):
                is_sure, reach = False, len(stream)
                if start <= len(stream):
                    self._mark_irregular("TCP segments overlap and disagree", packet)
                else:
                    self.flow.note_doubt("the TCP stream has a gap before it", moment.packet)
            if not is_sure:
                new = data if self.flow.is_irregular else data[max(reach - start, 0) :]
                segments += [Segment(Value(new, cut=_PAST_A_GAP), moment)] if new else []
                reach = max(reach, start + len(data))
            elif new := data[len(seen) :]:
                cut = "" if start + len(data) <= _DEPTH else _TOO_DEEP
                side.starts.append((len(stream), moment.packet))
                segments.append(Segment(Value(new, doubt=packet.doubt, cut=cut), moment))
                stream += new
        segments += side.doubtful
        if len(stream) > _DEPTH:
            self.flow.note_doubt(_TOO_DEEP, self.packet_with(direction, _DEPTH))
        return bytes(stream[:_DEPTH])

    def packet_with(self, direction: str, offset: int) -> float | None:
        """The number of the packet that brought a byte of the stream."""
        starts = self._sides[direction].starts
        at = bisect_right(starts, offset, key=lambda each: each[0])
        return starts[at - 1][1] if at else None

    def acknowledging(self, direction: str, length: int) -> float:
        """The packet that acknowledges so many bytes. Suricata parses them only then."""
        reaches = self._sides[direction].acknowledged
        at = bisect_left(reaches, length, key=lambda each: each[0])
        return reaches[at][1] if at < len(reaches) else self.flow.end.packet

    def inspecting(self, direction: str, length: int) -> Moment:
        """When so many bytes are inspected: in their direction's next packet after their parse."""
        packets, parsed = self.flow.packets[direction], self.acknowledging(direction, length)
        at = bisect_right(packets, parsed, key=lambda each: each.moment.packet)
        if at < len(packets):
            return packets[at].moment
        end = self.flow.end
        return end._replace(packet=end.packet - (0.25 if direction == TO_SERVER else 0))


def _after(number: int, first: int) -> int:
    """How far a sequence number lies after another, where they wrap around."""
    return (number - first + _SPACE // 2) % _SPACE - _SPACE // 2

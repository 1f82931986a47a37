"""A TCP connection: its handshake, and the segments of each direction put back in order."""

from dataclasses import dataclass, field

from faxp_ls.kinds.signature.reading.vocabulary import TO_CLIENT, TO_SERVER
from faxp_ls.kinds.signature.traffic.model import Flow, Value

FIN, SYN, RST, ACK = 0x01, 0x02, 0x04, 0x10
_URG = 0x20
_SPACE = 1 << 32
_DEPTH = 1 << 20
_TOO_DEEP = "some TCP data lies past stream.reassembly.depth"
_OTHER = {TO_SERVER: TO_CLIENT, TO_CLIENT: TO_SERVER}


@dataclass
class _Side:
    first: int | None = None  # The number of its first byte.
    segments: list[tuple[int, bytes]] = field(default_factory=list)


class Connection:
    """The segments of one TCP connection, by direction."""

    def __init__(self, flow: Flow) -> None:
        self.flow, self.is_closed, self._is_reset = flow, False, False
        self._sides = {TO_SERVER: _Side(), TO_CLIENT: _Side()}
        flow.has_handshake = False

    def is_another(self, sequence: int) -> bool:
        """Whether a SYN starts a new connection between the same ports."""
        return self._sides[TO_SERVER].first != (sequence + 1) % _SPACE

    def add(
        self, direction: str, flags: int, sequence: int, acknowledged: int, data: bytes
    ) -> None:
        """Takes in one segment, and notes what it says of the handshake and the close."""
        own, other = self._sides[direction], self._sides[_OTHER[direction]]
        if flags & SYN:
            is_regular = bool(flags & ACK) == (direction == TO_CLIENT) and not data
            is_regular &= own.first in (None, (sequence + 1) % _SPACE)
            is_regular &= direction == TO_SERVER or other.first in (None, acknowledged)
            if not is_regular:
                self._mark_irregular("an irregular TCP handshake is not modelled")
            self.flow.has_handshake |= direction == TO_CLIENT and other.first is not None
            sequence = own.first = (sequence + 1) % _SPACE
        if data:
            own.first = sequence if own.first is None else own.first
            own.segments.append((_after(sequence, own.first), data))
            if self._is_reset or not flags & ACK or flags & (RST | _URG):
                self._mark_irregular("data after a reset, or with odd TCP flags, is not modelled")
        self._is_reset |= bool(flags & RST)
        self.is_closed |= bool(flags & (FIN | RST))

    def _mark_irregular(self, why: str) -> None:
        self.flow.is_irregular = True
        self._note_doubt(why)

    def _note_doubt(self, why: str) -> None:
        self.flow.doubt = self.flow.doubt or why

    def stream(self, direction: str) -> bytes:
        """A direction's bytes as far as they are sure. The flow gets all of its packets."""
        side, stream, is_sure = self._sides[direction], bytearray(), True
        payloads = self.flow.payloads[direction] = []
        for start, data in sorted(side.segments, key=lambda segment: segment[0]):
            seen = stream[max(start, 0) : start + len(data)]
            if start == len(stream) - 1 and len(data) == 1 and data != seen:
                continue  # It only keeps the connection alive.
            if is_sure and (not 0 <= start <= len(stream) or not data.startswith(seen)):
                is_sure = False
                if start <= len(stream):
                    self._mark_irregular("TCP segments overlap and disagree")
                else:
                    self._note_doubt("a TCP stream has a gap")
            if not is_sure:
                payloads.append(Value(data, cut=_TOO_DEEP))
            elif new := data[len(seen) :]:
                payloads.append(Value(new, cut="" if start + len(data) <= _DEPTH else _TOO_DEEP))
                stream += new
        if len(stream) > _DEPTH:
            self._note_doubt(_TOO_DEEP)
        return bytes(stream[:_DEPTH])


def _after(number: int, first: int) -> int:
    """How far a sequence number lies after another, where they wrap around."""
    return (number - first + _SPACE // 2) % _SPACE - _SPACE // 2

"""The names that a DNS query asks for, and the one in a TLS hello. Both stay the bytes they are."""

import re
from collections.abc import Iterator

from faxp_ls.kinds.signature.reading.vocabulary import TO_SERVER
from faxp_ls.kinds.signature.traffic.model import Flow, Message, Value

DNS_PORT = 53
TLS_HELLO = re.compile(rb"\x16\x03[\0-\3]..\x01", re.DOTALL)
_HANDSHAKE = 0x16
_DNS_HEADER = 12


class _Fields:
    """Reads fields that follow their own length. Raises `ValueError` past the end."""

    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, 0

    def __bool__(self) -> bool:
        return self._at < len(self._data)

    def take(self, count: int) -> bytes:
        if (end := self._at + count) > len(self._data):
            raise ValueError
        taken, self._at = self._data[self._at : end], end
        return taken

    def counted(self, size: int) -> bytes:
        """Reads a length of `size` bytes, and then so many bytes."""
        return self.take(int.from_bytes(self.take(size), "big"))


def read_dns(flow: Flow, packets: list[bytes]) -> None:
    """Adds a client's queries to their flow."""
    try:
        for data in packets if flow.transport == "udp" else _framed(b"".join(packets)):
            fields = _Fields(data)
            header = fields.take(_DNS_HEADER)
            # An answer, another opcode than a query or an update, or the reserved bit.
            if header[2] & 0x80 or header[2] >> 3 not in (0, 5) or header[3] & 0x40:
                raise ValueError
            if not (
                names := [_question_name(fields) for _ in range(int.from_bytes(header[4:6], "big"))]
            ):
                raise ValueError
            title = f"DNS query for {names[0].decode('latin-1')}"
            flow.messages.append(
                Message(
                    title, TO_SERVER, {"dns.query": [Value(name) for name in names if name]}, data
                )
            )
    except ValueError:
        flow.doubt = flow.doubt or "a DNS query is irregular or cut short"


def _framed(stream: bytes) -> Iterator[bytes]:
    """The DNS messages of a TCP stream."""
    fields = _Fields(stream)
    while fields:
        yield fields.counted(2)


def _question_name(fields: _Fields) -> bytes:
    """Reads one question of a DNS query, and gives its name."""
    labels = list(iter(lambda: fields.counted(1), b""))
    if any(len(label) > 63 for label in labels) or sum(map(len, labels)) > 255:
        raise ValueError  # A pointer, which a query has no use for.
    fields.take(4)
    return b".".join(labels)


def read_tls(flow: Flow, stream: bytes) -> None:
    """Adds a client's hello to its flow."""
    try:
        records, handshake = _Fields(stream), b""
        while len(handshake) < 4 + int.from_bytes(handshake[1:4], "big"):
            if records.take(3)[0] != _HANDSHAKE:
                raise ValueError
            handshake += records.counted(2)
        hello = _Fields(_Fields(handshake[1:]).counted(3))
        hello.take(34)
        for size in (1, 2, 1):  # The session, the ciphers and the compressions.
            hello.counted(size)
        extensions, names = _Fields(hello.counted(2) if hello else b""), []
        while extensions:
            kind, body = extensions.take(2), extensions.counted(2)
            if kind == b"\0\0":
                names.append(_server_name(body))
        if names[1:]:
            raise ValueError
        buffers = {"tls.sni": [Value(name) for name in names]}
        flow.messages.append(Message("TLS client hello", TO_SERVER, buffers, handshake))
    except ValueError:
        flow.doubt = flow.doubt or "a TLS hello is irregular or cut short"


def _server_name(extension: bytes) -> bytes:
    entry = _Fields(_Fields(extension).counted(2))
    if entry.take(1) != b"\0" or not 0 < len(name := entry.counted(2)) <= 255 or b"\0" in name:
        raise ValueError
    return name

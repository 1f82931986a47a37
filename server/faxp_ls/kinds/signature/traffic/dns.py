"""The names that a DNS query asks for. They stay the bytes that they are."""

from faxp_ls.kinds.signature.reading.vocabulary import TO_SERVER
from faxp_ls.kinds.signature.traffic.fields import Fields
from faxp_ls.kinds.signature.traffic.model import Message, Value

PORT = 53
IRREGULAR = "a DNS query is irregular or cut short"
_HEADER = 12


def read_query(data: bytes) -> Message:
    """Raises `ValueError` if the data is no plain query."""
    fields = Fields(data)
    header = fields.take(_HEADER)
    # An answer, another opcode than a query or an update, or the reserved bit.
    if header[2] & 0x80 or header[2] >> 3 not in (0, 5) or header[3] & 0x40:
        raise ValueError
    names = [_question_name(fields) for _ in range(int.from_bytes(header[4:6], "big"))]
    if not names:
        raise ValueError
    buffers = {"dns.query": [Value(name) for name in names if name]}
    return Message(f"DNS query for {names[0].decode('latin-1')}", "dns", TO_SERVER, buffers, data)


def _question_name(fields: Fields) -> bytes:
    """Reads one question of a DNS query, and gives its name."""
    labels = list(iter(lambda: fields.counted(1), b""))
    if any(len(label) > 63 for label in labels) or sum(map(len, labels)) > 255:
        raise ValueError  # A pointer, which a query has no use for.
    fields.take(4)
    return b".".join(labels)

"""The records of a pcap or pcapng file, perhaps gzipped, as far as libpcap reads them."""

import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from faxp import limits
from faxp.budget import UNLIMITED
from faxp_ls.kinds.signature.traffic.model import BadTraffic

_GZIP, _PCAPNG = b"\x1f\x8b", b"\n\r\r\n"
# For each magic number: the length of a record's header, and the parts of a second.
_PCAP_FORMS = {0xA1B2C3D4: (16, 10**6), 0xA1B23C4D: (16, 10**9), 0xA1B2CD34: (24, 10**6)}
_PCAP_HEADER, _PIECE = 24, 8192
_LONGEST_FRAME = 262_144
_LINK_BITS = 0xFFFF  # The others tell of a frame check sequence.
_INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _PACKET = 1, 2, 3, 6
_RESOLUTION = 9
_NO_CAPTURE = "it is no pcap or pcapng file, or its header is damaged"


class Record(NamedTuple):
    link: int
    seconds: float
    frame: bytes


class EndsEarly(Exception):
    """The rest of a file cannot be read. The records before it stand."""


def records_of(data: bytes) -> Iterator[Record]:
    """A capture file's records. Raises `BadTraffic`, or `EndsEarly` in place of a record."""
    data = unzipped(data)
    return _pcapng_records(data) if data.startswith(_PCAPNG) else _pcap_records(data)


def unzipped(data: bytes) -> bytes:
    """The content of a gzip file, up to a cut or damaged place; any other file as it is."""
    if not data.startswith(_GZIP):
        return data
    whole, inflater = bytearray(), zlib.decompressobj(31)
    try:
        for at in UNLIMITED.watching(range(0, len(data), _PIECE)):
            piece = data[at : at + _PIECE]
            while piece:
                earlier = inflater.copy()
                whole += inflater.decompress(piece)
                piece = inflater.unused_data
                inflater = zlib.decompressobj(31) if inflater.eof else inflater
            if len(whole) > limits.MAX_CAPTURE:
                most = limits.MAX_CAPTURE // 10**6
                raise BadTraffic(f"unzipped, it is past the limit of {most} MB")
    except zlib.error:
        with suppress(zlib.error):  # What stands before the damage is kept.
            for byte in piece:
                whole += earlier.decompress(bytes([byte]))
        if not whole:
            raise BadTraffic("its compression is damaged") from None
    return bytes(whole)


def _pcap_records(data: bytes) -> Iterator[Record]:
    order = "<" if int.from_bytes(data[:4], "little") in _PCAP_FORMS else ">"
    magic, snapshot, link = struct.unpack_from(order + "I12xII", data[:24].ljust(24))
    if len(data) < _PCAP_HEADER or magic not in _PCAP_FORMS:
        raise BadTraffic(_NO_CAPTURE)
    size, parts = _PCAP_FORMS[magic]
    header, at = struct.Struct(order + "3I"), _PCAP_HEADER
    # libpcap allows the modified format an Ethernet header beyond the snapshot length.
    most = (snapshot or _LONGEST_FRAME) + (14 if size > 16 else 0)
    while at < len(data):
        if at + size > len(data):
            raise EndsEarly("is cut short")
        seconds, fraction, length = header.unpack_from(data, at)
        start, at = at + size, at + size + length
        if length > _LONGEST_FRAME or at > len(data):
            raise EndsEarly("is damaged" if length > _LONGEST_FRAME else "is cut short")
        frame = data[start : start + min(length, most)]
        yield Record(link & _LINK_BITS, seconds + fraction / parts, frame)


def _pcapng_records(data: bytes) -> Iterator[Record]:
    order = {b"\x4d\x3c\x2b\x1a": "<", b"\x1a\x2b\x3c\x4d": ">"}.get(data[8:12])
    if order is None:
        raise BadTraffic(_NO_CAPTURE)
    first: tuple[int, int] | None = None  # The link type and the snapshot length.
    parts: list[int] = []  # Of a second, for each interface.
    try:
        for kind, body in _blocks(data, order):
            if kind == int.from_bytes(_PCAPNG, "big"):
                parts = []
            elif kind == _INTERFACE:
                link, snapshot = struct.unpack_from(order + "H2xI", body)
                own = link, min(snapshot or _LONGEST_FRAME, _LONGEST_FRAME)
                if own != (first := first or own):
                    raise EndsEarly("mixes link types or snapshot lengths")
                parts.append(_parts_of_a_second(body[8:], order))
            elif kind == _SIMPLE_PACKET and first:
                (length,) = struct.unpack_from(order + "I", body)
                yield Record(first[0], 0, body[4 : 4 + min(length, first[1])])
            elif kind in (_PACKET, _OLD_PACKET):
                fields = order + ("I" if kind == _PACKET else "H2x") + "3I"
                interface, high, low, length = struct.unpack_from(fields, body)
                if not first or length > min(len(body) - 20, first[1]):
                    raise EndsEarly("is damaged")
                yield Record(
                    first[0], (high << 32 | low) / parts[interface], body[20 : 20 + length]
                )
    except (struct.error, IndexError):
        raise EndsEarly("is damaged") from None


def _blocks(data: bytes, order: str) -> Iterator[tuple[int, bytes]]:
    """The type and the body of each block of a pcapng file."""
    at = 0
    while at < len(data):
        UNLIMITED.check()
        kind, size = struct.unpack(order + "2I", data[at : at + 8].ljust(8, b"\xff"))
        if at + size > len(data):
            raise EndsEarly("is cut short")
        if size < 12 or size % 4 or data[at + 4 : at + 8] != data[at + size - 4 : at + size]:
            raise EndsEarly("is damaged")
        yield kind, data[at + 8 : at + size - 4]
        at += size


def _parts_of_a_second(options: bytes, order: str) -> int:
    """The unit of an interface's timestamps."""
    at = 0
    while at + 4 < len(options):
        code, length = struct.unpack_from(order + "2H", options, at)
        if code == _RESOLUTION:
            power = options[at + 4]
            return int(2 ** (power & 0x7F) if power & 0x80 else 10**power)
        at += 4 + length + -length % 4
    return 10**6

"""Writing small captures."""

import struct

FIRST_PORT = 10_000
_CLIENT, _SERVER = bytes([192, 0, 2, 1]), bytes([192, 0, 2, 2])


def pcap(*flows):
    packets = (packet for flow in flows for packet in flow)
    records = (struct.pack("<4I", 1, at, len(p), len(p)) + p for at, p in enumerate(packets))
    return struct.pack("<IHH4I", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101) + b"".join(records)


def _ip(source, target, protocol, body):
    head = struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(body), 0, 0, 64, protocol, 0)
    return head + source + target + body


def datagram(payload, port=FIRST_PORT, to=9):
    return [_ip(_CLIENT, _SERVER, 17, struct.pack(">4H", port, to, 8 + len(payload), 0) + payload)]


def connection(exchange, port=FIRST_PORT, to=80, size=60_000):
    """`exchange` is a request, or a request and a response. Segments have at most `size` bytes."""
    sent = {True: 0, False: 0}

    def segment(to_server, flags, data=b""):
        order, seq = 1 if to_server else -1, sent[to_server]
        sent[to_server] += len(data) + bool(flags & 0x03)
        numbers = *(port, to)[::order], seq, sent[not to_server], 0x50, flags, 65535, 0, 0
        return _ip(*(_CLIENT, _SERVER)[::order], 6, struct.pack(">HHIIBBHHH", *numbers) + data)

    packets = [segment(True, 0x02), segment(False, 0x12), segment(True, 0x10)]
    for turn, data in enumerate(exchange if isinstance(exchange, tuple) else [exchange]):
        packets += [
            segment(not turn, 0x18, data[at : at + size]) for at in range(0, len(data), size)
        ]
        packets.append(segment(bool(turn), 0x10))
    return [*packets, segment(True, 0x11), segment(False, 0x11), segment(True, 0x10)]


def ip(protocol, body):
    return _ip(_CLIENT, _SERVER, protocol, body)

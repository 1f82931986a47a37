"""The handshake of TLS, as far as it is not encrypted: the hellos and the certificates."""

import hashlib
import re
from collections.abc import Iterator

from faxp.budget import UNLIMITED
from faxp_ls.kinds.signature.reading.vocabulary import TO_SERVER
from faxp_ls.kinds.signature.traffic.certificates import certificate_buffers
from faxp_ls.kinds.signature.traffic.fields import Fields
from faxp_ls.kinds.signature.traffic.model import Message, Value

HELLO = re.compile(rb"\x16\x03[\0-\3]..\x01", re.DOTALL)
IRREGULAR = "a TLS handshake is irregular"
_CHANGE_OF_CIPHER, _ALERT, _HANDSHAKE, _APPLICATION_DATA = 20, 21, 22, 23
_CLIENT_HELLO, _SERVER_HELLO, _CERTIFICATE = 1, 2, 11
_SERVER_NAME, _CURVES, _POINT_FORMATS = 0, 10, 11
_Buffers = dict[str, list[Value]]


class Handshake:
    """One direction's handshake. Suricata has one set of buffers for all of it."""

    def __init__(self, stream: bytes, direction: str, start: int) -> None:
        self.encrypted_from: int | None = None  # Where its first application data starts.
        self.irregular_at: int | None = None
        self._records, self._start = Fields(stream[start:]), start
        self._length = len(stream) - start
        buffers: _Buffers = {}
        end = start
        try:
            for kind, body in self._messages():
                if found := _buffers_of(kind, body):
                    if found.keys() & buffers.keys():
                        raise ValueError
                    buffers, end = buffers | found, start + self._records.at
        except ValueError:
            self.irregular_at = start + self._records.at
        title = "TLS client hello" if direction == TO_SERVER else "TLS server hello"
        title = "TLS certificates" if "tls.certs" in buffers else title
        offsets = start + 1, end, len(stream) + 2  # It can be inspected again until the close.
        raw = stream[start:end]
        self.message = Message(title, "tls", direction, buffers, raw, offsets=offsets)

    def _messages(self) -> Iterator[tuple[int, bytes]]:
        """The type and the body of each whole message before the cipher changes."""
        records, pending, is_plain = self._records, b"", True
        while records.at + 5 <= self._length:
            UNLIMITED.check()
            kind, major, _ = records.take(3)
            if kind == _APPLICATION_DATA:
                self.encrypted_from = self._start + records.at - 3
                return
            if major != 3 or kind not in (_CHANGE_OF_CIPHER, _ALERT, _HANDSHAKE):
                raise ValueError
            length = records.number(2)
            body = records.take(min(length, self._length - records.at))
            is_plain &= kind != _CHANGE_OF_CIPHER
            pending += body if is_plain and kind == _HANDSHAKE else b""
            while len(pending) >= (end := 4 + int.from_bytes(pending[1:4], "big")):
                if len(body) < length:
                    raise ValueError
                yield pending[0], pending[4:end]
                pending = pending[end:]


def _buffers_of(kind: int, body: bytes) -> _Buffers:
    if kind == _CERTIFICATE:
        chain, certificates = Fields(Fields(body).counted(3)), []
        while chain:
            certificates.append(chain.counted(3))
        return certificate_buffers(certificates) if certificates else {}
    if kind not in (_CLIENT_HELLO, _SERVER_HELLO):
        return {}
    hello, is_client = Fields(body), kind == _CLIENT_HELLO
    version = hello.take(2)
    hello.take(32)
    hello.counted(1)
    ciphers = hello.counted(2) if is_client else hello.take(2)
    hello.take(hello.number(1) if is_client else 1)
    listed, extensions = Fields(hello.counted(2) if hello else b""), dict[int, bytes]()
    while listed:
        number = listed.number(2)
        if number in extensions:
            raise ValueError
        extensions[number] = listed.counted(2)
    numbers = [_numbers(version), _numbers(ciphers), list(extensions)]
    if not is_client:
        return _fingerprint("ja3s", numbers)
    curves, formats = extensions.get(_CURVES), extensions.get(_POINT_FORMATS)
    numbers.append(_numbers(Fields(curves).counted(2)) if curves else [])
    numbers.append(list(Fields(formats).counted(1)) if formats else [])
    named = extensions.get(_SERVER_NAME)
    return _fingerprint("ja3", numbers) | ({"tls.sni": [_server_name(named)]} if named else {})


def _numbers(data: bytes) -> list[int]:
    return [int.from_bytes(data[at : at + 2], "big") for at in range(0, len(data), 2)]


def _fingerprint(name: str, fields: list[list[int]]) -> _Buffers:
    """The JA3 string of a hello's numbers, and its hash. Those of GREASE are left out."""
    kept = ([n for n in each if n % 0x1010 != 0x0A0A] for each in fields)
    text = ",".join("-".join(map(str, each)) for each in kept).encode()
    digest = hashlib.md5(text, usedforsecurity=False).hexdigest().encode()
    return {f"{name}.string": [Value(text)], f"{name}.hash": [Value(digest)]}


def _server_name(extension: bytes) -> Value:
    entry = Fields(Fields(extension).counted(2))
    if entry.take(1) != b"\0" or not 0 < len(name := entry.counted(2)) <= 255 or b"\0" in name:
        raise ValueError
    return Value(name)

"""Bytes that are not taken apart into buffers, as a bound on what those buffers can hold.

Normalising moves and drops punctuation, but keeps each run of letters and digits. So a content
with a word that is not in the bytes is in none of their buffers.
"""

import re
from urllib.parse import unquote_to_bytes

from faxp.memo import cached_property

_WORD = re.compile(rb"[a-z0-9]+")
# The size of an HTTP chunk, or the header of a TLS record: either may stand inside a word.
_FRAMING = re.compile(rb"\r?\n[0-9a-f]+(?:[; \t][^\n]*)?\r?\n|\x16\x03[\0-\4]..", re.DOTALL)
_COMPRESSED = re.compile(rb"content-encoding|\A\x1f\x8b")
_BEST_FIT = re.compile(rb"(?m)^[a-z-]+[ \t]\S*?(?:%u|%[89a-f]|[\x80-\xff])")
_BODIES = ("file.data", "http.request_body")
_VERBATIM = ("http.", "sip.", "dns.query", "tls.sni", "tls.certs", "ssh.proto", "ssh.software")


def words_of(content: bytes) -> list[bytes]:
    """The runs of letters and digits in a content, in small letters."""
    return _WORD.findall(content.lower())


class Words:
    """The words of some bytes."""

    def __init__(self, data: bytes) -> None:
        self._data = data

    @cached_property
    def text(self) -> bytes:
        """The bytes in small letters, and again without framing and without percent escapes."""
        lowered = self._data.lower()
        forms = [lowered, _FRAMING.sub(b"", lowered), unquote_to_bytes(lowered).lower()]
        return b"\0".join(dict.fromkeys(forms))

    @cached_property
    def _unbounded(self) -> tuple[str, ...]:
        """The buffers of HTTP in which decoding may make new words."""
        bodies = _BODIES if _COMPRESSED.search(self.text) else ()
        return (*bodies, *(["http.uri"] if _BEST_FIT.search(self.text) else []))

    def bound(self, buffer: str, protocol: str) -> bool:
        """Whether each word of a protocol's buffer has to be among them."""
        if protocol == "smtp":  # An attachment is encoded, and has a name.
            return buffer == "file.data" and b"name" not in self.text
        is_verbatim = buffer.startswith(_VERBATIM) or (buffer, protocol) == ("file.data", "http")
        return is_verbatim and protocol != "http2" and buffer not in self._unbounded

"""The buffers of a chain of X.509 certificates, with the names spelt as Suricata spells them."""

import hashlib

from faxp_ls.kinds.signature.traffic.fields import Fields
from faxp_ls.kinds.signature.traffic.model import Value, joined

_INTEGER, _BITS, _SEQUENCE, _VERSION = 0x02, 0x03, 0x30, 0xA0
_STRINGS = (0x0C, 0x12, 0x13, 0x14, 0x16, 0x1A)
_ATTRIBUTES = {
    bytes.fromhex(identifier): name
    for identifier, name in {
        "550403": b"CN",
        "550404": b"surname",
        "550405": b"serialNumber",
        "550406": b"C",
        "550407": b"L",
        "550408": b"ST",
        "550409": b"streetAddress",
        "55040a": b"O",
        "55040b": b"OU",
        "55040c": b"title",
        "55040d": b"description",
        "55040f": b"businessCategory",
        "550411": b"postalCode",
        "550429": b"name",
        "55042a": b"givenName",
        "2a864886f70d010901": b"Email",
        "2a864886f70d010902": b"unstructuredName",
        "0992268993f22c640119": b"DC",
        "2b0601040182373c020101": b"msJurisdictionLocality",
        "2b0601040182373c020102": b"msJurisdictionStateOrProvince",
        "2b0601040182373c020103": b"msJurisdictionCountry",
    }.items()
}
_UNSPELT = "how Suricata spells a part of this certificate's name is not modelled"


def certificate_buffers(chain: list[bytes]) -> dict[str, list[Value]]:
    """The buffers of a chain, most of them of its first. Raises `ValueError` if that is odd."""
    [signed, _, _] = _members(_members(chain[0], _SEQUENCE)[0], _SEQUENCE, _SEQUENCE, _BITS)
    fields = [each for each in _elements(signed) if each[0] != _VERSION][:6]
    if [tag for tag, _ in fields] != [_INTEGER, *[_SEQUENCE] * 5]:
        raise ValueError
    serial, _, issuer, _, subject, _ = (content for _, content in fields)
    digest = hashlib.sha1(chain[0], usedforsecurity=False).digest()
    names = {"tls.cert_subject": _name(subject), "tls.cert_issuer": _name(issuer)}
    return {buffer: [name] for buffer, name in names.items() if name.data} | {
        "tls.certs": [Value(each) for each in chain],
        "tls.cert_serial": [Value(serial.hex(":").upper().encode())],
        "tls.cert_fingerprint": [Value(digest.hex(":").encode())],
    }


def _name(data: bytes) -> Value:
    """A distinguished name, such as `C=US, O=Example, CN=example.com`."""
    pieces: list[Value | bytes] = []
    for _, relative in _elements(data):
        for at, (_, attribute) in enumerate(_elements(relative)):
            (_, identifier), (tag, text) = _elements(attribute)
            is_text = tag in _STRINGS and text.decode(errors="replace").encode() == text
            is_spelt = identifier in _ATTRIBUTES and is_text and b"\0" not in text
            pieces += [b" + " if at else b", ", _ATTRIBUTES.get(identifier, b"?"), b"="]
            pieces.append(Value(text, doubt="" if is_spelt else _UNSPELT))
    return joined(pieces[1:])


def _members(data: bytes, *tags: int) -> list[bytes]:
    """The contents of some elements, which have to be of these tags."""
    elements = _elements(data)
    if tuple(tag for tag, _ in elements) != tags:
        raise ValueError
    return [content for _, content in elements]


def _elements(data: bytes) -> list[tuple[int, bytes]]:
    """The tag and the content of each element in some bytes of DER."""
    fields, found = Fields(data), []
    while fields:
        tag, length = fields.take(2)
        found.append((tag, fields.counted(length - 0x80) if length > 0x80 else fields.take(length)))
    return found

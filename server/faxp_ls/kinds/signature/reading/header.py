"""A signature's header: its protocol, its addresses and its ports."""

import re
from collections.abc import Callable
from functools import lru_cache
from ipaddress import IPv4Address, IPv6Address, ip_network
from typing import NamedTuple

from faxp_ls.kinds.signature.reading.keywords import Refusal
from faxp_ls.kinds.signature.reading.vocabulary import ACTIONS, PROTOCOLS, TRANSPORTS

Address = IPv4Address | IPv6Address

_TOKEN = re.compile(r"[\[\]!]|[^\[\]!,\s]+")
_PORTS = re.compile(r"(\d{0,5})(:?)(\d{0,5})")
_PLAIN_IPV4 = re.compile(r"(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!\Z)|\Z)){4}")
_DEEPEST = 64


class Header(NamedTuple):
    action: str = "alert"
    protocol: str = "ip"
    source: str = "any"
    source_ports: str = "any"
    arrow: str = "->"
    target: str = "any"
    target_ports: str = "any"


@lru_cache(maxsize=1024)
def read_header(text: str, *, is_strict: bool) -> Header:
    """Splits a header into its fields.

    Snort 3 needs only an action and a protocol. Raises `Refusal`.
    """
    words, depth = list[str](), 0
    for word in text.replace("\\", " ").split():
        if depth:
            words[-1] += " " + word
        else:
            words.append(word)
        depth += word.count("[") - word.count("]")
    if len(words) != len(Header._fields):
        if is_strict and text:
            raise Refusal(
                "a header is an action, a protocol, and an address and a port on each side of ->",
                None,
            )
        return Header(*words[:2]) if text else Header()
    header = Header(words[0].lower(), words[1].lower().partition(":")[0], *words[2:])
    if is_strict:
        check_header(header)
    return header


def check_header(header: Header) -> None:
    """Raises `Refusal` for a header that Suricata would not load."""
    if header.action.partition(":")[0] not in ACTIONS:
        raise Refusal(f"{header.action} is no action: use alert, drop, pass or reject", None)
    if header.protocol not in TRANSPORTS | PROTOCOLS:
        raise Refusal(f"Suricata knows no protocol {header.protocol}", None)
    if header.arrow not in ("->", "<>", "=>"):
        raise Refusal(f"{header.arrow} is no direction: use -> or <>", None)
    for written in (header.source_ports, header.target_ports):
        if written == "!any" or not all(map(_is_a_port, _literal_items(written))):
            raise Refusal(f"{written} is no port, range or list of them", None)
    for written in (header.source, header.target):
        if written == "!any" or not all(map(_is_an_address, _literal_items(written))):
            raise Refusal(f"{written[:40]} is no address, network or list of them", None)


def _literal_items(written: str) -> list[str]:
    """The addresses or ports of a list, without its variables and `any`."""
    return [
        each
        for each in _TOKEN.findall(written)
        if each not in "[]!" and each.lower() != "any" and each[0] != "$"
    ]


def _port_range(item: str) -> range:
    found = _PORTS.fullmatch(item)
    if not found or (found[3] and not found[2]):
        return range(0)
    return range(int(found[1] or 0), int(found[3] or (65535 if found[2] else found[1])) + 1)


def _is_a_port(item: str) -> bool:
    return bool(ports := _port_range(item)) and ports[-1] <= 65535


def _is_an_address(item: str) -> bool:
    return bool(_PLAIN_IPV4.fullmatch(item) or _address_range(item))


@lru_cache(maxsize=4096)
def _address_range(item: str) -> tuple[Address, Address] | None:
    """The first and the last address of a network or a range; None if the item is neither."""
    try:
        ends = [ip_network(end, strict=False) for end in item.split("-")]
    except ValueError:
        return None
    return (ends[0][0], ends[-1][-1]) if ends[0].version == ends[-1].version else None


@lru_cache(maxsize=1 << 14)
def takes_port(written: str, port: int) -> bool | None:
    """Whether a header's list of ports has this one; None if that depends on a variable."""
    return _holds(_parsed(written), lambda item: port in _port_range(item))


@lru_cache(maxsize=1 << 14)
def takes_address(written: str, address: Address) -> bool | None:
    """Whether a header's list of addresses has this one; None if a variable decides."""

    def has_it(item: str) -> bool | None:
        if not (ends := _address_range(item)):
            return None
        return ends[0].version == address.version and int(ends[0]) <= int(address) <= int(ends[1])

    return _holds(_parsed(written), has_it, str(address))


class _List(NamedTuple):
    """A list of a header. As in Suricata, a negation in a nested one holds for all of it."""

    taken: list[str]
    left_out: list["_List"]
    plain: set[str]  # Single IPv4 addresses, of which a rule may have hundreds.


@lru_cache(maxsize=4096)
def _parsed(written: str) -> _List:
    tokens = _TOKEN.findall(written)[::-1]

    def read_into(found: _List, depth: int) -> _List:
        token = tokens.pop() if tokens and depth < _DEEPEST else "$"
        if token == "!":
            found.left_out.append(read_into(_List([], [], set()), depth + 1))
        elif token == "[":
            while tokens and tokens[-1] != "]" and depth + 1 < _DEEPEST:
                read_into(found, depth + 1)
            found.taken.extend(["$"] if depth + 1 == _DEEPEST else [])
            del tokens[-1:]
        elif _PLAIN_IPV4.fullmatch(token):
            found.plain.add(token)
        else:
            found.taken.append(token)
        return found

    return read_into(_List([], [], set()), 0)


def _holds(listed: _List, has_it: Callable[[str], bool | None], plain: str = "") -> bool | None:
    """Whether a list has something. `has_it` judges one item, and `plain` is how it is written."""
    taken = [
        None if each[0] == "$" else each.lower() == "any" or has_it(each) for each in listed.taken
    ]
    taken += [plain in listed.plain] if listed.plain else [] if taken else [True]
    left_out = [_holds(each, has_it, plain) for each in listed.left_out]
    if True in left_out or not (None in taken or any(taken)):
        return False
    return True if any(taken) and None not in left_out else None

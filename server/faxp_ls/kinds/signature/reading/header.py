"""A signature's header: its protocol, and the addresses and ports that are written out."""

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
    words, depth = [""], 0
    for char in text.replace("\\", " ").strip():
        depth += (char == "[") - (char == "]")
        if not char.isspace() or depth:
            words[-1] += char
        elif words[-1]:
            words.append("")
    if len(words) != len(Header._fields):
        if is_strict and text:
            raise Refusal(
                "a header is an action, a protocol, and an address and a port on each side of ->",
                None,
            )
        return Header(*words[:2]) if text else Header()
    header = Header(words[0].lower(), words[1].lower().partition(":")[0], *words[2:])
    if is_strict:
        _check_header(header)
    return header


def _check_header(header: Header) -> None:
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
    try:
        return all(ip_network(end, strict=False).num_addresses for end in item.split("-"))
    except ValueError:
        return False


def takes_port(written: str, port: int) -> bool | None:
    """Whether a header's list of ports has this one; None if that depends on a variable."""
    return _list_takes(written, lambda item: port in _port_range(item))


def takes_address(written: str, address: Address) -> bool | None:
    """Whether a header's list of addresses has this one; None if a variable decides."""

    def holds(item: str) -> bool | None:
        return (
            address in ip_network(item, strict=False)
            if "-" not in item and _is_an_address(item)
            else None
        )

    return _list_takes(written, holds)


def _list_takes(written: str, holds: Callable[[str], bool | None]) -> bool | None:
    """Evaluates a nested list with negations, where `holds` judges one literal item."""
    tokens = _TOKEN.findall(written)[::-1]

    def item(depth: int) -> tuple[bool, bool | None]:
        """Whether the next item is negated, and whether what it names holds."""
        token = tokens.pop() if tokens else "$"
        token = token if depth < _DEEPEST else "$"
        if token == "!":
            is_negated, inner = item(depth + 1)
            return not is_negated, inner
        if token != "[":
            return False, None if token[0] == "$" else token.lower() == "any" or holds(token)
        members = []
        while tokens and tokens[-1] != "]":
            members.append(item(depth + 1))
        del tokens[-1:]
        left_out = [each for is_negated, each in members if is_negated]
        taken = [each for is_negated, each in members if not is_negated] or [True]
        if True in left_out or not (None in taken or any(taken)):
            return False, False
        return False, True if any(taken) and None not in left_out else None

    is_negated, found = item(0)
    return found if found is None else found != is_negated

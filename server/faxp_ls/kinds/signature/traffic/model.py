"""Traffic as rules see it: messages, each with its buffers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv6Address
from typing import NamedTuple


class BadTraffic(Exception):
    """A capture or a request cannot be read."""


class Value(NamedTuple):
    """One value of a buffer. `origins` has each byte's place in the raw text, or -1."""

    data: bytes
    origins: Sequence[int] = ()
    doubt: str = ""  # Why the engine may see other bytes.
    # The engine is sure to inspect so many bytes in one piece. Past that, `cut` says why not.
    whole_to: int | None = None
    cut: str = ""

    def part(self, start: int, end: int | None = None) -> "Value":
        return Value(self.data[start:end], self.origins[start:end])


def joined(pieces: Iterable[Value | bytes]) -> Value:
    """One value made of several, which keeps each byte's origin."""
    values = [each if isinstance(each, Value) else Value(each) for each in pieces]
    is_mapped = any(each.origins for each in values)
    origins = (
        [at for each in values for at in each.origins or [-1] * len(each.data)] if is_mapped else ()
    )
    doubt = next((each.doubt for each in values if each.doubt), "")
    return Value(b"".join(each.data for each in values), origins, doubt)


class End(NamedTuple):
    """One end of a flow."""

    address: IPv4Address | IPv6Address
    port: int | None

    def __str__(self) -> str:
        return f"{self.address}" if self.port is None else f"{self.address} port {self.port}"


@dataclass(eq=False)
class Flow:
    transport: str  # Such as `tcp`.
    client: End | None = None  # None for a raw request.
    server: End | None = None
    protocol: str = ""  # Of the application; empty if it is none that is modelled.
    # Why Suricata may see more in it than its messages have.
    doubt: str = ""
    has_handshake: bool = True
    is_irregular: bool = False  # Then even its messages are in doubt.
    # For each direction: the packets' payloads, in the stream's order.
    payloads: dict[str, list[Value]] = field(default_factory=dict)
    messages: list["Message"] = field(default_factory=list)


@dataclass(eq=False)
class Message:
    """A request, a response, a query or a hello."""

    title: str
    direction: str
    buffers: dict[str, list[Value]]
    raw: bytes = b""
    doubt: str = ""  # Why it may have more buffers.


@dataclass
class Traffic:
    flows: list[Flow]
    doubt: str = ""  # Why some packets are not among the flows.

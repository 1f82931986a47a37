"""Whether a signature's header takes a flow: its protocols, its addresses and its ports."""

from typing import NamedTuple

from faxp_ls.kinds.signature.reading.header import Header, takes_address, takes_port
from faxp_ls.kinds.signature.reading.keywords import Signature
from faxp_ls.kinds.signature.reading.vocabulary import TO_SERVER
from faxp_ls.kinds.signature.traffic.model import End, Flow
from faxp_ls.kinds.signature.traffic.protocols import DETECTED

_ALIKE = {
    "http": ("http", "http2"),
    "http1": ("http",),
    "dcerpc": ("dcerpc", "smb"),
    "ikev2": ("ike",),
}
_WITH_FILES = frozenset({"http", "http2", "smtp", "smb", "nfs", "ftp-data"})
_UNFOLLOWED = "and Suricata does not follow such a stream unless stream.midstream is set"


class Fit(NamedTuple):
    """Why a header does not take a flow, or else what that assumes of its variables."""

    mismatch: str = ""
    assumed: tuple[str, ...] = ()


def protocols_of(signature: Signature, header: Header) -> frozenset[str]:
    """The application protocols that a rule is for; none if it is for any."""
    protocol, buffers = signature.protocol, signature.buffers
    if not protocol and any(each.startswith("file.") for each in buffers):
        return _WITH_FILES
    if protocol == "tls" != header.protocol and all(each.startswith("ja") for each in buffers):
        return frozenset({"tls", "quic"} if buffers else {"tls"})
    return frozenset(_ALIKE.get(protocol, [protocol] if protocol else []))


def protocol_mismatch(header: Header, protocols: frozenset[str], flow: Flow) -> str:
    """Why the flow is not of the rule's protocol; empty if it may be."""
    written = header.protocol
    transport = next((t for t in ("tcp", "udp", "icmp", "sctp") if written.startswith(t)), "")
    if transport not in ("", flow.transport):
        return f"the rule is for {written}, and this is {flow.transport}"
    if written[-1] in "46" and flow.client and str(flow.client.address.version) != written[-1]:
        return f"the rule is for {written}, and this is IPv{flow.client.address.version}"
    if protocols and flow.transport == "tcp" and not flow.streams:
        return lack_of_a_session(flow)
    is_untold = not protocols <= DETECTED and flow.transport in ("tcp", "udp")
    if not protocols or protocols & flow.possible or is_untold:
        return ""
    wanted = "a protocol with files" if protocols is _WITH_FILES else min(protocols)
    return f"the rule is for {wanted}, and this is {flow.protocol or 'something else'}"


def lack_of_a_session(flow: Flow) -> str:
    """Why Suricata has no stream of a flow of TCP."""
    first = flow.first_packet
    if flow.is_after_a_timeout and first:
        return f"the connection timed out before packet {first.moment.packet}, {_UNFOLLOWED}"
    return f"the capture lacks this connection's handshake, {_UNFOLLOWED}"


def address_fit(written: Header, filled: Header, flow: Flow, direction: str) -> Fit:
    """How a header takes one direction of a flow. `filled` has the values of its variables."""
    if not (flow.client and flow.server):
        return Fit()
    ends = (flow.client, flow.server) if direction == TO_SERVER else (flow.server, flow.client)
    ways = [ends] if written.arrow == "->" else [ends, ends[::-1]]
    fits = [_fit(written, filled, *each) for each in ways]
    return min(fits, key=lambda each: (bool(each.mismatch), len(each.assumed)))


def _fit(written: Header, filled: Header, source: End, target: End) -> Fit:
    assumed = []
    for end, name in ((source, "source"), (target, "target")):
        addresses, ports = getattr(filled, name), getattr(filled, f"{name}_ports")
        has_port = ports.strip("[]").lower() == "any"
        tests = (
            (takes_address(addresses, end.address), name, end.address),
            (
                has_port if end.port is None else takes_port(ports, end.port),
                f"{name}_ports",
                end.port,
            ),
        )
        for is_taken, field, own in tests:
            if is_taken:
                continue
            listed = getattr(written, field)
            listed = listed if len(listed) <= 40 else listed[:39] + "…"
            if own is None:
                return Fit(f"its header wants the port {listed}, and this packet has none")
            shown = f"port {own}" if isinstance(own, int) else str(own)
            if is_taken is False:
                return Fit(f"its header does not take {shown} for {listed}")
            assumed.append(f"{shown} is in {listed}")
    return Fit("", tuple(assumed))

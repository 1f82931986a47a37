"""Trying a whole signature on traffic: its header, its direction and all of its buffers."""

import re
from collections.abc import Iterator
from dataclasses import replace

from faxp.budget import UNLIMITED
from faxp_ls.kinds.signature.judging.attempts import (
    Attempt,
    Tried,
    is_monotone,
    on_buffers,
    on_value,
    together,
)
from faxp_ls.kinds.signature.judging.inspection import Inspection
from faxp_ls.kinds.signature.judging.payloads import on_payloads
from faxp_ls.kinds.signature.reading.header import Header, takes_address, takes_port
from faxp_ls.kinds.signature.reading.keywords import Signature
from faxp_ls.kinds.signature.reading.vocabulary import PAYLOAD, TO_CLIENT, TO_SERVER, Dialect
from faxp_ls.kinds.signature.spec import NO_BUFFER, SignatureSpec
from faxp_ls.kinds.signature.traffic.model import Flow, Message, Traffic, Value

_DERIVED = {"http": "http.", "dns": "dns.query", "tls": "tls.sni"}
_NO_HANDSHAKE = (
    "the capture lacks this connection's handshake, "
    "and Suricata passes over such a stream unless stream.midstream is set"
)
# They only set something, or thin out the alerts after the first.
_HARMLESS = re.compile(
    r"(?:flowbits|hostbits|xbits):\s*(?:set|unset|toggle|noalert)|threshold:.*(?:type\s+limit|count\s+1\b)",
    re.DOTALL,
)


def run_on(spec: SignatureSpec, traffic: Traffic, *, is_strict: bool) -> Attempt:
    """Tries a signature on each flow, and gives the attempt that comes nearest. With `is_strict`, a
    condition that is not judged, such as a flowbit, leaves a match undecided. Raises `faxp.Error`
    for a rule that does not load.
    """
    signature, header = spec.signature, spec.header
    best = Attempt(False, blocker="the traffic has no packets")
    is_one_way = signature.direction and header.arrow != "=>"
    for flow in traffic.flows:
        for direction in [signature.direction] if is_one_way else [TO_SERVER, TO_CLIENT]:
            UNLIMITED.check()
            for attempt in _Direction(signature, header, flow, direction).attempts():
                best = attempt if attempt.nearness > best.nearness or not best.place else best
        if best.holds:
            break
    conditions = unjudged_conditions(signature)
    doubt = "" if best.holds else traffic.doubt
    if (
        best.holds
        and is_strict
        and (unsure := [*conditions, *(each for each in best.unjudged if each == "flow")])
    ):
        doubt = f"the rest of the rule matches, but {unsure[0]} is not judged"
    best.unjudged[:0] = conditions
    return replace(best, holds=None, doubt=best.doubt or doubt) if doubt else best


def unjudged_conditions(signature: Signature) -> list[str]:
    """The names of the options that could stop an alert, and that no buffer decides."""
    options = (
        o
        for o in signature.conditions
        if o.name != "flow" and not _HARMLESS.match(f"{o.name}:{o.value}")
    )
    return list(dict.fromkeys(option.name for option in options))


class _Direction:
    """A signature on the packets that go one way in one flow."""

    def __init__(self, signature: Signature, header: Header, flow: Flow, direction: str) -> None:
        self._signature = signature
        self._header = header
        self._flow = flow
        self._direction = direction
        self._unjudged: list[str] = []
        self._protocol = {"http1": "http"}.get(signature.protocol, signature.protocol)

    def attempts(self) -> Iterator[Attempt]:
        flow, blocker = self._flow, self._protocol_mismatch() or self._address_mismatch()
        place = f"{flow.transport} {flow.client} → {flow.server}" if flow.client else "the request"
        for attempt in (
            [Attempt(False, blocker=blocker)] if blocker else self._attempts_on_buffers()
        ):
            if attempt.holds and (doubt := self._doubt_of_a_match()):
                attempt.holds, attempt.doubt = None, doubt
            attempt.place, attempt.unjudged = place, self._unjudged
            yield attempt

    def _protocol_mismatch(self) -> str:
        """Why the flow is not of the rule's protocol; empty if it may be."""
        flow, written, protocol = self._flow, self._header.protocol, self._protocol
        transport = next(
            (each for each in ("tcp", "udp", "icmp") if written.startswith(each)),
            "tcp" if protocol in ("http", "tls") else "",
        )
        version = {"4": 4, "6": 6}.get(written[-1]) if written.startswith(("ip", "icmp")) else None
        if transport not in ("", flow.transport) or (
            version and flow.client and flow.client.address.version != version
        ):
            return f"the rule is for {written}, and this is {flow.transport}"
        needs_a_stream = protocol or "established" in self._signature.values("flow")
        if not flow.has_handshake and needs_a_stream and not flow.is_irregular:
            return _NO_HANDSHAKE
        is_known = (
            flow.protocol or protocol in _DERIVED or flow.transport not in ("tcp", "udp")
        ) and not flow.doubt
        is_other = protocol not in ("", flow.protocol) and (
            is_known or "dns" in (flow.protocol, protocol)
        )
        may_be_dns = flow.doubt and flow.server and flow.server.port == 53
        if not is_other or (protocol == "dns" and may_be_dns):
            return ""
        return f"the rule is for {protocol}, and this is {flow.protocol or 'something else'}"

    def _address_mismatch(self) -> str:
        """Why the header does not take the flow's addresses or ports; empty if it may."""
        flow, header = self._flow, self._header
        states = {"established", "not_established"} & {*self._signature.values("flow")}
        if flow.transport == "tcp":
            states.discard("established")
        if states:
            self._unjudged.append("flow")
        if not (flow.client and flow.server):
            self._unjudged.append("addresses and ports")
            return ""
        ends = (flow.client, flow.server)
        if self._direction == TO_CLIENT:
            ends = (flow.server, flow.client)
        ways = []
        for source, target in [ends] if header.arrow == "->" else [ends, ends[::-1]]:
            way = {
                f"the address {end.address}": takes_address(written, end.address)
                for end, written in ((source, header.source), (target, header.target))
            }
            for end, written in ((source, header.source_ports), (target, header.target_ports)):
                own = written == "any" if end.port is None else takes_port(written, end.port)
                way[f"port {end.port} for {written[:30]}"] = own
            ways.append(way)
        if usable := [way for way in ways if False not in way.values()]:
            if None in usable[0].values():
                self._unjudged.append("address and port variables")
            return ""
        return "its header does not take " + next(
            name for name, own in ways[0].items() if own is False
        )

    def _doubt_of_a_match(self) -> str:
        """Why Suricata may not fire on this flow although the buffers match."""
        flow = self._flow
        if flow.is_irregular:
            return flow.doubt
        if not flow.has_handshake:
            return _NO_HANDSHAKE
        if self._protocol not in ("", flow.protocol):
            return f"whether Suricata takes this for {self._protocol} is not modelled"
        return "" if self._signature.instances else NO_BUFFER

    def _attempts_on_buffers(self) -> Iterator[Attempt]:
        """An attempt on the payload, and one on each message of this direction."""
        signature, flow = self._signature, self._flow
        if self._header.arrow == "=>" or (
            signature.dialect is not Dialect.SURICATA
            and (flow.transport != "udp" or signature.buffers != [PAYLOAD])
        ):
            yield Attempt(None, doubt="buffers and streams are derived only as Suricata 7 does")
            return
        own = [each for each in signature.instances if each.buffer != PAYLOAD]
        payload = [
            on_payloads(signature, self._header, each, flow, self._direction)
            for each in signature.instances
            if each.buffer == PAYLOAD
        ]
        if not own or any(each.holds is False for each in payload):
            yield together(payload)
        prefix = _DERIVED.get(flow.protocol, "?")
        derived = [
            each
            for each in own
            if each.buffer.startswith(prefix)
            or (each.buffer == "file.data" and flow.protocol == "http")
        ]
        unknown = [
            Tried(each, None, Inspection(None, f"the buffer {each.buffer} is not derived"))
            for each in own
            if each not in derived
        ]
        messages = (
            [each for each in flow.messages if each.direction == self._direction] if derived else []
        )
        for message in messages:
            unread = {
                each.buffer: [Value(b"", doubt=message.doubt)] for each in derived if message.doubt
            }
            tried = [
                *on_buffers(signature, derived, unread | message.buffers),
                *unknown,
                *(self._payload_during(each, message) for each in payload),
            ]
            yield replace(
                together(sorted(tried, key=lambda each: each.instance.keywords[0].span)),
                message=message,
            )
        if own and (flow.doubt or not derived):
            attempt = together([*payload, *unknown])
            is_empty = flow.client and not flow.payloads.get(self._direction)
            if attempt.holds is not False and not (is_empty and derived):
                yield replace(attempt, holds=None, doubt=flow.doubt or attempt.doubt)
        if derived and not messages:
            way = "request" if self._direction == TO_SERVER else "response"
            yield Attempt(
                False, blocker=f"the rule looks at a {way} ({self._direction}), and there is none"
            )

    def _payload_during(self, payload: Tried, message: Message) -> Tried:
        """A payload's result; undecided unless it surely holds while the message is inspected."""
        is_alone = sum(each.direction == message.direction for each in self._flow.messages) == 1
        if payload.holds and (doubt := self._flow.doubt or message.doubt):
            return payload._replace(inspection=Inspection(None, doubt))
        keywords, signature = payload.instance.keywords, self._signature
        if not payload.holds or (is_alone and len(self._flow.payloads[self._direction]) == 1):
            return payload
        if (
            is_monotone(signature, keywords)
            and len(message.raw) < 1400
            and on_value(signature, payload.instance, Value(message.raw)).holds
        ):
            return payload
        doubt = "which part of the stream is inspected with a message is not modelled"
        return payload._replace(inspection=Inspection(None, doubt))

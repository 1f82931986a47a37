"""Trying one signature on one flow: on its packets, its stream or its messages."""

from collections.abc import Iterator
from dataclasses import replace

from faxp.budget import UNLIMITED
from faxp_ls.kinds.signature.judging.attempts import (
    Attempt,
    Tried,
    contents,
    is_monotone,
    lacks_a_content,
    on_buffers,
    on_value,
    together,
    words,
)
from faxp_ls.kinds.signature.judging.headers import (
    address_fit,
    lack_of_a_session,
    protocol_mismatch,
)
from faxp_ls.kinds.signature.judging.inspection import Inspection
from faxp_ls.kinds.signature.judging.loaded import Loaded
from faxp_ls.kinds.signature.judging.payloads import on_stream
from faxp_ls.kinds.signature.reading.vocabulary import OPPOSITE, PAYLOAD, TO_SERVER, Dialect
from faxp_ls.kinds.signature.traffic.model import Flow, Message, Packet, Value, is_derived

_ONLY_SURICATA = "buffers and streams are derived only as Suricata 7 does"
_OTHER_DIRECTION = "beside TCP and UDP, Suricata may ignore a direction that stands alone in flow"
_BODIES = ("file.data", "http.request_body")
_LONGEST_PACKET = 1400


def attempts_on(rule: Loaded, flow: Flow, *, with_misses: bool) -> Iterator[Attempt]:
    """A rule's attempts on a flow. Without `with_misses`, some that fail are left out.

    Flowbits and thresholds are not judged here.
    """
    if not flow.transport:
        moments = flow.packets[TO_SERVER][0].moment, flow.end
        yield Attempt(None, doubt=flow.doubt, flow=flow, window=moments, times=(0, 1 << 30))
        return
    mismatch = protocol_mismatch(rule.header, rule.protocols, flow)
    # Beside TCP and UDP, Suricata seeks the contents of both directions' rules together.
    is_loose = flow.transport not in ("tcp", "udp") and rule.payload and not rule.states
    for direction in OPPOSITE if is_loose else rule.directions:
        UNLIMITED.check()
        if mismatch or (fit := address_fit(rule.header, rule.filled, flow, direction)).mismatch:
            yield Attempt(False, blocker=mismatch or fit.mismatch, flow=flow)
            continue
        for attempt in _Direction(rule, flow, direction, with_misses).attempts():
            attempt.flow, attempt.direction, attempt.assumed = flow, direction, [*fit.assumed]
            attempt.doubt_it(flow.doubt if flow.is_irregular else "")
            attempt.doubt_it("" if direction in rule.directions else _OTHER_DIRECTION)
            yield attempt


class _Direction:
    """A signature on what goes one way in one flow."""

    def __init__(self, rule: Loaded, flow: Flow, direction: str, with_misses: bool) -> None:
        self._rule, self._signature = rule, rule.signature
        self._flow, self._direction, self._with_misses = flow, direction, with_misses

    def attempts(self) -> Iterator[Attempt]:
        rule, flow = self._rule, self._flow
        if rule.header.arrow == "=>" or (
            self._signature.dialect is not Dialect.SURICATA
            and (flow.transport != "udp" or self._signature.buffers != [PAYLOAD])
        ):
            yield self._anywhere(Attempt(None, doubt=_ONLY_SURICATA))
        elif flow.client and not (rule.own or (flow.streams and rule.is_of_streams)):
            yield from self._on_packets()
        elif flow.streams and flow.client and "not_established" in rule.states:
            yield Attempt(False, blocker="the rule wants a flow that is not established")
        elif rule.own:
            yield from self._on_messages()
        elif rule.payload:
            yield from self._on_stream()
        else:
            yield self._anywhere(Attempt(None, doubt="a raw request has no packets"))

    def _anywhere(self, attempt: Attempt) -> Attempt:
        """An attempt of which neither the time nor the number is known."""
        flow, first = self._flow, self._flow.first_packet
        start = first.moment if first else flow.end._replace(packet=0)
        attempt.window = start, flow.end
        attempt.times = 0, sum(map(len, flow.packets.values())) + len(flow.messages) + 1
        return attempt

    def _protocol_doubt(self) -> str:
        """Why Suricata may not take the flow for the rule's protocol."""
        protocols = self._rule.protocols
        if not protocols or self._flow.protocol in protocols:
            return ""
        first, named = self._flow.first_packet, min(protocols & self._flow.possible or protocols)
        place = f"the flow of packet {first.moment.packet}" if first else "this"
        return self._flow.doubt or f"whether Suricata takes {place} for {named} is not modelled"

    # Single packets.

    def _on_packets(self) -> Iterator[Attempt]:
        rule, flow = self._rule, self._flow
        miss = Attempt(False, blocker=f"no packet goes {self._direction}")
        for at, packet in enumerate(UNLIMITED.watching(flow.packets[self._direction])):
            is_lacking = rule.payload and lacks_a_content(rule.payload.keywords, packet.payload)
            if is_lacking and not (self._with_misses or packet.doubt):
                continue
            attempt = self._on_packet(packet)
            if attempt.holds is not False:
                # Suricata tries a rule that has only a header once in each direction.
                attempt.times = (0, 1) if at and rule.is_only_a_header else (1, 1)
                yield attempt
            elif not at or attempt.nearness > miss.nearness:
                miss = attempt
        yield miss

    def _on_packet(self, packet: Packet) -> Attempt:
        rule, flow = self._rule, self._flow
        if blocker := self._state_mismatch(packet):
            return Attempt(False, blocker=blocker)
        if rule.payload and packet.is_a_tunnel:
            return Attempt(False, blocker="Suricata inspects only the payload inside a tunnel")
        payload, value = rule.payload, Value(packet.payload, doubt=packet.doubt and flow.doubt)
        attempt = together([on_value(rule.signature, payload, value)] if payload else [])
        if failed := next((text for text, holds in rule.packet_tests if not holds(packet)), ""):
            blocker = f"packet {packet.moment.packet} fails {failed}" if attempt.holds else ""
            return replace(attempt, holds=False, blocker=blocker)
        attempt.window = packet.moment, packet.moment
        attempt.doubt_it(flow.cut_at(packet.moment) if payload else "")
        attempt.doubt_it(self._protocol_doubt())
        if rule.protocols and packet.moment.packet < flow.known_from:
            attempt.doubt_it(
                f"Suricata may not know the protocol yet at packet {packet.moment.packet}"
            )
        if rule.needs_a_flow and not packet.has_flow:
            attempt.doubt_it("which flow Suricata gives an ICMP error to is not modelled")
        return attempt

    def _state_mismatch(self, packet: Packet) -> str:
        """Why a packet is not in the state that the rule's `flow` wants; empty if it may be."""
        rule, flow = self._rule, self._flow
        if not packet.has_flow and rule.needs_a_flow:
            return "" if packet.icmp else "Suricata keeps no flow for a fragment or a bad header"
        if "established" in rule.states and not (packet.is_established or flow.is_irregular):
            if flow.transport == "tcp" and not flow.streams:
                return lack_of_a_session(flow)
            return "the rule wants an established flow, and the other side has not answered yet"
        others = {
            "not_established": not packet.is_established,
            "only_stream": False,
            "only_frag": packet.is_reassembled,
            "no_frag": not packet.is_reassembled,
        }
        unmet = next((each for each in rule.states if not others.get(each, True)), None)
        return f"packet {packet.moment.packet} fails flow:{unmet}" if unmet else ""

    # The stream.

    def _on_stream(self) -> Iterator[Attempt]:
        rule, flow, payload = self._rule, self._flow, self._rule.payload
        assert payload is not None
        is_sure = False
        if flow.client and (rule.is_also_of_packets or flow.is_irregular):
            for attempt in self._on_packets():
                is_sure |= bool(attempt.holds)
                if attempt.holds or (attempt.holds is None and flow.is_irregular):
                    yield attempt
        tried, moment = on_stream(self._signature, payload, flow, self._direction)
        attempt = together([tried])
        if attempt.holds is False:
            yield attempt
            if flow.client and tried.value and all(each.negated for each in payload.keywords):
                doubt = "Suricata may try keywords that are all negated on an empty packet"
                yield self._anywhere(Attempt(None, [tried], doubt))
            return
        attempt.doubt_it(self._protocol_doubt())
        attempt.window, attempt.times = (moment, flow.end), (0 if is_sure else 1, 1)
        yield attempt
        if flow.client:
            # Each chunk may match, and so may each segment that is sent again.
            others = self._anywhere(Attempt(None, [tried], attempt.doubt or "it may match again"))
            stream = b"".join(each.value.data for each in flow.streams[self._direction]).lower()
            again = sum(bool(each.payload) for each in flow.packets[self._direction])
            again -= len(flow.streams[self._direction])
            most = min((stream.count(each) for each in contents(payload)), default=others.times[1])
            others.times = 0, max(most, 1) + again - 1
            yield others

    # Messages.

    def _on_messages(self) -> Iterator[Attempt]:
        """An attempt on each message of this direction, and one on all that is not read."""
        rule, flow = self._rule, self._flow
        payload = [self._payload_of_messages()] if rule.payload else []
        if payload and payload[0].holds is False:
            yield together(payload)
            if not self._with_misses:
                return
        protocols = rule.protocols & flow.possible or rule.protocols or flow.possible
        messages = [
            each
            for each in flow.messages
            if each.direction == self._direction and each.protocol in protocols
        ]
        yield from (self._on_message(each, payload) for each in messages)
        if unread := self._on_unread(protocols, payload):
            yield self._anywhere(unread)
        elif not messages:
            way = "request" if self._direction == TO_SERVER else "response"
            blocker = f"the rule looks at a {way} ({self._direction}), and there is none"
            yield Attempt(False, blocker=blocker)

    def _payload_of_messages(self) -> Tried:
        """The payload keywords of a rule that has buffers too."""
        payload, flow = self._rule.payload, self._flow
        assert payload is not None
        if flow.streams:
            return on_stream(self._signature, payload, flow, self._direction)[0]
        return Tried(payload, None, Inspection(None, "it is tried on each message"))

    def _on_message(self, message: Message, payload: list[Tried]) -> Attempt:
        rule = self._rule
        unmet = "not_established" if message.is_established else "established"
        if unmet in rule.states and self._flow.client:
            return Attempt(False, blocker=f"{message.title} fails flow:{unmet}")
        unknown = {
            each.buffer: [Value(b"", doubt=f"the buffer {each.buffer} is not derived")]
            for each in rule.own
            if not is_derived(each.buffer, message.protocol)
        }
        if message.doubt:
            rest = Value(b"", doubt=message.doubt, words=self._flow.unread.get(self._direction))
            unknown = {each.buffer: [rest] for each in rule.own} | unknown
        tried = [
            *on_buffers(self._signature, rule.own, unknown | message.buffers),
            *(self._payload_during(each, message) for each in payload),
        ]
        attempt = together(sorted(tried, key=lambda each: each.instance.keywords[0].span))
        first, head, last = message.moments
        needs_all = payload or any(each.buffer in _BODIES for each in rule.own)
        attempt.message, attempt.window = message, (first, last if needs_all else head)
        return attempt

    def _on_unread(self, protocols: frozenset[str], payload: list[Tried]) -> Attempt | None:
        """The undecided attempt on buffers that the flow may have beside its messages' own."""
        rule, flow = self._rule, self._flow
        known = flow.unread.get(self._direction)
        if any(each.holds is False for each in payload):
            return None
        for protocol in sorted(protocols or {""}):
            derived = [each for each in rule.own if is_derived(each.buffer, protocol)]
            if (derived or protocol in ("http", "tls")) and rule.protocols and not flow.doubt:
                continue
            bounded = (each for each in rule.own if known and known.bound(each.buffer, protocol))
            if known and any(
                protocol == "smtp" or not all(word in known.text for word in words(each))
                for each in bounded
            ):
                continue
            if rule.protocols and flow.client and not (known and known.text):
                continue
            underived = next((each.buffer for each in rule.own if each not in derived), "")
            first = flow.first_packet
            place = f" in the flow of packet {first.moment.packet}" if first else ""
            doubt = f"the buffer {underived} is not derived{place}" if not derived else flow.doubt
            return Attempt(None, payload, doubt or f"the buffer {underived} is not derived")
        return None

    def _payload_during(self, payload: Tried, message: Message) -> Tried:
        """A payload's result; undecided unless it surely holds while the message is inspected."""
        flow, signature = self._flow, self._signature
        if not flow.streams:
            return on_value(signature, payload.instance, Value(message.raw))
        if payload.holds and (doubt := flow.doubt or message.doubt):
            return payload._replace(inspection=Inspection(None, doubt))
        if not payload.holds or (
            len(flow.streams[self._direction]) == 1 and self._is_alone(message)
        ):
            return payload
        if (
            message.protocol == "http"
            and is_monotone(signature, payload.instance.keywords)
            and len(message.raw) < _LONGEST_PACKET
            and on_value(signature, payload.instance, Value(message.raw)).holds
        ):
            return payload
        doubt = "which part of the stream is inspected with a message is not modelled"
        return payload._replace(inspection=Inspection(None, doubt))

    def _is_alone(self, message: Message) -> bool:
        own = (each for each in self._flow.messages if each.direction == message.direction)
        return message.protocol != "tls" and all(each is message for each in own)

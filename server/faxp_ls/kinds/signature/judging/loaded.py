"""A signature that is loaded for traffic, with all that is asked of it on every flow."""

import re

from faxp.memo import cached_property
from faxp_ls.kinds.signature.judging.headers import protocols_of
from faxp_ls.kinds.signature.judging.packet_tests import PacketTest, packet_test
from faxp_ls.kinds.signature.reading.header import Header
from faxp_ls.kinds.signature.reading.keywords import Option, Signature
from faxp_ls.kinds.signature.reading.loading import is_of_packets
from faxp_ls.kinds.signature.reading.modifiers import ABSOLUTE
from faxp_ls.kinds.signature.reading.variables import Variables, with_values
from faxp_ls.kinds.signature.reading.vocabulary import PAYLOAD, TO_CLIENT, TO_SERVER, Dialect
from faxp_ls.kinds.signature.spec import SignatureSpec

# They only set something, or thin out the alerts after the first.
_HARMLESS = re.compile(
    r"(?:flowbits|hostbits|xbits):\s*(?:set|unset|toggle|noalert)"
    r"|flowint:.*,\s*(?:[+-]|=(?!=))|threshold:.*(?:type\s+limit|count\s+1\b)",
    re.DOTALL,
)
_DIRECTIONS = {TO_SERVER, TO_CLIENT, "from_client", "from_server"}


def conditions_of(signature: Signature) -> list[Option]:
    """The options that could stop an alert, and that neither a buffer nor `flow` decides."""
    return [
        each
        for each in signature.conditions
        if each.name != "flow" and not _HARMLESS.match(f"{each.name}:{each.value}")
    ]


def silence_of(signature: Signature, header: Header) -> str:
    """Why a rule never raises an alert; empty if it may."""
    if header.action == "pass":
        return "it is a pass rule"
    has_noalert = signature.values("noalert") or "noalert" in signature.values("flowbits")
    return "it has noalert" if has_noalert else ""


class Loaded:
    """A rule under some variables. Raises `faxp.Error` if it does not load."""

    def __init__(self, spec: SignatureSpec, variables: Variables) -> None:
        self.signature, self.header = spec.signature, spec.header
        self.filled = with_values(self.header, variables)
        self.protocols = protocols_of(self.signature, self.header)
        instances = self.signature.instances
        self.own = [each for each in instances if each.buffer != PAYLOAD]
        self.payload = next((each for each in instances if each.buffer == PAYLOAD), None)

    @cached_property
    def directions(self) -> list[str]:
        is_one_way = self.signature.direction and self.header.arrow != "=>"
        return [self.signature.direction] if is_one_way else [TO_SERVER, TO_CLIENT]

    @cached_property
    def states(self) -> list[str]:
        """What its `flow` asks for beside a direction."""
        return [each for each in self.signature.values("flow") if each not in _DIRECTIONS]

    @cached_property
    def needs_a_flow(self) -> bool:
        is_stateful = any(each.startswith("is") for each in self.signature.values("flowbits"))
        has_state = bool(self.states) and "no_stream" not in self.states
        return has_state or is_stateful or "established" in self.states

    @cached_property
    def packet_tests(self) -> list[tuple[str, PacketTest]]:
        """Its tests of a packet's headers that are modelled, each as it is written."""
        tests = ((each, self._packet_test(each)) for each in self.signature.conditions)
        return [(self.signature.written(each.span), test) for each, test in tests if test]

    @cached_property
    def is_of_streams(self) -> bool:
        """Whether Suricata tries it on a TCP stream, where there is one."""
        return bool(self.payload) and not is_of_packets(self.signature, self.header)

    @cached_property
    def is_also_of_packets(self) -> bool:
        """Whether a rule of streams is tried on each packet too, as one with a depth is."""
        keywords = self.payload.keywords if self.payload else []
        is_placed = any(ABSOLUTE & each.modifiers.keys() for each in keywords)
        return is_placed and not (
            self.header.protocol == "tcp-stream" or "only_stream" in self.states
        )

    @cached_property
    def is_only_a_header(self) -> bool:
        has_tests = self.packet_tests or self.signature.values("flow")
        return not (self.signature.instances or has_tests)

    @cached_property
    def conditions(self) -> list[Option]:
        return conditions_of(self.signature)

    def is_judged_on_packets(self, option: Option) -> bool:
        return self._packet_test(option) is not None

    def _packet_test(self, option: Option) -> PacketTest | None:
        is_suricata = self.signature.dialect is Dialect.SURICATA
        return packet_test(option.name, option.value) if is_suricata else None

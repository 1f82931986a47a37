"""Finding the few flows that a rule may match by its literals, as the engines do."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import accumulate

from faxp.budget import UNLIMITED
from faxp.memo import cached_property
from faxp_ls.kinds.signature.judging.attempts import contents, words
from faxp_ls.kinds.signature.judging.headers import protocol_mismatch
from faxp_ls.kinds.signature.judging.literals import among, has_its_literals, names_a_buffer
from faxp_ls.kinds.signature.judging.loaded import Loaded
from faxp_ls.kinds.signature.reading.keywords import Instance
from faxp_ls.kinds.signature.reading.vocabulary import PAYLOAD, TRANSPORTS, Dialect
from faxp_ls.kinds.signature.traffic.model import Flow, Traffic, is_derived

_Numbers = set[int]  # Of flows, in the order of the traffic.


class _Haystack:
    """The bytes of many flows in small letters, searched at once."""

    def __init__(self, pieces: dict[int, list[bytes]]) -> None:
        texts = [b"\0".join([*each, b""]).lower() for each in pieces.values()]
        self.text, self._numbers = b"".join(texts), list(pieces)
        self._ends = list(accumulate(map(len, texts)))

    @cached_property
    def _may_hold(self) -> Callable[[bytes], bool]:
        return among(self.text)

    def flows_with(self, literals: list[bytes]) -> _Numbers:
        """The flows that have all of some literals."""
        literals = sorted(literals, key=len, reverse=True)
        if not literals:
            return set(self._numbers)
        if not (self.text and all(map(self._may_hold, literals))):
            return set()
        found, end = set(), 0
        while (at := self.text.find(literals[0], end)) >= 0 and end < len(self.text):
            index = bisect_right(self._ends, at)
            start, end = self._ends[index - 1] if index else 0, self._ends[index]
            if all(self.text.find(each, start, end) >= 0 for each in literals[1:]):
                found.add(self._numbers[index])
        return found


class Prefilter:
    """The bytes of one traffic, by the buffer that they may be in."""

    def __init__(self, traffic: Traffic) -> None:
        self._flows = traffic.flows
        pieces: dict[str, dict[int, list[bytes]]] = defaultdict(lambda: defaultdict(list))
        self._doubted: dict[str, _Numbers] = defaultdict(set)  # A value of the buffer is in doubt.
        for number, flow in enumerate(UNLIMITED.watching(self._flows)):
            pieces[PAYLOAD][number] += _payloads(flow)
            values = (each.value for stream in flow.streams.values() for each in stream)
            packets = (each for some in flow.packets.values() for each in some)
            if any(each.doubt for each in values) or any(each.doubt for each in packets):
                self._doubted[PAYLOAD].add(number)
            for buffer, own in (each for m in flow.messages for each in m.buffers.items()):
                pieces[buffer][number] += (each.data for each in own)
                if any(each.doubt for each in own):
                    self._doubted[buffer].add(number)
        self._haystacks: dict[str, _Haystack] = defaultdict(lambda: _Haystack({}))
        self._haystacks |= {buffer: _Haystack(each) for buffer, each in pieces.items()}
        self._undecoded = [each for each in self._flows if not each.transport]
        self._unread: dict[object, tuple[_Haystack, _Numbers]] = {}
        self._of_a_protocol: dict[object, _Numbers] = {}

    def flows_for(self, rule: Loaded) -> tuple[list[Flow], list[Flow]]:
        """The flows that have a rule's literals, and those that may hide them."""
        likely = possible = self._flows_of_its_protocol(rule)
        if rule.signature.dialect is not Dialect.SURICATA and rule.own:
            return [], [self._flows[each] for each in sorted(possible)]
        for instance in rule.signature.instances:
            if not possible:
                break
            found, opaque = self._flows_with(instance, rule)
            likely, possible = likely & found, possible & (found | opaque)
        flows = [[self._flows[at] for at in sorted(each)] for each in (likely, possible - likely)]
        return flows[0], flows[1] + self._undecoded

    def _flows_of_its_protocol(self, rule: Loaded) -> _Numbers:
        key = rule.header.protocol, rule.protocols
        if key not in self._of_a_protocol:
            self._of_a_protocol[key] = {
                number
                for number, flow in enumerate(self._flows)
                if flow.transport and not protocol_mismatch(rule.header, rule.protocols, flow)
            }
        return self._of_a_protocol[key]

    def _flows_with(self, instance: Instance, rule: Loaded) -> tuple[_Numbers, _Numbers]:
        """The flows in which a buffer has a rule's literals, and those in which it may."""
        buffer = instance.buffer
        found = self._haystacks[buffer].flows_with(contents(instance))
        if buffer == PAYLOAD:
            return found, self._doubted[buffer]
        key = buffer, rule.header.protocol, rule.protocols
        if key not in self._unread:
            self._unread[key] = self._unread_of(buffer, rule)
        bounded, opaque = self._unread[key]
        if any(each.name == "absent" for each in instance.keywords):
            return self._flows_of_its_protocol(rule), set()
        doubted = opaque | self._doubted[buffer]
        return found, doubted | bounded.flows_with(words(instance)) if bounded.text else doubted

    def _unread_of(self, buffer: str, rule: Loaded) -> tuple[_Haystack, _Numbers]:
        """Of the flows that may have more of a buffer: the words of some, and the others."""
        bounded, opaque = dict[int, list[bytes]](), set[int]()
        for number in sorted(self._flows_of_its_protocol(rule)):
            flow = self._flows[number]
            protocols = rule.protocols & flow.possible or {""}
            if not _has_a_doubt(flow) and all(is_derived(buffer, each) for each in protocols):
                continue
            known = flow.unread.values()
            if known and all(each.bound(buffer, own) for each in known for own in protocols):
                bounded[number] = [each.text for each in known]
            else:
                opaque.add(number)
        return _Haystack(bounded), opaque

    @cached_property
    def _any_buffer(self) -> Callable[[bytes], bool]:
        return among(b"\0".join(each.text for each in self._haystacks.values()))

    @cached_property
    def _open_protocols(self) -> set[str]:
        """The protocols with buffers whose bytes are in no haystack."""
        doubted = {number for each in self._doubted.values() for number in each}
        return {
            name
            for number, flow in enumerate(self._flows)
            for name in flow.possible
            if number in doubted or _has_a_doubt(flow) or name not in ("http", "dns")
        }

    def may_match(self, protocol: str, options: str) -> bool:
        """False if a rule's text shows that it cannot match. `protocol` is its header's."""
        protocols = self._open_protocols
        if self._undecoded or self._doubted[PAYLOAD]:
            return True
        is_read = protocol in ("http", "dns") and not protocols & {protocol, "http2"}
        is_read |= protocol in TRANSPORTS and not protocols
        if not is_read and names_a_buffer(options):
            return True
        return has_its_literals(options, self._any_buffer)


def _has_a_doubt(flow: Flow) -> bool:
    return bool(flow.doubt) or any(each.doubt for each in flow.messages)


def _payloads(flow: Flow) -> Iterator[bytes]:
    """Each stream of a flow, and each payload that may be in none."""
    for stream in flow.streams.values():
        yield b"".join(each.value.data for each in stream)
    has_all = bool(flow.streams) and not flow.doubt
    for packets in flow.packets.values():
        yield from (
            p.payload for p in packets if len(p.payload) == 1 or (p.payload and not has_all)
        )

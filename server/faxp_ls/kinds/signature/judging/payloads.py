"""A signature's payload keywords on one direction of a flow.

Suricata inspects a TCP stream in chunks, whose ends depend on its timing. So a verdict is given
only where every way to cut the stream would give it.
"""

from faxp_ls.kinds.signature.judging.attempts import (
    Tried,
    is_monotone,
    lacks_a_content,
    nearest,
    on_value,
)
from faxp_ls.kinds.signature.judging.inspection import Inspection
from faxp_ls.kinds.signature.reading.header import Header
from faxp_ls.kinds.signature.reading.keywords import Instance, Signature
from faxp_ls.kinds.signature.reading.loading import is_of_packets
from faxp_ls.kinds.signature.reading.modifiers import ABSOLUTE
from faxp_ls.kinds.signature.traffic.model import Flow, Value, joined

_MOST_SEGMENTS = 16
_CHUNKS = "it depends on where Suricata cuts the stream into chunks"


def on_payloads(
    signature: Signature, header: Header, instance: Instance, flow: Flow, direction: str
) -> Tried:
    """Tries a signature's payload keywords on the packets and the stream of one direction."""
    packets, keywords = flow.payloads.get(direction, []), instance.keywords
    if flow.transport == "tcp" and all(
        k.sizes and any(0 in each for each in k.sizes) for k in keywords
    ):
        return _as_undecided(nearest([], instance), "packets with no payload are not modelled")
    is_stream = flow.transport == "tcp" and not is_of_packets(signature, header)
    whole = joined(packets) if is_stream or len(packets) > _MOST_SEGMENTS else None
    if whole and packets and not whole.doubt and lacks_a_content(keywords, whole.data):
        return _as_failed(on_value(signature, instance, whole))
    each = [on_value(signature, instance, packet) for packet in packets]
    sure = [
        _as_undecided(one, p.cut) if p.cut and one.holds else one
        for one, p in zip(each, packets, strict=True)
    ]
    best = nearest(sure, instance)
    # With a depth or an offset, a rule is tried on each packet as well.
    has_place = (
        any(ABSOLUTE & k.modifiers.keys() for k in keywords) and header.protocol != "tcp-stream"
    )
    is_monotonic = is_monotone(signature, keywords)
    has_place &= "only_stream" not in signature.values("flow")
    if (
        whole is None
        or not is_stream
        or len(packets) < 2
        or (best.holds and (has_place or is_monotonic))
    ):
        return best
    if is_monotonic or len(packets) > _MOST_SEGMENTS:
        found = on_value(signature, instance, whole)
        return (
            found
            if is_monotonic and found.holds is False is best.holds
            else _as_undecided(found, _CHUNKS)
        )
    return _on_every_run(signature, instance, packets)


def _on_every_run(signature: Signature, instance: Instance, packets: list[Value]) -> Tried:
    """Tries each run of consecutive packets, and decides only where the cuts cannot matter."""
    count = len(packets)
    runs = {
        (start, end): on_value(signature, instance, joined(packets[start:end]))
        for start in range(count)
        for end in range(start + 1, count + 1)
    }
    for at in range(count):
        if not packets[at].cut and all(
            each.holds for (start, end), each in runs.items() if start <= at < end
        ):
            return runs[at, at + 1]
    best = nearest(list(runs.values()), instance)
    return _as_undecided(best, _CHUNKS) if best.holds else best


def _as_failed(tried: Tried) -> Tried:
    tried.inspection.holds = False
    return tried


def _as_undecided(tried: Tried, doubt: str) -> Tried:
    found = tried.inspection
    return tried._replace(inspection=Inspection(None, doubt, found.reached, matched=found.matched))

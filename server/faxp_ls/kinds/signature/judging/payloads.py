"""A signature's payload keywords on one direction of a TCP stream.

Suricata inspects a stream in chunks, whose ends depend on its timing. So a verdict is given only
where every way to cut the stream would give it.
"""

from itertools import accumulate

from faxp.budget import UNLIMITED
from faxp_ls.kinds.signature.judging.attempts import (
    Tried,
    is_monotone,
    lacks_a_content,
    nearest,
    on_value,
)
from faxp_ls.kinds.signature.judging.inspection import Inspection
from faxp_ls.kinds.signature.reading.keywords import Instance, Signature
from faxp_ls.kinds.signature.traffic.model import Flow, Moment, Value, joined

_MOST_SEGMENTS = 16
_MOST_SUFFIX_BYTES = 2_000_000
_CHUNKS = "it depends on where Suricata cuts the stream into chunks"


def on_stream(
    signature: Signature, instance: Instance, flow: Flow, direction: str
) -> tuple[Tried, Moment]:
    """Tries payload keywords on a stream. The moment is that of the earliest possible match."""
    segments, keywords = flow.streams[direction], instance.keywords
    if not segments:
        return nearest([], instance), flow.end
    start = min(each.moment for each in segments)
    values = [
        each.value._replace(cut=each.value.cut or flow.cut_at(each.moment)) for each in segments
    ]
    whole = joined(values) if values[1:] else values[0]
    if not whole.doubt and lacks_a_content(keywords, whole.data):
        return _as_failed(on_value(signature, instance, whole)), start
    is_monotonic = is_monotone(signature, keywords)
    if not values[1:] or is_monotonic:
        for value, (_, moment) in zip(values, segments, strict=True):
            if not lacks_a_content(keywords, value.data) or not values[1:]:
                found = on_value(signature, instance, value)
                if not values[1:] or (found.holds and not value.cut):
                    return _unless_cut(found, value), moment
    is_prefix_enough = is_monotonic or is_monotone(signature, keywords, at_start=False)
    sure = next((n for n, each in enumerate(values) if each.cut), len(values))
    first_chunk = min(flow.first_chunks.get(direction, 0), sum(len(v.data) for v in values[:sure]))
    if is_prefix_enough and first_chunk:
        found = on_value(signature, instance, whole.part(0, first_chunk))
        if found.holds:
            return found, start
    why = next((each.cut for each in values if each.cut), "") if sure < 2 else ""
    if is_monotonic:
        found = on_value(signature, instance, whole)
    elif len(values) <= _MOST_SEGMENTS:
        return _on_every_run(signature, instance, values), start
    elif is_prefix_enough and len(values) * len(whole.data) <= _MOST_SUFFIX_BYTES:
        starts = [0, *accumulate(len(each.data) for each in values[:-1])]
        suffixes = (whole.part(at) for at in UNLIMITED.watching(starts))
        tries = (on_value(signature, instance, each) for each in suffixes)
        found = next((each for each in tries if each.holds is not False), None) or on_value(
            signature, instance, whole
        )
    else:
        return _as_undecided(on_value(signature, instance, whole), why or _CHUNKS), start
    if found.holds and flow.cut and not on_value(signature, instance, joined(values[:sure])).holds:
        why = flow.cut
    return (_as_undecided(found, why or _CHUNKS) if found.holds else found), start


def _on_every_run(signature: Signature, instance: Instance, values: list[Value]) -> Tried:
    """Tries each run of consecutive segments, and decides only where the cuts cannot matter."""
    count = len(values)
    runs = {
        (start, end): on_value(signature, instance, joined(values[start:end]))
        for start in range(count)
        for end in range(start + 1, count + 1)
    }
    for at in range(count):
        if not values[at].cut and all(
            each.holds for (start, end), each in runs.items() if start <= at < end
        ):
            return runs[at, at + 1]
    best = nearest(list(runs.values()), instance)
    return _as_undecided(best, _CHUNKS) if best.holds else best


def _unless_cut(tried: Tried, value: Value) -> Tried:
    return _as_undecided(tried, value.cut) if tried.holds and value.cut else tried


def _as_failed(tried: Tried) -> Tried:
    tried.inspection.holds = False
    return tried


def _as_undecided(tried: Tried, doubt: str) -> Tried:
    found = tried.inspection
    return tried._replace(inspection=Inspection(None, doubt, found.reached, matched=found.matched))

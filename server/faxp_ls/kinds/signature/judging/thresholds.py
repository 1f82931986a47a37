"""Thresholds: whether a rule matches often enough to raise an alert."""

import re
from collections import defaultdict
from typing import NamedTuple

from faxp_ls.kinds.signature.judging.attempts import Attempt
from faxp_ls.kinds.signature.reading.keywords import Option
from faxp_ls.kinds.signature.reading.vocabulary import TO_SERVER

_TRACKS = ("by_src", "by_dst", "by_both", "by_rule")


class Threshold(NamedTuple):
    """A rule alerts once it has so many `matches` within `seconds`, for one host or pair."""

    matches: int
    seconds: int
    track: str


def threshold_of(option: Option) -> Threshold | None:
    """None if an option is no threshold, or is not modelled."""
    if option.name not in ("threshold", "detection_filter"):
        return None
    given = dict(re.findall(r"(\w+)\s+(\w{1,12})", option.value))
    if given.get("track") not in _TRACKS or given.get("type") == "backoff":
        return None
    if not (given.get("count", "").isdecimal() and given.get("seconds", "").isdecimal()):
        return None
    count = int(given["count"]) + (option.name == "detection_filter")
    return Threshold(count, int(given["seconds"]), given["track"]) if int(given["count"]) else None


def is_reached(threshold: Threshold, attempts: list[Attempt]) -> bool | None:
    """Whether the attempts that may hold raise an alert; None if their number or times decide."""
    groups = defaultdict(list)
    for attempt in attempts:
        groups[_tracked(threshold.track, attempt)].append(attempt)
    results = [_is_reached_by(threshold, each) for each in groups.values()]
    return any(results) or (None if None in results else False)


def _tracked(track: str, attempt: Attempt) -> object:
    flow = attempt.flow
    if track == "by_rule" or not (flow and flow.client and flow.server):
        return None
    ends = [flow.client.address, flow.server.address]
    source, target = ends if attempt.direction == TO_SERVER else ends[::-1]
    return {"by_src": source, "by_dst": target, "by_both": frozenset(ends)}[track]


def _is_reached_by(threshold: Threshold, attempts: list[Attempt]) -> bool | None:
    """The same, for the attempts that count together."""
    count, seconds, _ = threshold
    if all(each.holds and each.times == (1, 1) and _is_instant(each) for each in attempts):
        opened, seen = float("-inf"), 0
        for _, now in sorted(each.window[0] for each in attempts):
            opened, seen = (opened, seen + 1) if now <= opened + seconds else (now, 1)
            if seen >= count:
                return True
        return False
    spans = [(each.window[0].seconds, each.window[1].seconds, each) for each in attempts]
    is_one_period = max(end for _, end, _ in spans) - min(start for start, _, _ in spans) <= seconds
    if is_one_period and sum(each.times[0] for each in attempts if each.holds) >= count:
        return True
    # A period that starts within `seconds` before an attempt's window may count it.
    changes = [(start - seconds, 0, each.times[1]) for start, _, each in spans]
    changes += [(end, 1, -each.times[1]) for _, end, each in spans]
    at_once = 0
    for _, _, change in sorted(changes):
        if (at_once := at_once + change) >= count:
            return None
    return False


def _is_instant(attempt: Attempt) -> bool:
    """Whether an attempt is made on one known packet."""
    first, last = attempt.window
    return first == last and float(first.packet).is_integer()

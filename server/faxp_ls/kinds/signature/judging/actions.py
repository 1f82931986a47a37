"""What a rule that passes, drops or bypasses a flow does to the other alerts in it."""

from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

from faxp_ls.kinds.signature.judging.attempts import Attempt
from faxp_ls.kinds.signature.judging.loaded import Loaded
from faxp_ls.kinds.signature.judging.thresholds import threshold_of


def stops_inspection(rule: Loaded) -> bool:
    """Whether a match may keep Suricata from raising other alerts, even offline."""
    is_stopping = rule.header.action.startswith(("pass", "drop", "reject"))
    return is_stopping or bool(rule.signature.values("bypass"))


class _Stop(NamedTuple):
    rule: Loaded
    attempt: Attempt
    name: str
    is_sure: bool


class Stops:
    """The matches of such rules in one flow."""

    def __init__(self) -> None:
        self._of_the_flow: dict[tuple[Loaded, bool], _Stop] = {}  # Each rule's earliest.
        self._of_packets: list[_Stop] = []

    def add(self, rule: Loaded, attempts: list[Attempt]) -> None:
        """Takes in the attempts of one rule that may hold."""
        action = "bypass" if rule.signature.values("bypass") else rule.header.action
        name = f"the {action} rule sid:{''.join(rule.signature.values('sid'))}"
        is_plain = action != "bypass" and not any(map(threshold_of, rule.conditions))
        # The action holds for the flow, unless the rule is one of single packets.
        is_of_flows = bool(rule.own) or (rule.is_only_a_header and not rule.protocols)
        for attempt in sorted(attempts, key=lambda each: each.window):
            is_sure = is_plain and bool(attempt.holds)
            has_a_stream = rule.is_of_streams and attempt.flow and attempt.flow.streams
            if is_of_flows or has_a_stream or rule.is_only_a_header or action == "bypass":
                stop = _Stop(rule, attempt, name, is_sure and is_of_flows)
                self._of_the_flow.setdefault((rule, stop.is_sure), stop)
            elif action == "pass":
                self._of_packets.append(_Stop(rule, attempt, name, is_sure))
        self._of_packets.sort(key=_start)

    def after_them(self, rule: Loaded, attempt: Attempt) -> Attempt:
        """A rule's attempt as an alert: it fails or is undecided if one of them comes first."""
        (first, last), doubt = (each.packet for each in attempt.window), ""
        at = bisect_left(self._of_packets, first, key=_start)
        near = [(each, first == last == _start(each)) for each in self._of_packets[at : at + 8]]
        for stop in self._of_the_flow.values():
            end = stop.attempt.window[1].packet
            near.append((stop, end < first or (end == first and _passes(stop))))
        for stop, covers in near:
            # A packet that is dropped still raises its own alerts.
            if (
                stop.rule is rule
                or last < _start(stop)
                or (last == _start(stop) and not _passes(stop))
            ):
                continue
            if covers and stop.is_sure and set(stop.attempt.assumed) <= set(attempt.assumed):
                return replace(attempt, holds=False, doubt="", blocker=f"{stop.name} comes first")
            doubt = doubt or f"{stop.name} may come first"
        return replace(attempt, holds=None, doubt=attempt.doubt or doubt) if doubt else attempt


def _start(stop: _Stop) -> float:
    return stop.attempt.window[0].packet


def _passes(stop: _Stop) -> bool:
    return stop.rule.header.action == "pass"

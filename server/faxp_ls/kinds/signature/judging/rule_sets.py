"""Running signatures on traffic together, as they set flowbits for each other and pass traffic."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from faxp.budget import UNLIMITED
from faxp.memo import cached_property
from faxp_ls.kinds.signature.judging.actions import Stops, stops_inspection
from faxp_ls.kinds.signature.judging.attempts import Attempt
from faxp_ls.kinds.signature.judging.flowbits import READS, WRITES, settle_flowbits, uses_of
from faxp_ls.kinds.signature.judging.flows import attempts_on
from faxp_ls.kinds.signature.judging.loaded import Loaded, silence_of
from faxp_ls.kinds.signature.judging.prefilter import Prefilter
from faxp_ls.kinds.signature.judging.thresholds import is_reached, threshold_of
from faxp_ls.kinds.signature.reading.keywords import Option
from faxp_ls.kinds.signature.reading.vocabulary import Dialect
from faxp_ls.kinds.signature.traffic.model import Flow, Traffic

_SHARED_BITS = ("xbits", "hostbits")  # They are kept for hosts, and not for a flow.


class Outcome(NamedTuple):
    """What a rule does on some traffic.

    `attempt` is its nearest, and says whether it matches. A match may yet raise no alert.
    """

    attempt: Attempt
    fires: bool | None
    doubt: str = ""


class RuleSet:
    """The attempts of some rules on one traffic. `has_stops` says that one may pass or drop."""

    def __init__(self, traffic: Traffic, *, has_stops: bool) -> None:
        self._traffic, self._has_stops = traffic, has_stops
        self._found: dict[Loaded, list[Attempt]] = {}  # Those that may hold.
        self._misses: dict[Loaded, Attempt] = {}

    @cached_property
    def prefilter(self) -> Prefilter:
        return Prefilter(self._traffic)

    def add(self, rule: Loaded, is_valid: Callable[[], bool] = lambda: True) -> bool:
        """Tries a rule on the flows that it may match. True if it may match one.

        `is_valid` is asked only then.
        """
        likely, opaque = self.prefilter.flows_for(rule)
        found: list[Attempt] = []
        needs_all = bool(likely or opaque) and self._needs_every_attempt(rule)
        for flows, enough in ((likely, (True,)), (opaque, (True, None))):
            for flow in flows:
                if not needs_all and found and found[-1].holds in enough:
                    break
                for attempt in attempts_on(rule, flow, with_misses=False):
                    found += [] if attempt.holds is False else [attempt]
                    if attempt.holds and not needs_all:
                        break
        if found and is_valid():
            self._found[rule] = found
        return rule in self._found

    def add_explained(self, rule: Loaded) -> None:
        """Tries a rule on every flow, to learn where it comes nearest if it does not match."""
        miss, found = Attempt(False, blocker="the traffic has no packets"), list[Attempt]()
        needs_all = self._needs_every_attempt(rule)
        for attempt in (
            a for f in self._traffic.flows for a in attempts_on(rule, f, with_misses=True)
        ):
            if attempt.holds is not False:
                found.append(attempt)
            elif attempt.nearness > miss.nearness or not miss.flow:
                miss = attempt
            if attempt.holds and not needs_all:
                break
        self._found[rule], self._misses[rule] = found, miss

    def _needs_every_attempt(self, rule: Loaded) -> bool:
        stateful = any(each.name == "flowbits" for each in rule.signature.conditions)
        return self._has_stops or stateful or any(map(threshold_of, rule.conditions))

    def outcomes(self) -> dict[Loaded, Outcome]:
        """The outcome of each rule that may match, and of each that is explained."""
        written = {
            use.names[0]
            for rule, found in self._found.items()
            for keyword in _SHARED_BITS
            for use in uses_of(rule, keyword)
            if found and use.verb in WRITES
        }
        by_flow = defaultdict(list)
        for rule, found in self._found.items():
            _judge_other_conditions(rule, found, written)
            if uses_of(rule) and rule.signature.dialect is Dialect.SURICATA:
                for attempt in found:
                    by_flow[attempt.flow].append((rule, attempt))
        for attempts in by_flow.values():
            settle_flowbits(attempts)
        stops: dict[Flow | None, Stops] = defaultdict(Stops)
        for rule in filter(stops_inspection, self._found):
            possible = (each for each in self._found[rule] if each.holds is not False)
            for flow, some in groupby(possible, key=lambda each: each.flow):
                stops[flow].add(rule, list(some))
        return {rule: self._outcome(rule, stops) for rule in UNLIMITED.watching(self._found)}

    def _outcome(self, rule: Loaded, stops: dict[Flow | None, Stops]) -> Outcome:
        attempts = [*self._found[rule], *([self._misses[rule]] if rule in self._misses else [])]
        best = _nearest(attempts)
        if best.holds is False:
            return Outcome(best, False)
        if silence := silence_of(rule.signature, rule.header):
            return Outcome(replace(best, silence=silence), False)
        possible = [each for each in attempts if each.holds is not False]
        loud = [stops[each.flow].after_them(rule, each) for each in UNLIMITED.watching(possible)]
        alerting = _nearest(loud)
        if alerting.holds is False:
            return Outcome(replace(best, silence=alerting.blocker), False)
        for option in rule.conditions:
            if threshold := threshold_of(option):
                count, seconds, _ = threshold
                needed = f"its {option.name} needs {count:,} matches in {seconds:,} s"
                reached = is_reached(threshold, [each for each in loud if each.holds is not False])
                if reached is False:
                    blocker, silence = f"{needed}, and it has fewer", needed if best.holds else ""
                    return Outcome(
                        replace(best, holds=False, doubt="", blocker=blocker, silence=silence),
                        False,
                    )
                if reached is None:
                    doubt = alerting.doubt or f"{needed}, and how many it has is not sure"
                    return Outcome(replace(best, holds=None, doubt=doubt), None, doubt)
        return Outcome(alerting if alerting.holds else best, alerting.holds, alerting.doubt)


def _nearest(attempts: list[Attempt]) -> Attempt:
    return max(attempts, key=lambda each: (each.nearness[0], -len(each.assumed), each.nearness))


def _judge_other_conditions(rule: Loaded, attempts: list[Attempt], written: set[str]) -> None:
    """Fails the attempts that need a bit that no rule sets, and doubts those with other tests."""
    if not attempts:
        return
    tests = [use for k in _SHARED_BITS for use in uses_of(rule, k) if use.verb in READS]
    unset = [use for use in tests if use.names[0] not in written]
    lacking = next((use.names[0] for use in unset if use.verb == "isset"), "")
    has_packets = bool(attempts[0].flow and attempts[0].flow.client)

    def is_judged(option: Option) -> bool:
        if rule.signature.dialect is not Dialect.SURICATA:
            return False
        if option.name in _SHARED_BITS:
            return len(unset) == len(tests)
        is_of_packets = has_packets and rule.is_judged_on_packets(option)
        return is_of_packets or option.name == "flowbits" or bool(threshold_of(option))

    unjudged = [each.name for each in rule.conditions if not is_judged(each)]
    for attempt in attempts:
        attempt.unjudged = [*unjudged, *([] if has_packets else ["addresses and ports"])]
        if lacking:
            attempt.holds, attempt.doubt = False, ""
            attempt.blocker = f"no rule that matches sets the bit {lacking}"
        elif unjudged:
            attempt.doubt_it(f"the rest of the rule matches, but {unjudged[0]} is not judged")

"""Flowbits: whether a bit is set when a rule asks, from the rules that set it in that flow."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from faxp.budget import UNLIMITED
from faxp_ls.kinds.signature.judging.attempts import Attempt
from faxp_ls.kinds.signature.judging.loaded import Loaded

READS, WRITES = ("isset", "isnotset"), ("set", "unset", "toggle")
_ACTION_ORDER = {"pass": 0, "drop": 1, "alert": 3}  # The ways to reject come between.
_MOST_ROUNDS, _NEAREST = 8, 16


class Use(NamedTuple):
    """What one `flowbits` option does. A test may name several bits, of which any will do."""

    verb: str
    names: list[str]


def uses_of(rule: Loaded, keyword: str = "flowbits") -> list[Use]:
    written = (each.value.split(",") for each in rule.signature.conditions if each.name == keyword)
    return [
        Use(verb.strip(), [name.strip() for name in names.split("|" if "is" in verb else ",")])
        for verb, names, *_ in (each for each in written if each[1:])
    ]


class _Event:
    """An attempt of a rule that has flowbits."""

    def __init__(self, rule: Loaded, uses: list[Use], attempt: Attempt) -> None:
        self.attempt, self.uses = attempt, uses
        self.tests = [each for each in uses if each.verb in READS]
        self.is_open = bool(self.tests)  # Its own tests are not settled.
        self.first, self.last = (moment.packet for moment in attempt.window)
        # Until its message ends, Suricata may try it again.
        self.until = attempt.message.moments[-1].packet if attempt.message else self.last
        # On one packet, the rules of packets come before those of messages, and writers first.
        rank = 2 if len(self.tests) == len(uses) else 1 if self.tests else 0
        self.order = bool(rule.own), _ACTION_ORDER.get(rule.header.action, 2), rank

    @property
    def is_sure(self) -> bool:
        return bool(self.attempt.holds) and not self.is_open

    def precedes(self, other: "_Event") -> bool:
        """Whether it is surely over before another begins."""
        own, others = self.attempt.message, other.attempt.message
        is_ordered = self.order < other.order and (own is None or own is others)
        return self.last < other.first or (self.last == other.first and is_ordered)


class _Writes:
    """The events that set one bit, or that clear it, by their start.

    A reader looks at only the last few before it, so that a long flow takes linear time.
    """

    def __init__(self) -> None:
        self._events: list[_Event] = []
        self._ends = [-1.0]  # For each count of events, when those are all over.

    def add(self, event: _Event) -> None:
        self._events.append(event)
        self._ends.append(max(self._ends[-1], event.last))

    def nearest_to(self, reader: _Event) -> list[_Event]:
        """The first events, and the last that start in time for a reader."""
        count = self._count_before(reader)
        start = max(count - _NEAREST, 0)
        return self._events[: min(start, _NEAREST)] + self._events[start:count]

    def end_of_the_earlier(self, reader: _Event) -> float:
        """When the events that are not among those are over; -1 if there are none."""
        start = self._count_before(reader) - _NEAREST
        return self._ends[start] if start > _NEAREST else -1

    def _count_before(self, reader: _Event) -> int:
        return bisect_right(self._events, reader.until, key=lambda each: each.first)


_Writers = dict[tuple[str, bool], _Writes]


def settle_flowbits(attempts: list[tuple[Loaded, Attempt]]) -> None:
    """Judges the tests of flowbits in the attempts on one flow, and changes those that fail."""
    uses = {rule: uses_of(rule) for rule, _ in attempts}
    events = [_Event(rule, uses[rule], attempt) for rule, attempt in attempts]
    events.sort(key=lambda each: (each.first, each.order))
    writers: _Writers = defaultdict(_Writes)
    for event in events:
        for verb, (name, *_) in event.uses:
            for sets in {"set": [True], "unset": [False], "toggle": [True, False]}.get(verb, []):
                writers[name, sets].add(event)
    for _ in range(_MOST_ROUNDS):
        settled = [each for each in events if each.is_open and _settle(each, writers)]
        if not settled:
            break
    for event in (each for each in events if each.is_open):
        names = event.tests[0].names
        event.attempt.doubt_it(f"it is not sure whether the flowbit {names[0]} is set by then")


def _settle(event: _Event, writers: _Writers) -> bool:
    """Judges an event's tests, if the events that are settled allow it. True if they do."""
    UNLIMITED.check()
    results = [(test, _test(test, event, writers)) for test in event.tests]
    attempt = event.attempt
    if failed := next((test for test, holds in results if holds is False), None):
        state = "is not" if failed.verb == "isset" else "is already"
        attempt.blocker = f"the flowbit {' or '.join(failed.names)} {state} set in this flow"
        attempt.holds, attempt.doubt = False, ""
    elif unsure := [test for test, holds in results if holds is None]:
        event.tests = unsure
        return False
    event.is_open = False
    return True


def _test(test: Use, event: _Event, writers: _Writers) -> bool | None:
    states = [_is_set(name, event, writers) for name in test.names]
    wanted = test.verb == "isset"
    return True if wanted in states else None if None in states else False


def _is_set(name: str, reader: _Event, writers: _Writers) -> bool | None:
    """Whether a bit is set all the while that an event may test it; None if that is not sure."""

    def possible(sets: bool) -> Iterator[_Event]:
        events = writers[name, sets].nearest_to(reader)
        return (each for each in events if each is not reader and each.attempt.holds is not False)

    def last_word(sets: bool) -> _Event | None:
        """A sure writer before the reader, and after all that may write the opposite."""
        opposite = max((each.last for each in possible(not sets)), default=-1)
        opposite = max(opposite, writers[name, not sets].end_of_the_earlier(reader))
        sure = (each for each in possible(sets) if each.is_sure and each.first > opposite)
        return next((each for each in sure if each.precedes(reader)), None)

    if next(possible(True), None) is None and writers[name, True].end_of_the_earlier(reader) < 0:
        return False
    for sets in (True, False):
        if writer := last_word(sets):
            # Under other values of the variables, the writer may not match.
            more = [each for each in writer.attempt.assumed if each not in reader.attempt.assumed]
            if more and Use("isset" if sets else "isnotset", [name]) not in reader.tests:
                return None
            reader.attempt.assumed += more
            return sets
    return None

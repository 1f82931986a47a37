"""A memoising backtracker, as RE2's BitState: it finds the real engine's match, its groups, and the
piece that reads each character.

Options are tried in the engine's order. A place that has failed is never tried again, so this takes
no exponential time. It also counts the work of an engine that has no such memory.
"""

from collections.abc import Collection, Hashable, Mapping, Sequence
from enum import Enum, auto
from math import inf
from typing import Any, NamedTuple

from faxp.automata.bitsets import members
from faxp.automata.instructions import (
    AT_END,
    MATCHED,
    SUBJECT,
    Action,
    EndIteration,
    Fork,
    IfSet,
    Instruction,
    Lookaround,
    Mark,
    Piece,
    Read,
    Recall,
)
from faxp.automata.recursion_limit import with_room
from faxp.automata.thompson import Thompson
from faxp.budget import Budget
from faxp.errors import Span
from faxp.settings import Mode
from faxp.syntax.pattern import Pattern
from faxp.syntax.source import Units, utf16_units


class Match(NamedTuple):
    groups: dict[int, Span]  # Those that are set; 0 is the whole match.
    pieces: list[Piece | None]  # For each position.


class State(NamedTuple):
    closed: dict[int, Span]
    opened: dict[int, int]
    unread: frozenset[int] = frozenset()
    saved: tuple[dict[int, Span], ...] = ()


# An address, a position, a state, and the pieces so far as `(position, piece, earlier)`. With
# `traces`, the marks that enter and leave a node stand among the pieces.
Thread = tuple[int, int, State, Any]
# The address of a note that lies under a fork's options, and comes up when all have failed.
_FORK_FAILED = -1


class Revisit(Enum):
    """What a search does when it comes back to a fork that has failed at this position."""

    SKIP = auto()
    ADD = auto()  # It skips the fork, but counts the steps that it took the first time.
    REPEAT = auto()  # It tries the fork again, as the real engines do.


class Backtracker:
    """Matches strings against one pattern. Without `groups` it is quicker, and keeps none."""

    def __init__(
        self,
        pattern: Pattern,
        budget: Budget,
        *,
        groups: bool = True,
        ordered: bool = False,
        traces: bool = False,
    ) -> None:
        self.pattern = pattern
        self.referenced = tuple(members(pattern.referenced))
        self.thompson = Thompson(
            pattern,
            pattern.tree.captures | 1 if groups else pattern.referenced,
            budget,
            ordered=ordered,
            traces=traces,
        )

    def match(
        self, text: str | bytes, budget: Budget, skipped: Collection[Span] = ()
    ) -> Match | None:
        """The first match, or None. The assertions at the spans `skipped` are left out."""
        codes: Sequence[int] = text if isinstance(text, bytes) else list(map(ord, text))
        owners: Sequence[int] = range(len(codes))
        if self.pattern.source.units is Units.UTF16 and max(codes, default=0) > 0xFFFF:
            units = [utf16_units(chr(code)) for code in budget.watching(codes)]
            owners = [at for at, spelt in enumerate(units) for _ in spelt]
            codes = list(map(ord, "".join(units)))
        search = Search(self, self.thompson.without(skipped), codes, budget)
        found = search.match(0)
        if found is None:
            return None
        pieces: list[Piece | None] = [None] * len(text)
        trail = found[3]
        while trail:
            position, piece, trail = trail
            pieces[owners[position]] = piece

        def ceiling(offset: int) -> int:
            return owners[offset - 1] + 1 if offset else 0

        groups = {
            number: Span(owners[start] if start < end else ceiling(end), ceiling(end))
            for number, (start, end) in found[2].closed.items()
        }
        return Match(groups, pieces)


class Search:
    """The search of one string. `steps` counts its forks and reads."""

    def __init__(
        self,
        backtracker: Backtracker,
        code: list[Instruction],
        codes: Sequence[int],
        budget: Budget,
        revisit: Revisit = Revisit.SKIP,
    ) -> None:
        self._code = code
        self._widths = backtracker.thompson.look_widths
        self._referenced = backtracker.referenced
        self._unset_matches = backtracker.pattern.semantics.unset_group_is_empty
        self._is_longest = backtracker.pattern.semantics.is_longest
        self._entry, self._mode = backtracker.thompson.entry, backtracker.pattern.mode
        self._codes = codes
        self._budget = budget
        self._revisit = revisit
        self._moves = 0
        self._jumps = 0  # Forks with one option, which are too quick to count as moves.
        self.steps = self.backtracks = 0
        self.depth = 0  # The most options that were open at once.
        self.most_backtracks = inf
        self.remembered: Collection[int] = ()  # The forks that the real engine skips too.
        self._taken_once = 0  # Steps in remembered forks, which a second visit does not take again.
        self.past = -1  # A match has to end after this.
        # What some groups have to capture, or None for no part. Other matches are passed over.
        self.wanted: Mapping[int, Sequence[int] | None] = {}

    @property
    def instructions_run(self) -> int:
        return self._moves + self._jumps

    def match(self, start: int) -> Thread | None:
        """The thread of the engine's match, if it starts to look at this position."""
        first: Thread = (self._entry, start, State({}, {}), None)
        return with_room(lambda: self._longest(first) if self._is_longest else self.run(first))

    def _longest(self, first: Thread) -> Thread | None:
        """Of the threads that start first and end last, the first."""
        pending, failed = [first], dict[Hashable, int]()
        best: Thread | None = None
        while pending and not (best and best[1] == len(self._codes)):
            found = self._follow(pending.pop(), None, pending, failed)
            if found and not best and self._mode is Mode.SEARCH:
                del pending[0]  # It would start later.
            if found and not (best and best[1] >= found[1]):
                best = found
        return best

    def run(self, first: Thread, end: int | None = None) -> Thread | None:
        """The first thread to succeed, at `end` if that is given, or to leave its atomic group."""
        pending: list[Thread] = []
        failed: dict[Hashable, int] = {}  # The steps that each fork took.
        found = self._follow(first, end, pending, failed)
        while not found and pending and self.backtracks <= self.most_backtracks:
            thread = pending.pop()
            if thread[0] == _FORK_FAILED:
                _, steps_before, _, key = thread
                failed[key] = self.steps - self._taken_once - steps_before
                if key[0] in self.remembered:
                    self._taken_once += failed[key]
            else:
                self.backtracks += 1
                found = self._follow(thread, end, pending, failed)
        return found

    def _follow(
        self, thread: Thread, end: int | None, pending: list[Thread], failed: dict[Hashable, int]
    ) -> Thread | None:
        """Runs a thread until it succeeds or fails.

        Each fork adds its later options to `pending`.
        """
        code, codes, revisit = self._code, self._codes, self._revisit
        address, position, state, trail = thread
        while True:
            if not self._moves & 127:
                self._budget.check()
            self._moves += 1
            op = code[address]
            while type(op) is Fork and len(op.options) == 1:
                op = code[address := op.options[0]]
                self._jumps += 1
            if address <= AT_END:
                thread = address, position, state, trail
                return thread if self._is_a_match(thread, end) else None
            if isinstance(op, Read):
                self.steps += 1
                if position >= len(codes) or codes[position] not in op.chars:
                    return None
                if state.unread:
                    state = state._replace(unread=frozenset())
                address, position, trail = op.then, position + 1, (position, op.piece, trail)
            elif isinstance(op, Fork):
                if revisit is not Revisit.REPEAT:
                    memory = (self._referenced or self.wanted) and self._memory(state)
                    key = (address, position, state.unread, memory or None)
                    if key in failed:
                        self.steps += 0 if address in self.remembered else failed[key]
                        return None
                    failed[key] = 0
                    if revisit is Revisit.ADD:
                        pending.append((_FORK_FAILED, self.steps - self._taken_once, state, key))
                self.steps += 1
                if not op.options:
                    return None
                for option in op.options[:0:-1]:
                    pending.append((option, position, state, trail))
                if len(pending) > self.depth:
                    self.depth = len(pending)
                address = op.options[0]
            elif isinstance(op, Mark) and op.action is Action.RELEASE:
                return op.then, position, state, trail
            elif following := self._step(op, (address, position, state, trail)):
                address, position, state, trail = following
            else:
                return None

    def _is_a_match(self, thread: Thread, end: int | None) -> bool:
        """Whether a thread that has run out of instructions ends where and as it has to."""
        address, position, state, _ = thread
        if 0 in state.closed and not (position > self.past and self._is_wanted(state)):
            return False
        if end is None:
            return address == MATCHED or position == len(self._codes)
        return position == end

    def _memory(self, state: State) -> Hashable:
        """All of a state's captures that may decide whether the rest matches."""
        captures: tuple[dict[int, Any], ...] = (state.closed, state.opened, *state.saved)
        referenced = tuple(each.get(number) for each in captures for number in self._referenced)
        return referenced, *(self._standing(state, number) for number in self.wanted)

    def _standing(self, state: State, number: int) -> tuple[bool, int | None]:
        """Whether a group has its wanted text, and where it opened if that text starts there."""
        wanted, start = self.wanted[number], state.opened.get(number)
        is_on_course = (
            start is not None and self._codes[start : start + len(wanted or ())] == wanted
        )
        return self._has_its_text(state, number), start if is_on_course else None

    def _has_its_text(self, state: State, number: int) -> bool:
        span, wanted = state.closed.get(number), self.wanted[number]
        if span is None or wanted is None:
            return span is None and wanted is None
        return span.end - span.start == len(wanted) and self._codes[slice(*span)] == wanted

    def _is_wanted(self, state: State) -> bool:
        return all(self._has_its_text(state, number) for number in self.wanted)

    def _step(
        self, op: Lookaround | Mark | EndIteration | Recall | IfSet, thread: Thread
    ) -> Thread | None:
        """The thread after an instruction that is no read or fork; None if it fails."""
        _, position, state, trail = thread
        match op:
            case Lookaround():
                found = self._look(op, position, state)
                if (found is None) != op.negated:
                    return None
                state = state._replace(closed=found[2].closed) if found else state
            case Mark(Action.COMMIT):
                return self.run((op.then, position, state, trail))
            case Mark(Action.ENTER | Action.LEAVE):
                trail = position, op, trail
            case Mark():
                state = _marked(op, position, state)
            case EndIteration(repeat, _, if_empty) if repeat in state.unread:
                return if_empty, position, state._replace(unread=state.unread - {repeat}), trail
            case IfSet(numbers, _, otherwise) if state.closed.keys().isdisjoint(numbers):
                return otherwise, position, state, trail
            case Recall():
                return self._recall(op, thread)
        return op.then, position, state, trail

    def _look(self, check: Lookaround, position: int, state: State) -> Thread | None:
        """The thread that matches a lookaround's body at a position, if any does."""
        inside = State(state.closed, {}, state.unread & {SUBJECT})
        if check.behind and inside.unread:
            return None
        if not check.behind:
            return self.run((check.entry, position, inside, None))
        fewest, most = self._widths[check.entry]
        for length in range(int(fewest), int(min(most, position)) + 1):
            if found := self.run((check.entry, position - length, inside, None), position):
                return found
        return None

    def _recall(self, recall: Recall, thread: Thread) -> Thread | None:
        """The thread after a backreference; None if the group's text is not next."""
        _, position, state, trail = thread
        reference, codes = recall.reference, self._codes
        span = next((state.closed[n] for n in reference.numbers if n in state.closed), None)
        if span is None:
            return (recall.then, position, state, trail) if self._unset_matches else None
        for code in codes[slice(*span)]:
            if position == len(codes) or codes[position] not in reference.alike(code):
                return None
            position, trail = position + 1, (position, recall.piece, trail)
            state = state._replace(unread=frozenset())
        return recall.then, position, state, trail


def _marked(mark: Mark, position: int, state: State) -> State:
    """The state of the groups and the repeats after a mark."""
    argument = mark.argument
    match mark.action:
        case Action.OPEN:
            return state._replace(opened=state.opened | {argument: position})
        case Action.CLOSE:
            return state._replace(
                closed=state.closed | {argument: Span(state.opened[argument], position)}
            )
        case Action.CLEAR:
            return state._replace(
                closed={n: s for n, s in state.closed.items() if not argument >> n & 1}
            )
        case Action.BEGIN_ITERATION:
            return state._replace(unread=state.unread | {argument})
        case Action.SAVE:
            return state._replace(saved=(*state.saved, state.closed))
        case _:
            return state._replace(closed=state.saved[-1], saved=state.saved[:-1])

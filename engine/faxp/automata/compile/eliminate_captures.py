"""Compiling away what the real engine remembers: captures, atomic groups and empty iterations.

Each instruction is copied for each *memory* that it can be reached with, so a backreference to
`(a|b)` becomes an `a` in one copy and a `b` in the other. In an atomic group, an option may be
taken only if none before it can reach the group's end, which is a negative lookahead.
"""

from collections import OrderedDict
from collections.abc import Iterator
from functools import reduce
from itertools import islice
from operator import and_
from typing import NamedTuple

from faxp import limits
from faxp.automata.bitsets import bitset
from faxp.automata.compile.liveness import live_groups
from faxp.automata.instructions import (
    FAILED,
    MATCHED,
    SUBJECT,
    Action,
    EndIteration,
    Fork,
    IfSet,
    Lookaround,
    Mark,
    Plain,
    Read,
    Recall,
    reserved,
)
from faxp.automata.thompson import Thompson, too_many_states
from faxp.budget import UNLIMITED
from faxp.errors import Error, UnsupportedError
from faxp.syntax.charset import CharSet
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree import Backreference

# Group numbers with their text, in rising order. A group that is only tested has no text.
Captures = tuple[tuple[int, tuple[int, ...]], ...]


class _Memory(NamedTuple):
    closed: Captures = ()
    open: Captures = ()
    saved: tuple[Captures, ...] = ()
    unread: frozenset[int] = frozenset()  # The repeats whose iteration has read nothing yet.
    commits: int = 0
    recalled: int = 0  # How much of a backreference is read.
    # In a lookahead that captures: which groups, and what they must come to.
    kept: int = 0
    goal: Captures | None = None


class CaptureElimination:
    def __init__(self, thompson: Thompson, pattern: Pattern) -> None:
        self.code: list[Plain] = reserved()
        self._source = thompson.code
        self._pattern = pattern
        self._live = live_groups(thompson.code)
        self._recalled = {
            number: reference
            for reference in pattern.references
            if isinstance(reference, Backreference)
            for number in reference.numbers
        }
        self._addresses: dict[tuple[int, _Memory], int] = {}
        self._places: dict[int, tuple[int, _Memory]] = {}
        self._most_copies = min(limits.MAX_INSTRUCTIONS, limits.MAX_COPIES + 4 * len(self._source))
        # The copies that are still to be written, the last first. Each has the number of texts
        # that its open groups can capture along the same instructions, which all need a copy.
        self._waiting: OrderedDict[int, int] = OrderedDict()
        self._texts = 1  # That number for the copy that is being written.
        self.entry = self._copy_of(thompson.entry, _Memory())
        while self._waiting:
            self._expand(next(reversed(self._waiting)))

    def _copy_of(self, address: int, memory: _Memory, choices: int = 1) -> int:
        """The address of an instruction's copy for what is remembered there.

        After a read, `choices` is the number of characters that each get such a copy.
        """
        if address == FAILED or (address < FAILED and not memory.kept):
            return address
        if memory.closed:
            live = self._live[address] | memory.kept
            memory = memory._replace(closed=tuple(c for c in memory.closed if live >> c[0] & 1))
        if (address, memory) not in self._addresses:
            self._addresses[address, memory] = copy = self._append(Fork(()))
            self._places[copy] = (address, memory)
            is_capturing = any(number in self._recalled for number, _ in memory.open)
            self._waiting[copy] = self._texts * choices if is_capturing else 1
            if self._recalled and memory.closed and not is_capturing:
                # A group's texts come before their uses, so that `(a+)\1` meets the limit on
                # length before its backreference is written out for each shorter text.
                self._waiting.move_to_end(copy, last=False)
        return self._addresses[address, memory]

    def _append(self, instruction: Plain) -> int:
        """Appends an instruction, and gives its address. Raises past the limit on size."""
        if len(self.code) > self._most_copies:
            raise self._too_many(next(iter(self._recalled), None))
        if not len(self.code) & 255:
            UNLIMITED.check()
        self.code.append(instruction)
        return len(self.code) - 1

    def _expand(self, copy: int) -> None:
        """Writes the instruction of a copy that so far has only an address."""
        self._texts = self._waiting.pop(copy)
        address, memory = self._places[copy]
        options: list[int]
        match op := self._source[address]:
            case _ if address == MATCHED:
                reached = memory.goal in (None, _only(memory.closed, memory.kept))
                options = [MATCHED] if reached else []
            case Read():
                options = list(self._read_copies(op, memory))
            case Fork(choices) if memory.commits and len(choices) > 1:
                options = [self._first_that_works(choices, memory)]
            case Fork(choices):
                options = [self._copy_of(choice, memory) for choice in choices]
            case Lookaround(behind=True) if SUBJECT in memory.unread:
                options = [self._copy_of(op.then, memory)] if op.negated else []
            case Lookaround():
                options = list(self._lookaround_copies(op, address, memory))
            case Mark(Action.RELEASE) if not memory.commits:
                options = [MATCHED]  # This was a look at whether an earlier option works.
            case Mark():
                options = [self._copy_of(op.then, _marked(op, memory))]
            case EndIteration(repeat, then, if_empty):
                onward = if_empty if repeat in memory.unread else then
                options = [self._copy_of(onward, memory._replace(unread=memory.unread - {repeat}))]
            case IfSet(numbers, then, otherwise):
                is_set = any(number in numbers for number, _ in memory.closed)
                options = [self._copy_of(then if is_set else otherwise, memory)]
            case Recall():
                options = self._recall_copies(op, address, memory)
        self.code[copy] = Fork(tuple(options))

    def _read_copies(self, read: Read, memory: _Memory) -> Iterator[int]:
        """The copies of a read: one for each character while a referenced group is open."""
        memory = memory._replace(unread=frozenset())
        spelling = [number for number, _ in memory.open if number in self._recalled]
        if not spelling:
            yield self._append(read._replace(then=self._copy_of(read.then, memory)))
            return
        codes = list(islice(read.chars & self._pattern.universe, limits.MAX_CAPTURED_CLASS + 1))
        longest = max(len(text) for _, text in memory.open)
        if len(codes) > limits.MAX_CAPTURED_CLASS or longest >= limits.MAX_CAPTURED_LENGTH:
            raise self._too_many(spelling[0])
        # The size of a backreference's class depends on the captured text, so it counts as one.
        choices = 1 if memory.recalled else len(codes)
        if 2 * self._texts * choices > self._most_copies:  # Each text needs a read and a copy.
            raise self._too_many(spelling[0])
        for code in codes:
            spelt = tuple((n, (*text, code) if n in spelling else ()) for n, text in memory.open)
            then = self._copy_of(read.then, memory._replace(open=spelt), choices)
            yield self._append(Read(CharSet.between(code, code), then, read.piece))

    def _recall_copies(self, recall: Recall, address: int, memory: _Memory) -> list[int]:
        """The instructions that read the next character of a referenced group's text."""
        reference, closed = recall.reference, dict(memory.closed)
        text = next((closed[number] for number in reference.numbers if number in closed), None)
        if text is None and not self._pattern.semantics.unset_group_is_empty:
            return []
        if not text or memory.recalled == len(text):
            return [self._copy_of(recall.then, memory._replace(recalled=0))]
        chars = reference.alike(text[memory.recalled])
        read = Read(chars, address, recall.piece._replace(chars=chars))
        return list(self._read_copies(read, memory._replace(recalled=memory.recalled + 1)))

    def _first_that_works(self, choices: tuple[int, ...], memory: _Memory) -> int:
        trying = memory._replace(commits=0, kept=0, goal=None)
        rest = self._copy_of(choices[-1], memory)
        for choice in reversed(choices[:-1]):
            otherwise = self._append(Lookaround(self._copy_of(choice, trying), False, True, rest))
            rest = self._append(Fork((self._copy_of(choice, memory), otherwise)))
        return rest

    def _lookaround_copies(self, check: Lookaround, address: int, memory: _Memory) -> Iterator[int]:
        """The copies of a lookaround: one for each way in which it may set the groups."""
        kept = check.captures & (self._live[check.then] | memory.kept)
        asked = self._live[check.entry]
        inside = _Memory(_only(memory.closed, asked), unread=memory.unread & {SUBJECT}, kept=kept)
        goals = self._outcomes(self._copy_of(check.entry, inside)) if kept else [()]
        overwritten = reduce(and_, (bitset(dict(goal)) for goal in goals), kept & ~asked)
        if _only(memory.closed, overwritten):
            yield self._copy_of(address, memory._replace(closed=_only(memory.closed, ~overwritten)))
            return
        for goal in goals:
            closed = tuple(sorted((dict(memory.closed) | dict(goal)).items()))
            then = self._copy_of(check.then, memory._replace(closed=closed))
            entry = self._copy_of(check.entry, inside._replace(goal=goal if kept else None))
            yield self._append(Lookaround(entry, check.behind, check.negated, then))

    def _outcomes(self, entry: int) -> list[Captures]:
        """What the captures of a lookahead can come to, whether or not its own checks pass."""
        found, seen, pending = set(), {entry}, [entry]
        texts = self._texts
        while pending:
            copy = pending.pop()
            if copy in self._waiting:
                self._expand(copy)
            if copy in self._places and self._places[copy][0] == MATCHED:
                memory = self._places[copy][1]
                found.add(_only(memory.closed, memory.kept))
            op = self.code[copy]
            onward = set(op.options if isinstance(op, Fork) else [op.then]) - seen
            seen |= onward
            pending += onward
        self._texts = texts
        return sorted(found)

    def _too_many(self, group: int | None) -> Error:
        """The error for too many copies, which blames a group's reference if there is one."""
        if group is None:
            return too_many_states()
        message = "a backreference to a group with so many possible values is not supported"
        return UnsupportedError(message, self._recalled[group].span)


def _marked(mark: Mark, memory: _Memory) -> _Memory:
    """What is remembered of the groups after a mark."""
    argument = mark.argument
    match mark.action:
        case Action.OPEN:
            return memory._replace(open=tuple(sorted((*memory.open, (argument, ())))))
        case Action.CLOSE:
            others = ~(1 << argument)
            closed = sorted(_only(memory.closed, others) + _only(memory.open, 1 << argument))
            return memory._replace(closed=tuple(closed), open=_only(memory.open, others))
        case Action.CLEAR:
            return memory._replace(closed=_only(memory.closed, ~argument))
        case Action.BEGIN_ITERATION:
            return memory._replace(unread=memory.unread | {argument})
        case Action.COMMIT | Action.RELEASE:
            step = 1 if mark.action is Action.COMMIT else -1
            return memory._replace(commits=memory.commits + step)
        case Action.SAVE:
            return memory._replace(saved=(*memory.saved, memory.closed))
        case _:
            return memory._replace(closed=memory.saved[-1], saved=memory.saved[:-1])


def _only(captures: Captures, groups: int) -> Captures:
    return tuple(capture for capture in captures if groups >> capture[0] & 1)

"""Running a program one symbol at a time, lookarounds included, with no backtracking.

A *thread* is a place in the program with its *duties*: the lookarounds that it passed on credit.
A duty is a set of threads of its own, of which one must succeed, or none may. It reads the same
symbols as its owner until it is settled. `(?=.*\\d)abc` thus becomes the thread "at `a`, and
`.*\\d` must still succeed".

Lookbehinds cannot wait to be asked, so each starts a thread at every position. Their threads make
up the *context*, which depends on the text read so far and on nothing else.
"""

from collections.abc import Iterable
from typing import NamedTuple

from faxp.automata.instructions import AT_END, MATCHED, Check, Fork, Program, Read
from faxp.automata.symbols import Symbols
from faxp.budget import UNLIMITED, Budget
from faxp.errors import LimitError


class Duty(NamedTuple):
    must_succeed: bool
    threads: frozenset["Thread"]


Duties = frozenset[Duty]
Thread = tuple[int, Duties]
# The threads of each lookbehind, in the order of `Program.lookbehinds`.
Context = tuple[frozenset[Thread], ...]

NO_DUTIES: Duties = frozenset()
SUCCESS: Thread = (MATCHED, NO_DUTIES)
_MANY_THREADS = 30
_CROWD = 1000  # In a closure this large, copying the duties is most of the work.
_STEPS_BETWEEN_CHECKS = 200


class Machine:
    """Its `budget` may run out at any step, and leaves nothing half done."""

    def __init__(self, program: Program, budget: Budget) -> None:
        self.program = program
        self.symbols = Symbols(op.chars for op in program.code if isinstance(op, Read))
        self.budget = budget
        self.steps = 0
        self._most_steps = 0
        self._excess = ""
        self._checked_at = -_STEPS_BETWEEN_CHECKS
        self._slots = {entry: slot for slot, entry in enumerate(program.lookbehinds)}
        self._closures: dict[tuple[int, Duties, Context], tuple[Thread, ...]] = {}
        self._contexts: dict[tuple[Context, int], Context] = {}
        self._duties: dict[tuple[Duty, int, Context], Duties | None] = {}

    def allow(self, steps: int, excess: str) -> None:
        """From now on. `excess` is the message for going past them."""
        self._most_steps, self._excess = self.steps + steps, excess

    def spend(self, steps: int, *, foreseen: int = 0) -> None:
        self.steps += steps
        if self.steps + foreseen > self._most_steps:
            raise LimitError(self._excess)
        if self.steps - self._checked_at >= _STEPS_BETWEEN_CHECKS:
            self._checked_at = self.steps
            self.budget.check()

    def forget(self) -> None:
        self._closures, self._contexts, self._duties = {}, {}, {}

    def first_context(self) -> Context:
        context: Context = ()
        for entry in self.program.lookbehinds:
            context += (frozenset(self.close(entry, NO_DUTIES, context)),)
        return context

    def close(self, address: int, duties: Duties, context: Context) -> tuple[Thread, ...]:
        """The threads that get to a read or a success without reading, most preferred first."""
        key = (address, duties, context)
        if key not in self._closures:
            self._closures[key] = self._explore([(address, duties)], context)
        return self._closures[key]

    def alike(self, duties: Duties, context: Context) -> list[int]:
        """The symbols, in groups that no thread of these can tell apart."""
        pending = [t for threads in (*context, *(duty.threads for duty in duties)) for t in threads]
        seen, groups = set(), [(1 << self.symbols.count) - 1]
        while pending:
            address, owed = pending.pop()
            pending += (thread for duty in owed for thread in duty.threads)
            if isinstance(op := self.program.code[address], Read) and op.chars not in seen:
                seen.add(op.chars)
                read = self.symbols.within[op.chars]
                groups = [
                    part for group in groups for part in (group & read, group & ~read) if part
                ]
        self.spend(len(groups))
        return groups

    def next_context(self, context: Context, symbol: int) -> Context:
        if (context, symbol) not in self._contexts:
            after: Context = ()
            for entry, threads in zip(self.program.lookbehinds, context, strict=True):
                running = [thread for thread in threads if thread[0] != MATCHED]
                moved = self.advance(running, symbol, after)
                after += (frozenset((*moved, *self.close(entry, NO_DUTIES, after))),)
            self._contexts[context, symbol] = after
        return self._contexts[context, symbol]

    def next_duties(self, duties: Duties, symbol: int, after: Context) -> Duties | None:
        """What is left of the duties once `symbol` is read; None when one has failed."""
        self.spend(1 + len(duties))
        left = NO_DUTIES
        for duty in duties:
            key = (duty, symbol, after)
            if key not in self._duties:
                moved = self.advance(duty.threads, symbol, after)
                self._duties[key] = _owe(duty.must_succeed, moved)
            owed = self._duties[key]
            if owed is None:
                return None
            left |= owed
        return left

    def advance(self, threads: Iterable[Thread], symbol: int, after: Context) -> set[Thread]:
        moved: list[Thread] = []
        for address, duties in threads:
            op = self.program.code[address]
            if isinstance(op, Read) and self.symbols.within[op.chars] >> symbol & 1:
                address = op.then
            elif address != MATCHED:
                continue
            if (left := self.next_duties(duties, symbol, after) if duties else duties) is not None:
                moved.append((address, left))
        self.spend(len(moved))
        if len(moved) > _MANY_THREADS:  # Their closures may overlap, as in `a?a?a?`.
            return set(self._explore(moved, after))
        return {thread for start in moved for thread in self.close(*start, after)}

    def _explore(self, pending: list[Thread], context: Context) -> tuple[Thread, ...]:
        found: list[Thread] = []
        seen: set[Thread] = set()
        while pending:
            thread = address, duties = pending.pop()
            if thread in seen:
                continue
            seen.add(thread)
            if not len(seen) & 4095:
                UNLIMITED.check()
            op = self.program.code[address]
            if address in (MATCHED, AT_END) or isinstance(op, Read):
                found.append(thread)
            elif isinstance(op, Fork):
                pending += [(option, duties) for option in reversed(op.options)]
            elif (new := self._check(op, context)) is not None:
                self.spend(len(duties) * (len(seen) > _CROWD))
                pending.append((op.then, duties | new))
        self.spend(len(seen))
        return tuple(found)

    def _check(self, check: Check, context: Context) -> Duties | None:
        self.spend(4)  # Optional lookarounds in a row double the threads inside one closure.
        if check.behind:
            threads = {t for t in context[self._slots[check.entry]] if t[0] == MATCHED}
        else:
            threads = set(self.close(check.entry, NO_DUTIES, context))
        return _owe(not check.negated, threads)


def succeeds_at_end(thread: Thread) -> bool:
    address, duties = thread
    if address not in (MATCHED, AT_END):
        return False
    for must_succeed, threads in duties:
        succeeds = False
        for inner in threads:  # With `any`, each level of lookarounds would take C stack.
            succeeds = succeeds or succeeds_at_end(inner)
        if succeeds != must_succeed:
            return False
    return True


def _owe(must_succeed: bool, threads: set[Thread]) -> Duties | None:
    """The duty that these threads succeed, or fail: nothing if it is met, None if it cannot be."""
    if threads and SUCCESS not in threads:
        return frozenset({Duty(must_succeed, frozenset(threads))})
    return NO_DUTIES if bool(threads) == must_succeed else None

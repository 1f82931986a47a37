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

from faxp import limits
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


class Machine:
    def __init__(self, program: Program, budget: Budget = UNLIMITED) -> None:
        self.program = program
        self.symbols = Symbols(op.chars for op in program.code if isinstance(op, Read))
        self._budget = budget
        self._steps = 0
        self._slots = {entry: slot for slot, entry in enumerate(program.lookbehinds)}
        self._closures: dict[tuple[int, Duties, Context], tuple[Thread, ...]] = {}
        self._contexts: dict[tuple[Context, int], Context] = {}
        self._duties: dict[tuple[Duty, int, Context], Duties | None] = {}
        self.first_context: Context = ()
        for entry in program.lookbehinds:
            self.first_context += (frozenset(self.close(entry, NO_DUTIES, self.first_context)),)

    def spend(self, steps: int) -> None:
        self._steps += steps
        self._budget.check()
        if self._steps > limits.MAX_BUILD_STEPS:
            raise LimitError(
                f"the pattern's automaton takes more than {limits.MAX_BUILD_STEPS:,} steps to build"
            )

    def accepts(self, codes: Iterable[int]) -> bool:
        context = self.first_context
        threads = set(self.close(self.program.entry, NO_DUTIES, context))
        for code in codes:
            if SUCCESS in threads:
                return True
            symbol = self.symbols.of_code[code]
            context = self.next_context(context, symbol)
            threads = self._advance(threads, symbol, context)
        return any(map(succeeds_at_end, threads))

    def close(self, address: int, duties: Duties, context: Context) -> tuple[Thread, ...]:
        """The threads that get to a read or a success without reading, most preferred first."""
        key = (address, duties, context)
        if key not in self._closures:
            self._closures[key] = self._explore(address, duties, context)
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
                moved = self._advance(running, symbol, after)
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
                moved = self._advance(duty.threads, symbol, after)
                self._duties[key] = _owe(duty.must_succeed, moved)
            owed = self._duties[key]
            if owed is None:
                return None
            left |= owed
        return left

    def _advance(self, threads: Iterable[Thread], symbol: int, after: Context) -> set[Thread]:
        moved: set[Thread] = set()
        for address, duties in threads:
            op = self.program.code[address]
            if isinstance(op, Read) and self.symbols.within[op.chars] >> symbol & 1:
                address = op.then
            elif address != MATCHED:
                continue
            if (left := self.next_duties(duties, symbol, after)) is not None:
                moved.update(self.close(address, left, after))
        return moved

    def _explore(self, start: int, owed: Duties, context: Context) -> tuple[Thread, ...]:
        found: list[Thread] = []
        seen: set[Thread] = set()
        pending = [(start, owed)]
        while pending:
            thread = address, duties = pending.pop()
            if thread in seen:
                continue
            seen.add(thread)
            op = self.program.code[address]
            if address in (MATCHED, AT_END) or isinstance(op, Read):
                found.append(thread)
            elif isinstance(op, Fork):
                pending += [(option, duties) for option in reversed(op.options)]
            elif (new := self._check(op, context)) is not None:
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
    return address in (MATCHED, AT_END) and all(
        any(map(succeeds_at_end, duty.threads)) == duty.must_succeed for duty in duties
    )


def _owe(must_succeed: bool, threads: set[Thread]) -> Duties | None:
    """The duty that these threads succeed, or fail: nothing if it is met, None if it cannot be."""
    if threads and SUCCESS not in threads:
        return frozenset({Duty(must_succeed, frozenset(threads))})
    return NO_DUTIES if bool(threads) == must_succeed else None

r"""A Pike VM: it runs a program one symbol at a time, with no backtracking. This one also follows
lookarounds.

A *thread* is a place in the program with its *obligations*: the lookarounds that it passed on
credit. An obligation is a set of threads of its own, of which one must succeed, or none may. It
reads the same symbols as its owner until it is settled. `(?=.*\d)abc` thus becomes the thread "at
`a`, and `.*\d` must still succeed".

Lookbehinds cannot wait to be asked, so each starts a thread at every position. Their threads make
up the *context*, which depends on the text read so far and on nothing else.
"""

from collections.abc import Iterable
from typing import NamedTuple

from faxp.automata.alphabet import Symbols
from faxp.automata.instructions import AT_END, MATCHED, Fork, Lookaround, Program, Read
from faxp.budget import UNLIMITED, Budget
from faxp.errors import LimitError


class Obligation(NamedTuple):
    must_succeed: bool
    threads: frozenset["Thread"]


Obligations = frozenset[Obligation]
Thread = tuple[int, Obligations]
# The threads of each lookbehind, in the order of `Program.lookbehinds`.
Context = tuple[frozenset[Thread], ...]

NO_OBLIGATIONS: Obligations = frozenset()
SUCCESS: Thread = (MATCHED, NO_OBLIGATIONS)
_MANY_THREADS = 30
_CROWD = 1000  # In a closure this large, copying the obligations is most of the work.
_STEPS_BETWEEN_CHECKS = 200


class PikeVm:
    """Steps sets of threads. Its `budget` may run out at any step, and leaves nothing half done."""

    def __init__(self, program: Program, budget: Budget) -> None:
        self.program = program
        self.symbols = Symbols(op.chars for op in program.code if isinstance(op, Read))
        self.budget = budget
        self.steps = 0
        self._most_steps = 0
        self._excess = ""
        self._checked_at = -_STEPS_BETWEEN_CHECKS
        self._slots = {entry: slot for slot, entry in enumerate(program.lookbehinds)}
        self._closures: dict[tuple[int, Obligations, Context], tuple[Thread, ...]] = {}
        self._contexts: dict[tuple[Context, int], Context] = {}
        self._obligations: dict[tuple[Obligation, int, Context], Obligations | None] = {}

    def allow(self, steps: int, excess: str) -> None:
        """Allows this many more steps. Going past them is a `LimitError` that says `excess`."""
        self._most_steps, self._excess = self.steps + steps, excess

    def spend(self, steps: int, *, foreseen: int = 0) -> None:
        """Counts some steps. Raises `LimitError` if they and the `foreseen` pass the allowance."""
        self.steps += steps
        if self.steps + foreseen > self._most_steps:
            raise LimitError(self._excess)
        if self.steps - self._checked_at >= _STEPS_BETWEEN_CHECKS:
            self._checked_at = self.steps
            self.budget.check()

    def forget(self) -> None:
        self._closures, self._contexts, self._obligations = {}, {}, {}

    def first_context(self) -> Context:
        """The threads of each lookbehind at the start of a string."""
        context: Context = ()
        for entry in self.program.lookbehinds:
            context += (frozenset(self.close(entry, NO_OBLIGATIONS, context)),)
        return context

    def close(self, address: int, obligations: Obligations, context: Context) -> tuple[Thread, ...]:
        """The threads that get to a read or a success without reading, most preferred first."""
        key = (address, obligations, context)
        if key not in self._closures:
            self._closures[key] = self._explore([(address, obligations)], context)
        return self._closures[key]

    def alike(self, obligations: Obligations, context: Context) -> list[int]:
        """The symbols, in groups that no thread of these can tell apart."""
        pending = [
            t
            for threads in (*context, *(obligation.threads for obligation in obligations))
            for t in threads
        ]
        seen, groups = set(), [(1 << self.symbols.count) - 1]
        while pending:
            address, owed = pending.pop()
            pending += (thread for obligation in owed for thread in obligation.threads)
            if isinstance(op := self.program.code[address], Read) and op.chars not in seen:
                seen.add(op.chars)
                read = self.symbols.within[op.chars]
                groups = [
                    part for group in groups for part in (group & read, group & ~read) if part
                ]
        self.spend(len(groups))
        return groups

    def next_context(self, context: Context, symbol: int) -> Context:
        """The threads of each lookbehind after one more symbol."""
        if (context, symbol) not in self._contexts:
            after: Context = ()
            for entry, threads in zip(self.program.lookbehinds, context, strict=True):
                running = [thread for thread in threads if thread[0] != MATCHED]
                moved = self.advance(running, symbol, after)
                after += (frozenset((*moved, *self.close(entry, NO_OBLIGATIONS, after))),)
            self._contexts[context, symbol] = after
        return self._contexts[context, symbol]

    def next_obligations(
        self, obligations: Obligations, symbol: int, after: Context
    ) -> Obligations | None:
        """What is left of the obligations once `symbol` is read; None when one has failed."""
        self.spend(1 + len(obligations))
        left = NO_OBLIGATIONS
        for obligation in obligations:
            key = (obligation, symbol, after)
            if key not in self._obligations:
                moved = self.advance(obligation.threads, symbol, after)
                self._obligations[key] = _owe(obligation.must_succeed, moved)
            owed = self._obligations[key]
            if owed is None:
                return None
            left |= owed
        return left

    def advance(self, threads: Iterable[Thread], symbol: int, after: Context) -> set[Thread]:
        """The threads that go on after reading a symbol."""
        moved: list[Thread] = []
        for address, obligations in threads:
            op = self.program.code[address]
            if isinstance(op, Read) and self.symbols.within[op.chars] >> symbol & 1:
                address = op.then
            elif address != MATCHED:
                continue
            if (
                left := self.next_obligations(obligations, symbol, after)
                if obligations
                else obligations
            ) is not None:
                moved.append((address, left))
        self.spend(len(moved))
        if len(moved) > _MANY_THREADS:  # Their closures may overlap, as in `a?a?a?`.
            return set(self._explore(moved, after))
        return {thread for start in moved for thread in self.close(*start, after)}

    def _explore(self, pending: list[Thread], context: Context) -> tuple[Thread, ...]:
        """Follows threads through forks and lookarounds, to where each reads or has matched."""
        found: list[Thread] = []
        seen: set[Thread] = set()
        while pending:
            thread = address, obligations = pending.pop()
            if thread in seen:
                continue
            seen.add(thread)
            if not len(seen) & 4095:
                UNLIMITED.check()
            op = self.program.code[address]
            if address in (MATCHED, AT_END) or isinstance(op, Read):
                found.append(thread)
            elif isinstance(op, Fork):
                pending += [(option, obligations) for option in reversed(op.options)]
            elif (new := self._obligations_of(op, context)) is not None:
                self.spend(len(obligations) if len(seen) > _CROWD else 0)
                pending.append((op.then, obligations | new))
        self.spend(len(seen))
        return tuple(found)

    def _obligations_of(self, check: Lookaround, context: Context) -> Obligations | None:
        """What a lookaround still asks of the text ahead; None if it has failed already."""
        self.spend(4)  # Optional lookarounds in a row double the threads inside one closure.
        if check.behind:
            threads = {t for t in context[self._slots[check.entry]] if t[0] == MATCHED}
        else:
            threads = set(self.close(check.entry, NO_OBLIGATIONS, context))
        return _owe(not check.negated, threads)


def succeeds_at_end(thread: Thread) -> bool:
    address, obligations = thread
    if address not in (MATCHED, AT_END):
        return False
    for must_succeed, threads in obligations:
        succeeds = False
        for inner in threads:  # With `any`, each level of lookarounds would take C stack.
            succeeds = succeeds or succeeds_at_end(inner)
        if succeeds != must_succeed:
            return False
    return True


def _owe(must_succeed: bool, threads: set[Thread]) -> Obligations | None:
    """The obligation that these threads succeed, or fail: empty if met, None if it cannot be."""
    if threads and SUCCESS not in threads:
        return frozenset({Obligation(must_succeed, frozenset(threads))})
    return NO_OBLIGATIONS if bool(threads) == must_succeed else None

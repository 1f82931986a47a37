"""The verdict on one string from the Pike VM, as a lazy DFA. It needs no finished NFA."""

from collections.abc import Sequence
from typing import NamedTuple

from faxp import limits
from faxp.automata.instructions import Program
from faxp.automata.match.pikevm import (
    NO_OBLIGATIONS,
    SUCCESS,
    Context,
    PikeVm,
    Thread,
    succeeds_at_end,
)
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.syntax.source import utf16_units

_STEPS_REMEMBERED = 200_000
_EXCESS = f"one character takes more than {limits.MAX_STEPS_PER_CHARACTER:,} steps to read"


class _State(NamedTuple):
    threads: frozenset[Thread]
    context: Context
    after: dict[int, "_State"]  # By symbol.


def accepts(program: Program, codes: Sequence[int], budget: Budget) -> bool:
    if program.reads_utf16 and max(codes, default=0) > 0xFFFF:
        codes = [ord(unit) for code in budget.watching(codes) for unit in utf16_units(chr(code))]
    return with_room(lambda: _Run(PikeVm(program, budget)).accepts(codes))


class _Run:
    def __init__(self, vm: PikeVm) -> None:
        self._vm = vm
        self._states: dict[tuple[frozenset[Thread], Context], _State] = {}
        self._forgot_at = 0

    def accepts(self, codes: Sequence[int]) -> bool:
        """Whether the program accepts a string, by a DFA that is made as it goes."""
        vm, symbol_of = self._vm, self._vm.symbols.of_code
        vm.allow(limits.MAX_STEPS_PER_CHARACTER, _EXCESS)
        context = vm.first_context()
        first = vm.close(vm.program.entry, NO_OBLIGATIONS, context)
        state = _State(frozenset(first), context, {})
        for batch in vm.budget.batches(codes):
            if SUCCESS in state.threads or not state.threads:
                break
            for symbol in map(symbol_of.__getitem__, batch):
                state = state.after.get(symbol) or self._step(state, symbol)
        self._forget()
        return any(map(succeeds_at_end, state.threads))

    def _step(self, state: _State, symbol: int) -> _State:
        """Makes the DFA's state after a symbol, and remembers the move."""
        vm = self._vm
        if vm.steps - self._forgot_at > _STEPS_REMEMBERED:
            self._forget()
        vm.allow(limits.MAX_STEPS_PER_CHARACTER, _EXCESS)
        context = vm.next_context(state.context, symbol)
        threads = frozenset(vm.advance(state.threads, symbol, context))
        vm.spend(len(threads))
        state.after[symbol] = self._states.setdefault(
            (threads, context), _State(threads, context, {})
        )
        return state.after[symbol]

    def _forget(self) -> None:
        """Drops the DFA made so far, to bound the memory."""
        for known in self._states.values():
            known.after.clear()
        self._states, self._forgot_at = {}, self._vm.steps
        self._vm.forget()

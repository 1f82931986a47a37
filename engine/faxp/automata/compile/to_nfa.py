"""From a program to an NFA with no empty moves and no lookarounds.

Each thread that the Pike VM can reach becomes a state. Without lookarounds this is the position
(Glushkov) automaton: `ab*` has one state for `a` and one for `b`.
"""

from typing import NamedTuple

from faxp import limits
from faxp.automata.compile.surrogates import over_characters
from faxp.automata.graph import END, END_STATE, Graph, State
from faxp.automata.instructions import MATCHED, Program, Read
from faxp.automata.match.pikevm import (
    NO_OBLIGATIONS,
    Context,
    Obligations,
    PikeVm,
    Thread,
    succeeds_at_end,
)
from faxp.automata.thompson import too_many_states
from faxp.budget import UNLIMITED, Budget, watched

_Situation = tuple[Obligations, Context]
_FAIR_SAMPLE = 200
_EXCESS = f"the pattern's automaton takes more than {limits.MAX_BUILD_STEPS:,} steps to build"


class _Step(NamedTuple):
    """The instruction at `address` reads one of `symbols`, which leaves these obligations."""

    address: int
    symbols: int
    obligations: Obligations
    context: Context


class NfaBuilder:
    """Builds a program's NFA. If a budget stops it, the next call goes on from there."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._vm = PikeVm(program, UNLIMITED)
        self._vm.allow(limits.MAX_BUILD_STEPS, _EXCESS)
        self._every_symbol = (1 << self._vm.symbols.count) - 1
        self._numbers: dict[_Step, int] = {}
        self._steps: list[_Step] = []
        self._states = [END_STATE]
        self._rows: dict[tuple[int, Obligations, Context], tuple[int, ...]] = {}
        self._outcomes: dict[_Situation, dict[_Situation, int]] = {}
        self._foreseen: set[_Situation] = set()
        self._steps_on_outcomes = 0

    @property
    def steps_taken(self) -> int:
        return self._vm.steps

    def graph(self, budget: Budget) -> Graph:
        """Builds the states that are left, and gives the automaton."""
        vm, steps, states = self._vm, self._steps, self._states
        vm.budget = budget
        first = self._row(self._program.entry, NO_OBLIGATIONS, vm.first_context())
        while len(states) <= len(steps):
            address, symbols, obligations, context = steps[len(states) - 1]
            op = self._program.code[address]
            then, piece = (op.then, op.piece) if isinstance(op, Read) else (MATCHED, None)
            row = self._row(then, obligations, context)
            states.append(State(vm.symbols.chars[symbols], row, piece))
            vm.spend(len(row))
        # In the program's order most edges have the same few lengths, which `Relation` exploits.
        order = sorted(range(1, len(states)), key=lambda state: steps[state - 1].address)
        graph = Graph(first, states).trimmed([END, *order])
        return over_characters(graph) if self._program.reads_utf16 else graph

    def _row(self, address: int, obligations: Obligations, context: Context) -> tuple[int, ...]:
        """The states that can read next, from this place in the program."""
        key = (address, obligations, context)
        if key not in self._rows:
            row: list[int] = []
            threads = self._vm.close(*key)
            for thread in watched(threads) if len(threads) > 1000 else threads:
                if succeeds_at_end(thread):
                    row.append(END)
                row += map(self._state_number, self._steps_of(thread, context))
            self._rows[key] = tuple(dict.fromkeys(row))
        return self._rows[key]

    def _steps_of(self, thread: Thread, context: Context) -> list[_Step]:
        """The states in which a thread of the Pike VM reads its next character."""
        address, obligations = thread
        op = self._program.code[address]
        if isinstance(op, Read):
            readable = self._vm.symbols.within[op.chars]
        elif address != MATCHED:
            return []
        elif obligations:
            readable = self._every_symbol
        else:
            # Nothing can undo the match now, so one state serves every context.
            return [_Step(MATCHED, self._every_symbol, NO_OBLIGATIONS, ())]
        return [
            _Step(address, symbols & readable, *outcome)
            for outcome, symbols in self._outcomes_of(obligations, context).items()
            if symbols & readable
        ]

    def _outcomes_of(self, obligations: Obligations, context: Context) -> dict[_Situation, int]:
        """The symbols, grouped by the obligations and the context that they leave."""
        if (obligations, context) not in self._outcomes:
            vm, before = self._vm, self._vm.steps
            outcomes: dict[_Situation, int] = {}
            for symbols in vm.alike(obligations, context):
                symbol = symbols.bit_length() - 1
                after = vm.next_context(context, symbol)
                left = vm.next_obligations(obligations, symbol, after)
                if left is not None:
                    outcomes[left, after] = outcomes.get((left, after), 0) | symbols
            self._outcomes[obligations, context] = outcomes
            self._steps_on_outcomes += vm.steps - before
        return self._outcomes[obligations, context]

    def _foresee(self, situation: _Situation) -> None:
        """Gives up early if the pace so far shows that the step limit will be passed."""
        self._foreseen.add(situation)
        if (known := len(self._outcomes)) > _FAIR_SAMPLE:
            ahead = len(self._foreseen) - known
            self._vm.spend(0, foreseen=ahead * self._steps_on_outcomes // known)

    def _state_number(self, step: _Step) -> int:
        """A state's number; a new state is queued to be built."""
        if step not in self._numbers:
            if len(self._steps) >= limits.MAX_STATES:
                raise too_many_states()
            if step.obligations or step.context:
                self._foresee((step.obligations, step.context))
            self._steps.append(step)
            self._numbers[step] = len(self._steps)
        return self._numbers[step]

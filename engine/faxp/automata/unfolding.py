"""From a program to a graph: every thread that the machine can come to, as plain states."""

from typing import NamedTuple

from faxp import limits
from faxp.automata.graph import END, END_STATE, Graph, State
from faxp.automata.instructions import MATCHED, Program, Read
from faxp.automata.lowering import too_many_states
from faxp.automata.surrogates import over_characters
from faxp.automata.threads import NO_DUTIES, Context, Duties, Machine, Thread, succeeds_at_end
from faxp.budget import UNLIMITED, Budget, watched

_Situation = tuple[Duties, Context]
_FAIR_SAMPLE = 200
_EXCESS = f"the pattern's automaton takes more than {limits.MAX_BUILD_STEPS:,} steps to build"


class _Step(NamedTuple):
    """The instruction at `address` reads one of `symbols`, which leaves these duties."""

    address: int
    symbols: int
    duties: Duties
    context: Context


class Unfolding:
    """Where a budget stops it, the next one goes on."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._machine = Machine(program, UNLIMITED)
        self._machine.allow(limits.MAX_BUILD_STEPS, _EXCESS)
        self._every_symbol = (1 << self._machine.symbols.count) - 1
        self._numbers: dict[_Step, int] = {}
        self._steps: list[_Step] = []
        self._states = [END_STATE]
        self._rows: dict[tuple[int, Duties, Context], tuple[int, ...]] = {}
        self._outcomes: dict[_Situation, dict[_Situation, int]] = {}
        self._foreseen: set[_Situation] = set()
        self._steps_on_outcomes = 0

    @property
    def steps_taken(self) -> int:
        return self._machine.steps

    def graph(self, budget: Budget) -> Graph:
        machine, steps, states = self._machine, self._steps, self._states
        machine.budget = budget
        first = self._row(self._program.entry, NO_DUTIES, machine.first_context())
        while len(states) <= len(steps):
            address, symbols, duties, context = steps[len(states) - 1]
            op = self._program.code[address]
            then, piece = (op.then, op.piece) if isinstance(op, Read) else (MATCHED, None)
            row = self._row(then, duties, context)
            states.append(State(machine.symbols.chars[symbols], row, piece))
            machine.spend(len(row))
        # In the program's order most edges have the same few lengths, which `Relation` exploits.
        order = sorted(range(1, len(states)), key=lambda state: steps[state - 1].address)
        graph = Graph(first, states).trimmed([END, *order])
        return over_characters(graph) if self._program.reads_utf16 else graph

    def _row(self, address: int, duties: Duties, context: Context) -> tuple[int, ...]:
        """The states that can read next, from this place in the program."""
        key = (address, duties, context)
        if key not in self._rows:
            row: list[int] = []
            threads = self._machine.close(*key)
            for thread in watched(threads) if len(threads) > 1000 else threads:
                if succeeds_at_end(thread):
                    row.append(END)
                row += map(self._number, self._steps_of(thread, context))
            self._rows[key] = tuple(dict.fromkeys(row))
        return self._rows[key]

    def _steps_of(self, thread: Thread, context: Context) -> list[_Step]:
        address, duties = thread
        op = self._program.code[address]
        if isinstance(op, Read):
            readable = self._machine.symbols.within[op.chars]
        elif address != MATCHED:
            return []
        elif duties:
            readable = self._every_symbol
        else:
            # Nothing can undo the match now, so one state serves every context.
            return [_Step(MATCHED, self._every_symbol, NO_DUTIES, ())]
        return [
            _Step(address, symbols & readable, *outcome)
            for outcome, symbols in self._outcomes_of(duties, context).items()
            if symbols & readable
        ]

    def _outcomes_of(self, duties: Duties, context: Context) -> dict[_Situation, int]:
        """The symbols, grouped by the duties and the context that they leave."""
        if (duties, context) not in self._outcomes:
            machine, before = self._machine, self._machine.steps
            outcomes: dict[_Situation, int] = {}
            for symbols in machine.alike(duties, context):
                symbol = symbols.bit_length() - 1
                after = machine.next_context(context, symbol)
                left = machine.next_duties(duties, symbol, after)
                if left is not None:
                    outcomes[left, after] = outcomes.get((left, after), 0) | symbols
            self._outcomes[duties, context] = outcomes
            self._steps_on_outcomes += machine.steps - before
        return self._outcomes[duties, context]

    def _foresee(self, situation: _Situation) -> None:
        """Where each lookaround doubles the work, it is clear early that it will not end."""
        self._foreseen.add(situation)
        if (known := len(self._outcomes)) > _FAIR_SAMPLE:
            ahead = len(self._foreseen) - known
            self._machine.spend(0, foreseen=ahead * self._steps_on_outcomes // known)

    def _number(self, step: _Step) -> int:
        if step not in self._numbers:
            if len(self._steps) >= limits.MAX_STATES:
                raise too_many_states()
            if step.duties or step.context:
                self._foresee((step.duties, step.context))
            self._steps.append(step)
            self._numbers[step] = len(self._steps)
        return self._numbers[step]

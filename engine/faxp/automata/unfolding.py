"""From a program to a graph: every thread that the machine can come to, as plain states."""

from typing import NamedTuple

from faxp import limits
from faxp.automata.graph import END, END_STATE, Graph, State
from faxp.automata.instructions import MATCHED, Program, Read
from faxp.automata.lowering import too_many_states
from faxp.automata.threads import NO_DUTIES, Context, Duties, Machine, Thread, succeeds_at_end


class _Step(NamedTuple):
    """The instruction at `address` reads one of `symbols`, which leaves these duties."""

    address: int
    symbols: int
    duties: Duties
    context: Context


def unfold(program: Program) -> Graph:
    return _Unfolding(program).graph()


class _Unfolding:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._machine = Machine(program)
        self._every_symbol = (1 << self._machine.symbols.count) - 1
        self._numbers: dict[_Step, int] = {}
        self._steps: list[_Step] = []
        self._rows: dict[tuple[int, Duties, Context], tuple[int, ...]] = {}
        self._outcomes: dict[tuple[Duties, Context], dict[tuple[Duties, Context], int]] = {}

    def graph(self) -> Graph:
        first = self._row(self._program.entry, NO_DUTIES, self._machine.first_context)
        states = [END_STATE]
        for address, symbols, duties, context in self._steps:  # Grows as rows are made.
            op = self._program.code[address]
            then, piece = (op.then, op.piece) if isinstance(op, Read) else (MATCHED, None)
            row = self._row(then, duties, context)
            self._machine.spend(len(row))
            states.append(State(self._machine.symbols.chars[symbols], row, piece))
        # In the program's order most edges have the same few lengths, which `Relation` exploits.
        order = sorted(range(1, len(states)), key=lambda state: self._steps[state - 1].address)
        return Graph(first, states).trimmed([END, *order])

    def _row(self, address: int, duties: Duties, context: Context) -> tuple[int, ...]:
        """The states that can read next, from this place in the program."""
        key = (address, duties, context)
        if key not in self._rows:
            row: list[int] = []
            for thread in self._machine.close(*key):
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

    def _outcomes_of(self, duties: Duties, context: Context) -> dict[tuple[Duties, Context], int]:
        """The symbols, grouped by the duties and the context that they leave."""
        if (duties, context) not in self._outcomes:
            outcomes = self._outcomes[duties, context] = {}
            for symbols in self._machine.alike(duties, context):
                symbol = symbols.bit_length() - 1
                after = self._machine.next_context(context, symbol)
                left = self._machine.next_duties(duties, symbol, after)
                if left is not None:
                    outcomes[left, after] = outcomes.get((left, after), 0) | symbols
        return self._outcomes[duties, context]

    def _number(self, step: _Step) -> int:
        if step not in self._numbers:
            if len(self._steps) >= limits.MAX_STATES:
                raise too_many_states()
            self._steps.append(step)
            self._numbers[step] = len(self._steps)
        return self._numbers[step]

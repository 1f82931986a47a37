"""The bridge between interegular's automata and ours."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

from faxp.automata.alphabet import Symbols
from faxp.automata.graph import END, END_STATE, Graph, State
from faxp.automata.nfa import ACCEPTING, Nfa, common_symbols
from faxp.budget import Budget
from faxp.errors import InputError, UnsupportedError
from faxp.syntax.charset import CharSet

if TYPE_CHECKING:
    from interegular import FSM


def read_fsm(fsm: "FSM") -> tuple[Graph, CharSet | None]:
    """The graph of an FSM, and its alphabet: None if that holds `anything_else`."""
    from interegular.fsm import FSM, anything_else

    if not isinstance(fsm, FSM):
        raise InputError(f"from_fsm takes an interegular.FSM, not {type(fsm).__name__}")
    named: defaultdict[Hashable, list[str]] = defaultdict(list)
    for symbol in fsm.alphabet:
        if symbol is anything_else:
            continue
        if not isinstance(symbol, str) or len(symbol) != 1:
            raise UnsupportedError(f"the FSM's symbol {symbol!r} is not a single character")
        named[fsm.alphabet[symbol]].append(symbol)
    chars = defaultdict(CharSet, {key: CharSet.of(symbols) for key, symbols in named.items()})
    listed = CharSet.union(chars.values())
    is_open = anything_else in fsm.alphabet
    if is_open:
        chars[fsm.alphabet[anything_else]] |= ~listed

    # Our states are the FSM's edges; those with the same label and target are one.
    numbers: dict[tuple[CharSet, Hashable], int] = {}
    rows: defaultdict[Hashable, list[int]] = defaultdict(list)
    for final in fsm.finals:
        rows[final].append(END)
    for source, moves in fsm.map.items():
        labels: defaultdict[Hashable, list[CharSet]] = defaultdict(list)
        for key, goal in moves.items():
            labels[goal].append(chars[key])
        for target, sets in labels.items():
            rows[source].append(numbers.setdefault((CharSet.union(sets), target), len(numbers) + 1))
    states = [END_STATE, *(State(label, tuple(rows[target])) for label, target in numbers)]
    return Graph(tuple(rows[fsm.initial]), states).trimmed(), None if is_open else listed


def as_fsms(nfas: Sequence[Nfa], budget: Budget) -> tuple[list["FSM"], Symbols]:
    """The NFAs as interegular DFAs, whose symbols number our classes of characters."""
    from interegular.fsm import FSM, Alphabet, TransitionKey

    classes = common_symbols(nfas)
    alphabet = Alphabet({chr(symbol): TransitionKey(symbol) for symbol in range(classes.count)})
    codes = [classes.chars[1 << symbol].bounds[0] for symbol in range(classes.count)]
    fsms = []
    for nfa in nfas:
        moves: dict[int, dict[int, int]] = {}
        pending = [nfa.start]
        while pending:
            budget.check()
            if (states := pending.pop()) not in moves:
                after = (nfa.step(states, nfa.symbols.of_code[code]) for code in codes)
                moves[states] = {symbol: to for symbol, to in enumerate(after) if to}
                pending += moves[states].values()
        finals = {states for states in moves if states & ACCEPTING}
        fsms.append(FSM(alphabet, set(moves), nfa.start, finals, moves, __no_validation__=True))
    return fsms, classes

"""Liveness analysis of captures: which groups a later backreference or condition may use.
Forgetting the others keeps `eliminate_captures` small.
"""

from collections.abc import Sequence

from faxp.automata.bitsets import bitset
from faxp.automata.instructions import (
    Action,
    EndIteration,
    Fork,
    IfSet,
    Instruction,
    Lookaround,
    Mark,
    Recall,
)
from faxp.budget import watched


def live_groups(code: Sequence[Instruction]) -> list[int]:
    """For each address, a bit for each group that may be used before it is set again."""
    predecessors: list[list[int]] = [[] for _ in code]
    live = [0] * len(code)
    for address, op in enumerate(watched(code)):
        for successor in _successors(op):
            predecessors[successor].append(address)
        if isinstance(op, Recall | IfSet):
            live[address] = bitset(op.numbers if isinstance(op, IfSet) else op.reference.numbers)
    pending = [address for address, groups in enumerate(live) if groups]
    while pending:
        address = pending.pop()
        for earlier in predecessors[address]:
            op, groups = code[earlier], live[address]
            if isinstance(op, Mark) and op.action is Action.CLOSE:
                groups &= ~(1 << op.argument)
            if groups & ~live[earlier]:
                live[earlier] |= groups
                pending.append(earlier)
    return live


def _successors(op: Instruction) -> tuple[int, ...]:
    """The addresses that may run after an instruction."""
    match op:
        case Fork(options):
            return options
        case Lookaround(entry):
            return entry, op.then
        case IfSet(_, then, other) | EndIteration(_, then, other) | Mark(Action.SAVE, other, then):
            return then, other
        case _:
            return (op.then,)

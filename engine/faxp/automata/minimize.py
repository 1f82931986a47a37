"""A small rule's minimal DFA, by Moore's algorithm, with the path of a string through it."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from faxp.automata.nfa import ACCEPTING, Nfa
from faxp.budget import Budget
from faxp.syntax.spelling import Speller

_MOST_EXPLORED = 200
_MOST_DRAWN = 24


class MinimalDfa(NamedTuple):
    """A DFA to draw. State 0 is the start. The dead state has only the string's own edge."""

    accepting: list[bool]
    edges: list[tuple[int, int, str]]
    path: list[int]  # The state before each position, and at the end.
    dead: int | None


def minimal_dfa(
    nfa: Nfa, string: Sequence[int], speller: Speller, budget: Budget
) -> MinimalDfa | None:
    """The NFA's minimal DFA; None if it is too large to read."""
    states = [nfa.start]
    moves = nfa.moves[nfa.alphabet]
    for state in states:
        budget.check()
        states += (after for after in moves[state] if after not in states)
        if len(states) > _MOST_EXPLORED:
            return None
    merged = _merged({state: moves[state] for state in states}, budget)
    rows = {merged[state]: _row(moves[state], merged) for state in states}
    accepting = {merged[state] for state in states if state & ACCEPTING}
    dead = next((at for at, row in rows.items() if set(row) == {at} and at not in accepting), None)
    if len(rows) > _MOST_DRAWN:
        return None

    path = [merged[each] for each in accumulate(string, nfa.step, initial=nfa.start)]
    shown = [at for at in rows if at != dead or at in path]
    number = {at: index for index, at in enumerate(shown)}
    last_alive = path[path.index(dead) - 1] if dead is not None and dead in path[1:] else None
    edges = [
        (number[at], number[after], speller.spell(nfa.symbols.chars[symbols]))
        for at in shown
        for after, symbols in rows[at].items()
        if after != dead or last_alive == at != dead
    ]
    return MinimalDfa(
        [at in accepting for at in shown],
        edges,
        [number[at] for at in path],
        None if dead is None else number.get(dead),
    )


def _merged(moves: dict[int, dict[int, int]], budget: Budget) -> dict[int, int]:
    """Moore's algorithm. interegular's `reduce` can take exponential time, and has no budget."""
    merged = {state: state & ACCEPTING for state in moves}
    while True:
        budget.check()
        kinds: dict[object, int] = {}
        finer = {
            state: kinds.setdefault(
                (merged[state], frozenset(_row(row, merged).items())), len(kinds)
            )
            for state, row in moves.items()
        }
        if len(kinds) == len(set(merged.values())):
            return finer
        merged = finer


def _row(moves: dict[int, int], merged: dict[int, int]) -> dict[int, int]:
    """A state's moves, with their targets replaced by the blocks that these are merged in."""
    row: dict[int, int] = {}
    for after, symbols in moves.items():
        row[merged[after]] = row.get(merged[after], 0) | symbols
    return row

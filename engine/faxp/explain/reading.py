"""Which piece of the pattern reads each character of a matching string."""

from collections.abc import Sequence

from faxp.automata.nfa import ACCEPTING, Nfa
from faxp.automata.program import Piece
from faxp.budget import Budget


def read_pieces(nfa: Nfa, symbols: Sequence[int], budget: Budget) -> list[Piece | None]:
    """One way to match, with earlier branches and greedy repeats first; None outside the match."""
    viable = [ACCEPTING]
    for symbol in reversed(symbols):
        budget.check()
        viable.append(nfa.step_back(viable[-1], symbol))
    pieces = []
    choices = nfa.graph.first
    for states in reversed(viable[1:]):
        budget.check()
        state = nfa.graph.states[next(choice for choice in choices if states >> choice & 1)]
        pieces.append(state.piece)
        choices = state.successors
    return pieces

"""Which piece of the pattern reads each character of a matching string."""

from collections.abc import Iterable, Sequence

from faxp.automata.instructions import Piece
from faxp.automata.nfa import Nfa
from faxp.budget import Budget


def read_pieces(
    nfa: Nfa, symbols: Sequence[int], first: Iterable[int], last: int, budget: Budget
) -> list[Piece | None]:
    """One way from `first` to `last`, earlier branches and greedy repeats first.

    None stands for a character outside the match.
    """
    pieces, choices, graph = [], first, nfa.graph.states
    for batch in budget.batches(nfa.backwards(symbols, budget, last)[:-1]):
        for viable in batch:
            for choice in choices:
                if viable >> choice & 1:
                    break
            _, choices, piece = graph[choice]
            pieces.append(piece)
    return pieces

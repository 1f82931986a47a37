"""Automata: `thompson` turns a tree into instructions, and `compile` those into a `graph.Graph`.
`nfa` makes that fast to step through, and `match` runs strings.
"""

from faxp.automata.bitsets import bitset, members
from faxp.automata.compile.program import program_of
from faxp.automata.instructions import Piece
from faxp.automata.match.backtrack import Backtracker
from faxp.automata.match.effort import effort_at
from faxp.automata.match.reach import is_regular, match_starts
from faxp.automata.regex_set import RegexSet

__all__ = [
    "Backtracker",
    "Piece",
    "RegexSet",
    "bitset",
    "effort_at",
    "is_regular",
    "match_starts",
    "members",
    "program_of",
]

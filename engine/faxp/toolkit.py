"""Compiled rules and what can be asked of them, for the server. This is not public API."""

from faxp.automata.bitsets import bitset, members
from faxp.automata.compile.program import program_of
from faxp.automata.instructions import Piece
from faxp.automata.match.backtrack import Backtracker
from faxp.automata.regex_set import RegexSet
from faxp.causes.details import Details, details_for
from faxp.causes.lengths import Lengths
from faxp.compiled_rule import CompiledRule
from faxp.compiling import compile_pattern, difference, intersection, regex_set, union_of
from faxp.explain.question import Positions
from faxp.explanation import dfa_of, explanation_bytes
from faxp.fixes.fix import piece_for
from faxp.fixes.lookalikes import lookalikes

__all__ = [
    "Backtracker", "CompiledRule", "Details", "Lengths", "Piece", "Positions", "RegexSet", "bitset",
    "compile_pattern", "details_for", "dfa_of", "difference", "explanation_bytes", "intersection",
    "lookalikes", "members", "piece_for", "program_of", "regex_set", "union_of",
]  # fmt: skip

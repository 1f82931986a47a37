"""Compiled rules and what can be asked of them, for the server. This is not public API."""

from faxp.automata.bitsets import bitset, members
from faxp.automata.compile.program import program_of
from faxp.automata.instructions import Piece
from faxp.automata.match.backtrack import Backtracker
from faxp.automata.match.effort import effort_at
from faxp.automata.match.reach import is_regular, match_starts
from faxp.automata.regex_set import RegexSet
from faxp.causes.cause import OF_THE_PATTERN_ALONE, CauseKind, DetailedCause
from faxp.causes.details import Details, details_for
from faxp.causes.diagnosis import Diagnosis, diagnose_match, diagnose_rejection
from faxp.causes.lengths import Lengths
from faxp.causes.local import Swap, edits_of, narrowed, swapped, swaps_of
from faxp.causes.parts import Loop, Run, Word, choices_in, first_prefix, leading_words
from faxp.causes.rejection import find_causes
from faxp.causes.unwanted.edges import skipped_separator, word_around
from faxp.causes.unwanted.match import MatchCause
from faxp.causes.wrong_result import (
    WrongResult,
    early_stop,
    explain_results,
    is_cut_short,
)
from faxp.compiled_rule import QUICK_STATES, CompiledRule
from faxp.compiling import compile_pattern, difference, intersection, regex_set, union_of
from faxp.explain.diagrams.method import import_libraries
from faxp.explain.question import Positions
from faxp.explanation import dfa_of, explanation_bytes
from faxp.fixes.fix import piece_for
from faxp.fixes.lookalikes import lookalikes

__all__ = [
 "OF_THE_PATTERN_ALONE",
 "QUICK_STATES",
 "Backtracker",
 "CauseKind",
 "CompiledRule",
 "DetailedCause",
 "Details",
 "Diagnosis",
 "Lengths",
 "Loop",
 "MatchCause",
 "Piece",
 "Positions",
 "RegexSet",
 "Run",
 "Swap",
 "Word",
 "WrongResult",
 "bitset",
 "choices_in",
 "compile_pattern",
 "details_for",
 "dfa_of",
 "diagnose_match",
 "diagnose_rejection",
 "difference",
 "early_stop",
 "edits_of",
 "effort_at",
 "explain_results",
 "explanation_bytes",
 "find_causes",
 "first_prefix",
 "import_libraries",
 "intersection",
 "is_cut_short",
 "is_regular",
 "leading_words",
 "lookalikes",
 "match_starts",
 "members",
 "narrowed",
 "piece_for",
 "program_of",
 "regex_set",
 "skipped_separator",
 "swapped",
 "swaps_of",
 "union_of",
 "word_around",
]  # fmt: skip

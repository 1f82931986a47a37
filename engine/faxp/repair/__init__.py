"""Repairs: edits to a pattern that make a failing test pass."""

from faxp.repair.pattern_edits import PatternEdit, RepairKind
from faxp.repair.ranking import MOST_REPAIRS, Candidate, Expectation, RepairSearch
from faxp.repair.slips import pasted_slashes

__all__ = [
    "MOST_REPAIRS",
    "Candidate",
    "Expectation",
    "PatternEdit",
    "RepairKind",
    "RepairSearch",
    "pasted_slashes",
]

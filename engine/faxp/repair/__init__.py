"""Repairs: edits to a pattern that make a failing test pass."""

from faxp.repair.pattern_edits import PatternEdit, RepairKind
from faxp.repair.ranking import MOST_REPAIRS, Expectation, RepairSearch

__all__ = ["MOST_REPAIRS", "Expectation", "PatternEdit", "RepairKind", "RepairSearch"]

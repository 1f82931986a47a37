"""Repairs: edits to a pattern that make a failing test pass."""

from faxp.repair.ranking import (
    MOST_REPAIRS,
    RepairSearch,
    causes_of_match,
)
from faxp.repair.repaired import LONGEST_EXAMPLE, Repaired

__all__ = ["LONGEST_EXAMPLE", "MOST_REPAIRS", "RepairSearch", "Repaired", "causes_of_match"]

"""Repairs: edits to a pattern that make a failing test pass."""

from faxp.repair.ranking import (
    LONGEST_EXAMPLE,
    MOST_REPAIRS,
    Repaired,
    RepairSearch,
    unwanted_match,
)

__all__ = ["LONGEST_EXAMPLE", "MOST_REPAIRS", "RepairSearch", "Repaired", "unwanted_match"]

"""Repairs: edits to a pattern that make its failing tests pass."""

from faxp.repair.candidates import causes_of_match
from faxp.repair.ranking import MOST_REPAIRS, RepairSearch, joint_repairs
from faxp.repair.repaired import LONGEST_EXAMPLE, Capture, Repaired, Tally
from faxp.repair.told_causes import cause_of_the_match, suspects_of

__all__ = [
    "LONGEST_EXAMPLE",
    "MOST_REPAIRS",
    "Capture",
    "RepairSearch",
    "Repaired",
    "Tally",
    "cause_of_the_match",
    "causes_of_match",
    "joint_repairs",
    "suspects_of",
]

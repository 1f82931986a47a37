"""Faults that a pattern has whatever its tests, each with a string that shows it."""

from faxp.warnings.backtracking import (
    Exponential,
    find_exponential,
    seconds_on,
)
from faxp.warnings.conflicts import find_conflict
from faxp.warnings.dead_branches import DeadBranch, find_dead_branches
from faxp.warnings.pitfalls import Pitfall, find_harm, find_pitfalls
from faxp.warnings.polynomial import Polynomial, find_polynomial
from faxp.warnings.rewrites import Rewritten, changed_part, find_rewrite

__all__ = [
    "DeadBranch",
    "Exponential",
    "Pitfall",
    "Polynomial",
    "Rewritten",
    "changed_part",
    "find_conflict",
    "find_dead_branches",
    "find_exponential",
    "find_harm",
    "find_pitfalls",
    "find_polynomial",
    "find_rewrite",
    "seconds_on",
]

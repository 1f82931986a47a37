"""Faults that a pattern has whatever its tests, each with a string that shows it."""

from faxp.warnings.always_matching import AlwaysMatching, find_always_matching
from faxp.warnings.backtracking import (
    Exponential,
    find_exponential,
    seconds_on,
)
from faxp.warnings.conflicts import find_conflict
from faxp.warnings.dead_branches import DeadBranch, find_dead_branches
from faxp.warnings.pitfalls import Pitfall, find_harm, find_pitfalls, verdicts_changed
from faxp.warnings.polynomial import Polynomial, find_polynomial
from faxp.warnings.rewrites import Rewritten, changed_part, find_rewrite
from faxp.warnings.shadowing import Alternative, find_hiders, first_to_match

__all__ = [
    "Alternative",
    "AlwaysMatching",
    "DeadBranch",
    "Exponential",
    "Pitfall",
    "Polynomial",
    "Rewritten",
    "changed_part",
    "find_always_matching",
    "find_conflict",
    "find_dead_branches",
    "find_exponential",
    "find_harm",
    "find_hiders",
    "find_pitfalls",
    "find_polynomial",
    "find_rewrite",
    "first_to_match",
    "seconds_on",
    "verdicts_changed",
]

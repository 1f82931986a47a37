"""Faults that a pattern has whatever its tests, each with a string that shows it."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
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
    from faxp.warnings.ruby_cache import linear_from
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
    "linear_from",
    "seconds_on",
    "verdicts_changed",
]

_MODULES = (
    "always_matching",
    "backtracking",
    "conflicts",
    "dead_branches",
    "pitfalls",
    "polynomial",
    "rewrites",
    "ruby_cache",
    "shadowing",
)


def __getattr__(name: str) -> object:
    """Imports the modules only once a name is asked for. A repair needs but a few of them."""
    if name not in __all__:
        raise AttributeError(name)
    modules = (vars(import_module(f"{__name__}.{each}")) for each in _MODULES)
    return next(each[name] for each in modules if name in each)

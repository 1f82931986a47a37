"""What a match yields: its groups, the matches after it, and why they are not others."""

from faxp.results.calls import groups_of, replaced, split
from faxp.results.edits import Decision, DecisionKind
from faxp.results.expected import ALL, Difference, Expected, Result, differences
from faxp.results.finder import Finder, Found
from faxp.results.mending import Mended, Outcome, gives, mendings, why_never

__all__ = [
    "ALL",
    "Decision",
    "DecisionKind",
    "Difference",
    "Expected",
    "Finder",
    "Found",
    "Mended",
    "Outcome",
    "Result",
    "differences",
    "gives",
    "groups_of",
    "mendings",
    "replaced",
    "split",
    "why_never",
]

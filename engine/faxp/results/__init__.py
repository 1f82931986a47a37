"""What a match yields: its path, its groups, and the matches after it."""

from faxp.results.calls import groups_of, replaced, split
from faxp.results.expected import ALL, Difference, Expectation, Expected, Result, differences
from faxp.results.finder import Finder, Found
from faxp.results.matcher import where_it_holds
from faxp.results.path import Path, Step, Tracer

__all__ = [
    "ALL",
    "Difference",
    "Expectation",
    "Expected",
    "Finder",
    "Found",
    "Path",
    "Result",
    "Step",
    "Tracer",
    "differences",
    "groups_of",
    "replaced",
    "split",
    "where_it_holds",
]

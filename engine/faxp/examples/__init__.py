"""Example strings: for one rule, for where two overlap, and for where they differ."""

from faxp.examples.generate import covering_strings, examples
from faxp.examples.natural import illustrations
from faxp.examples.overlap import shared_string

__all__ = ["covering_strings", "examples", "illustrations", "shared_string"]

"""Example strings: for one rule, for where two overlap, and for where they differ."""

from faxp.examples.generate import covering_strings, examples
from faxp.examples.natural import illustrations
from faxp.examples.ordinary import lookaround_of
from faxp.examples.overlap import shared_string

__all__ = ["covering_strings", "examples", "illustrations", "lookaround_of", "shared_string"]

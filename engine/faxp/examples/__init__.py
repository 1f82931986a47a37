"""Example strings: for one rule, for where two overlap, and for where they differ."""

from faxp.examples.difference import another_example
from faxp.examples.generate import examples
from faxp.examples.overlap import shared_string

__all__ = ["another_example", "examples", "shared_string"]

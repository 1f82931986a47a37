"""Fixes: edits to a string that flip its verdict."""

from faxp.fixes.confusables import lookalikes
from faxp.fixes.fix import piece_for
from faxp.fixes.swaps import Swap, edits_of, narrowed, swapped, swaps_of

__all__ = ["Swap", "edits_of", "lookalikes", "narrowed", "piece_for", "swapped", "swaps_of"]

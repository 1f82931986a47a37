"""A shaded stretch of a file, and the steps of shading."""

import math
from typing import NamedTuple

from faxp.errors import Span

STEPS = 4


class Highlight(NamedTuple):
    """A stretch of the file to shade. A `token` is a stretch with a number and no weight."""

    span: Span
    weight: float
    matches: bool
    is_exact: bool = True
    token: int | None = None
    step: int | None = None  # Of shading, where that does not follow from the weight alone.


def step_of(weight: float) -> int:
    """A weight's step of shading: 0 for no weight at all, then 1 to `STEPS`."""
    return math.ceil(weight * STEPS)

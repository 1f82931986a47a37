"""A match's shape in words."""

from faxp.toolkit import DetailedExplanation
from faxp_ls.render.prose import Code

_LONGEST = 70


def shape_of_match(detailed: DetailedExplanation) -> Code | None:
    """A match's shape, if it fits in a line and says more than the string does."""
    shape = detailed.shape
    if shape is None or len(shape.pattern) > _LONGEST:
        return None
    is_wider = any(
        len(c.bounds) > 2 or c.bounds[1] > c.bounds[0] + 1 for c in shape.widened.values()
    )
    return Code(shape.pattern) if is_wider else None

"""A shape in words."""

from faxp_ls.analysis.results import Analysis
from faxp_ls.render.characters import unit
from faxp_ls.render.prose import Code, Prose, listed

_LONGEST = 70
_IN_WORDS = {r"\d": "a digit", "[0-9]": "a digit", r"\s": "white space", " ": "a space"}


def shape_of_match(analysis: Analysis) -> Code | None:
    """A match's shape, if it fits in a line and says more than the string does."""
    shape = analysis.details.shape
    if shape is None or len(shape.pattern) > _LONGEST:
        return None
    is_wider = any(
        len(c.bounds) > 2 or c.bounds[1] > c.bounds[0] + 1 for c in shape.widened.values()
    )
    return Code(shape.pattern) if is_wider else None


def shape_sentence(analysis: Analysis) -> Prose:
    shape = analysis.details.shape
    if analysis.explanation.matches:
        written = shape_of_match(analysis)
        return [written, ": every string of that shape matches."] if written else []
    if shape is None or not shape.others or max(map(len, shape.others.values())) > _LONGEST / 2:
        return []
    if [others[:2] for others in shape.others.values()] == ["[^"]:
        return []  # "Any character but [^<]" only muddles what the reason has said.
    parts: list[Prose] = [
        [_IN_WORDS.get(others) or Code(others), f" at {position + 1}"]
        for position, others in shape.others.items()
    ]
    if len(parts) == 1:
        return [f"Any {unit(analysis.query.text)} but ", *parts[0], " fails."]
    return ["Any string of this length fails unless it has ", *listed(parts, "or"), "."]

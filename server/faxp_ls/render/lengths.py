"""A wrong length in words."""

from faxp.toolkit import DetailedExplanation
from faxp_ls.render.characters import unit
from faxp_ls.render.prose import counted


def wrong_length(detailed: DetailedExplanation) -> str:
    """The sentence that sets a rejected string's length against those that can match."""
    text, lengths = detailed.text, detailed.lengths
    assert lengths is not None
    shortest, longest = lengths.shortest, lengths.longest
    if shortest == longest:
        needed, last = "every match has", shortest
    elif lengths.gapless and longest is not None:
        link = "or" if longest == shortest + 1 else "to"
        needed, last = f"every match has {shortest} {link}", longest
    elif lengths.below is None:
        needed, last = "every match has at least", shortest
    elif lengths.above is None:
        needed, last = "every match has at most", lengths.below
    else:
        needed, last = f"no match is: the nearest have {lengths.below} or", lengths.above
    if not text:
        return f"It is empty, and {needed} {counted(last, unit(text))}."
    one_over = lengths.but_for_final_break and lengths.below == len(text) - 1
    proviso = " (one more only if that is a final newline)" if one_over else ""
    return f"It is {counted(len(text), unit(text))} long, and {needed} {last}{proviso}."

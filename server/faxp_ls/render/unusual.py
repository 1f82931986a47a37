"""The note on a string's invisible and look-alike characters."""

from collections.abc import Iterable, Sequence
from itertools import compress, islice

from faxp.text import Text, as_text
from faxp_ls.render.characters import is_unusual, name
from faxp_ls.render.prose import CharName, Prose, listed
from faxp_ls.render.report import Label, Row

_MOST_NAMES = 3


def unusual_row(text: Text, weights: Sequence[float], said: Iterable[Row]) -> Row:
    """The note that names a string's invisible and look-alike characters, heaviest first.

    It leaves out any that the rows in `said` have named, and is empty if none is left.
    """
    named = {part.char for row in said for part in row.prose if isinstance(part, CharName)}
    odd = {
        char for char in set(as_text(text)) - named if isinstance(text, str) and is_unusual(char, 0)
    }
    positions = compress(range(len(text)), map(odd.__contains__, text)) if odd else ()
    first: dict[object, int] = {}
    for position in sorted(positions, key=weights.__getitem__, reverse=True):
        first.setdefault(text[position], position)
    # Escapes such as \n speak for themselves, where they do not matter.
    unusual = (at for char, at in first.items() if char not in ("\r", "\n", "\t") or weights[at])
    parts: list[Prose] = [
        [*name(text, at, article="a"), f" at {at + 1}"] for at in islice(unusual, _MOST_NAMES)
    ]
    return Row(Label.NOTE, ["It holds ", *listed(parts), "."] if parts else [])

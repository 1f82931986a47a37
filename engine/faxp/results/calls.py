"""What splitting and replacing give."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice

from faxp.errors import UnsupportedError
from faxp.results.finder import Finder, Found
from faxp.syntax.flavor_spec import Calls, Replaced
from faxp.syntax.source import Units, joined_surrogates
from faxp.text import Text, as_text, like


def calls_of(finder: Finder) -> Calls:
    """Raises `UnsupportedError` if the library of the pattern's flavor is not modelled."""
    if calls := finder.pattern.flavor.calls:
        return calls
    raise UnsupportedError("what this flavor's functions return is not modelled")


def groups_of(finder: Finder, found: Found) -> list[Text | None]:
    return [finder.group(found, number) for number in sorted(finder.pattern.groups)]


def split(finder: Finder) -> list[Text | None]:
    """The pieces that the flavor's `split` makes of the string, with the groups between them."""
    takes_all = calls_of(finder).splits_at_empty_ends
    if not (takes_all or finder.units):
        return [] if finder.first() else [finder.text]
    pieces: list[Text | None] = []
    done = 0
    for found in finder.each() if takes_all else _inner_separators(finder):
        pieces += (finder.stretch(done, found.groups[0].start), *groups_of(finder, found))
        done = found.groups[0].end
    return [*pieces, finder.stretch(done)]


def _inner_separators(finder: Finder) -> Iterator[Found]:
    """The matches, less an empty one at an end or after a cut."""
    start = done = 0
    while (found := finder.first(start)) and found.groups[0].start < len(finder.units):
        if found.groups[0].end == done:
            start = done + 1
        else:
            start = done = found.groups[0].end
            yield found


def replaced(finder: Finder, template: Text, *, only_first: bool = False) -> Text:
    """The string with its matches replaced by a template.

    Raises `UnsupportedError` for a template that the engine may refuse.
    """
    filled = calls_of(finder).filled

    def group(found: Found, name: int | str) -> str | None:
        number = finder.number(name, found)
        return None if number is None else as_text(finder.group(found, number) or "")

    def stretch(start: int, end: int | None = None) -> str:
        return as_text(finder.stretch(start, end))

    matches: Iterable[Found] = islice(finder.each(), 1 if only_first else None)
    pieces, done = [], 0
    for found in matches:
        start, end = found.groups[0]
        around = partial(stretch, 0, start), partial(stretch, end)
        match = Replaced(partial(group, found), *around, bool(finder.pattern.names))
        pieces += [stretch(done, start), filled(as_text(template), match)]
        done = end
    whole = "".join(pieces) + stretch(done)
    is_split = finder.pattern.source.units is Units.UTF16
    return like(finder.text, joined_surrogates(whole) if is_split else whole)

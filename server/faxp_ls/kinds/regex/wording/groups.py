"""A pattern over its string, with each group in its own colour in both."""

from collections.abc import Iterable, Sequence

from faxp.errors import Span
from faxp.results import Finder, Found
from faxp.text import Text
from faxp_ls.render.heat_map import GROUP_HUES, Cell, excerpt

_COLOURS = len(GROUP_HUES) - 1


def coloured_groups(
    finder: Finder, matches: Sequence[Found], focus: Iterable[int] = ()
) -> list[list[Cell]]:
    """The pattern and the string as lines of cells, with each group in one colour in both.

    A pattern that has no groups is left out.
    """
    pattern = finder.pattern
    written = [(n, pattern.source.locate(group.span)) for n, group in pattern.groups.items()]
    read = [
        (number, finder.source.locate(span))
        for match in matches
        for number, span in match.groups.items()
        if not pattern.uncertain >> number & 1
    ]
    lines = [_coloured_line(pattern.source.text, written, ())] if written else []
    return [*lines, _coloured_line(finder.text, read, focus)]


def _coloured_line(text: Text, groups: list[tuple[int, Span]], focus: Iterable[int]) -> list[Cell]:
    """An excerpt of a text, in which each cell's step is the colour of its innermost group."""
    steps = [0] * len(text)
    for number, (start, end) in sorted(groups):  # An inner group has the higher number.
        steps[start:end] = [2 + (number - 1) % _COLOURS if number else 1] * (end - start)
    ends = (at for _, span in groups for at in (span.start, max(span.end - 1, 0)))
    return excerpt(text, [], [*focus, *ends], steps=steps)

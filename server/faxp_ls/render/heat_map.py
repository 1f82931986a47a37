"""The string, cut down to what carries weight, with the weight of each character."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache
from heapq import nlargest
from itertools import compress, count
from typing import NamedTuple

from faxp.text import Text
from faxp_ls.analysis.highlight import STEPS, step_of
from faxp_ls.render.characters import Glyphs, runs

# From Okabe and Ito's palette, which colour-blind eyes tell apart. The first is a whole match's.
GROUP_HUES = ("#bbbbbb", "#e69f00", "#56b4e9", "#009e73", "#cc79a7", "#f0e442")
_BARS = " ▂▄▆█"
_COLUMNS = 64  # What a hover shows without wrapping.
_MARGIN = 5


class Cell(NamedTuple):
    glyph: str
    step: int


_GAP = Cell("‸", STEPS)  # Where something is missing.

# Draws a string, given its weights and the positions to keep in sight.
Draw = Callable[[Text, Sequence[float], list[int]], list[list[Cell]]]


def heat_row(text: Text, weights: Sequence[float], focus: list[int]) -> list[list[Cell]]:
    """The usual `Draw`: a heat map of one line, with the string's excerpt."""
    return [excerpt(text, weights, focus)]


def excerpt(
    text: Text,
    weights: Sequence[float],
    focus: Iterable[int],
    most: int = _COLUMNS,
    gaps: Collection[int] = (),
    steps: Sequence[int] = (),
) -> list[Cell]:
    """What fits of a string in a line: around `focus` first, then around the heaviest weights."""
    drawn = Glyphs(text)
    shown: set[int] = set()
    if sum(map(len, drawn.first(most + 1))) <= most:
        shown.update(range(len(text)))
    else:
        heaviest = nlargest(_COLUMNS, compress(count(), weights), key=weights.__getitem__)
        centres = [*focus, *heaviest] or [0]
        used, width_at = 0, cache(lambda at: len(drawn[at]))
        # A second round widens the stretches, if there is room.
        for margin in (_MARGIN, 3 * _MARGIN, 5 * _MARGIN):
            for centre in centres[: 2 * _COLUMNS]:
                new = set(range(max(centre - margin, 0), min(centre + margin + 1, len(text))))
                width = sum(map(width_at, new - shown))
                if used + width <= most or not shown:
                    shown |= new
                    used += width

    cells, done = [], 0
    for run in runs(sorted(shown)):
        if run.start > done:
            cells.append(Cell("…", 0))
        for at in run:
            if at in gaps:
                cells.append(_GAP)
            if steps:
                step = steps[at]
            elif weights:
                step = step_of(weights[at])
            else:
                step = 0
            cells.append(Cell(drawn[at], step))
        done = run.stop
    if done < len(text):
        cells.append(Cell("…", 0))
    elif done in gaps:
        cells.append(_GAP)
    return cells


def bar_lines(cells: list[Cell]) -> list[str]:
    """The string, over a bar for each weight: the heat map where there is no colour."""
    bars = "".join(_BARS[cell.step] * columns(cell.glyph) for cell in cells).rstrip()
    return [line for line in ("".join(cell.glyph for cell in cells), bars) if line]


def columns(glyph: str) -> int:
    """How many columns of a terminal a glyph takes."""
    if glyph.isascii():
        return len(glyph)
    from rich.cells import cell_len

    return cell_len(glyph)

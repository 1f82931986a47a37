"""A page of the reasons and the ways to change."""

import sys
from itertools import islice

from faxp.text import Text
from faxp.toolkit import DetailedExplanation
from faxp_ls.render.characters import place, quoted, runs
from faxp_ls.render.prose import Prose, joined, number

_MOST_RUNS = 6


def listing(
    detailed: DetailedExplanation, limit: int, offset: int = 0
) -> list[tuple[str, list[Prose]]]:
    """A page of reasons and one of ways to change the verdict, as a report's titled lists."""
    return [
        (title, [prose for _, prose in items]) for title, items in pages(detailed, limit, offset)
    ]


def pages(
    detailed: DetailedExplanation, limit: int, offset: int
) -> list[tuple[str, list[tuple[tuple[int, ...], Prose]]]]:
    """A page of AXps and one of CXps, each under its title, smallest first."""
    text, explanation = detailed.text, detailed.explanation
    end = min(offset + limit, sys.maxsize)
    reasons = [
        (axp, _positions_in_words(text, axp))
        for axp in islice(explanation.axps, offset, end)
        if axp
    ]
    ways = [
        (cxp, [*_positions_in_words(text, cxp), " → ", *quoted(explanation.witness(cxp))])
        for cxp in islice(explanation.cxps, offset, end)
    ]
    kinds = (("Reasons", reasons, explanation.axps), ("Ways to change it", ways, explanation.cxps))
    found = "" if explanation.exact else " found"
    return [
        (f"{title} {offset + 1}–{offset + len(items)} of {number(family.count)}{found}", items)
        for title, items, family in kinds
        if items
    ]


def _positions_in_words(text: Text, positions: tuple[int, ...]) -> Prose:
    """A set of positions as the string's text at each run of them, with its place."""
    stretches = runs(positions)
    parts: list[Prose] = [
        [*quoted(text[run.start : run.stop], 20), " " + place(run)]
        for run in stretches[:_MOST_RUNS]
    ]
    if len(stretches) > _MOST_RUNS:
        parts.append(["…"])
    return joined(parts, ", ")

"""Suspects: places in the pattern that a repair edits, as holes that can be proved to be causes."""

from collections.abc import Iterator
from typing import NamedTuple

from faxp.causes.front import Hole, HoleKind
from faxp.causes.parts import Alternative, Branches, Loop, Part, Run, Unit, is_edge_anchor
from faxp.errors import Span
from faxp.syntax.source import Source


class Suspect(NamedTuple):
    """A span of the pattern as it was given, and a substring in the engine's units."""

    span: Span
    substring: Span
    is_an_alternative: bool  # The substring is a new alternative of the alternation there.


def hole_for(suspect: Suspect, root: Alternative, source: Source, text: str) -> Hole | None:
    """The hole of the smallest part that holds a suspect; None if no part does."""
    span = Span(*map(source.scanned_offset, suspect.span))
    parts = list(_parts_around(root, span, is_an_alternative=suspect.is_an_alternative))
    if not parts:
        return None
    part, (start, end) = parts[-1], suspect.substring
    unit = part.units[0] if len(part.units) == 1 else None
    if unit and is_edge_anchor(unit.node):  # What is wrong is the text beyond the anchor.
        if part.first == 0:
            return Hole(Part(part.alternative, 1, 1), 0, start)
        return Hole(part._replace(last=part.first), end, len(text))
    return Hole(part, start, end, _kind_of(unit, text[start:end]))


def _parts_around(root: Alternative, span: Span, *, is_an_alternative: bool) -> Iterator[Part]:
    """The parts that hold a span, each inside the one before."""
    alternatives = [root]
    while alternatives:
        holding = (each for each in alternatives if each.span and _holds(each.span, span))
        alternative = next(holding, None)
        if alternative is None:
            return
        spans = [unit.span or Span(span.end, span.end) for unit in alternative.units]
        first = sum(each.end <= span.start for each in spans)
        last = max(first, sum(each.start < span.end for each in spans))
        if is_an_alternative and alternative is root and len(spans) == 1:
            first, last = 0, 1
        part = Part(alternative, first, last)
        unit = part.units[0] if len(part.units) == 1 else None
        inner = unit.body if isinstance(unit, Loop) else unit
        alternatives = inner.alternatives if isinstance(inner, Branches) else []
        if not is_an_alternative or len(alternatives) > 1:
            yield part
        alternatives = [each for each in alternatives if not each.is_closed]


def _holds(outer: Span, inner: Span) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end


def _kind_of(unit: Unit | None, substring: str) -> HoleKind:
    if not (isinstance(unit, Run) and substring):
        return HoleKind.ANY
    has_its_count = unit.fewest <= len(substring) <= (unit.most or len(substring))
    if all(ord(char) in unit.atom.chars for char in substring):
        return HoleKind.UNSURE if has_its_count else HoleKind.COUNT
    return HoleKind.CLASS if has_its_count and not unit.words else HoleKind.ANY

r"""The net effect of several rounds of edits: which regions of the pattern changed, and to what.

If one round widens `-` to `[-.]` and the next makes that optional, there is one region, from `-`
to `[-.]?`.
"""

from collections.abc import Iterator
from typing import NamedTuple

from faxp.editing.edits import EditKind, PatternEdit
from faxp.editing.search import Candidate
from faxp.errors import Span
from faxp.syntax.source import Source


class Region(NamedTuple):
    """A changed region, with its span in the first pattern's text and in the last one's."""

    old: Span
    new: Span
    edits: tuple[PatternEdit, ...]


class _Growing(NamedTuple):
    span: Span  # In the text so far.
    growth: int
    edits: tuple[PatternEdit, ...]


def changed_regions(candidate: Candidate) -> list[Region]:
    """The regions in the order of the pattern. An edit that only sets a flag has none."""
    rounds = []
    while candidate.earlier:
        rounds.append((candidate.earlier.pattern.source, candidate.proposal))
        candidate = candidate.earlier
    growing: list[_Growing] = []
    for source, proposal in reversed(rounds):
        pieces = [piece for edit in proposal for piece in _pieces(source, edit)]
        for piece in sorted(pieces, key=lambda each: each.span, reverse=True):
            growing = _with_piece(growing, piece)
    regions, shift = [], 0
    for span, growth, edits in growing:
        regions.append(Region(Span(span.start - shift, span.end - shift - growth), span, edits))
        shift += growth
    return regions


def _pieces(source: Source, edit: PatternEdit) -> Iterator[_Growing]:
    """What an edit changes: its subpattern if it names one, and else each span that it rewrites."""
    located = [(source.locate(span), new) for span, new in edit.rewrites]
    growths = [(span, len(new) - span.end + span.start) for span, new in located]
    if edit.part and growths:
        yield _Growing(source.locate(edit.part), sum(each for _, each in growths), (edit,))
    else:
        yield from (_Growing(span, growth, (edit,)) for span, growth in growths)


def _with_piece(regions: list[_Growing], piece: _Growing) -> list[_Growing]:
    before, touched, after = list[_Growing](), list[_Growing](), list[_Growing]()
    for region in regions:
        if region.span.end <= piece.span.start:
            before.append(region)
        elif region.span.start >= piece.span.end:
            moved = Span(region.span.start + piece.growth, region.span.end + piece.growth)
            after.append(region._replace(span=moved))
        else:
            touched.append(region)
    touched.append(piece)
    start, end = min(each.span.start for each in touched), max(each.span.end for each in touched)
    edits = tuple(edit for each in touched for edit in each.edits)
    growth = sum(each.growth for each in touched)
    return [*before, _Growing(Span(start, end + piece.growth), growth, edits), *after]


def net_edits(candidate: Candidate, first: Source) -> list[PatternEdit]:
    """A candidate's edits for its title, with those that build on each other made one."""
    found = [edit for edit in candidate.edits if not edit.rewrites]
    for old, new, edits in changed_regions(candidate):
        if len(edits) > 1:
            written = candidate.pattern.source.text[slice(*new)]
            found.append(_merged(edits, first.text[slice(*old)], written))
        elif not any(edit is edits[0] for edit in found):
            found.append(edits[0])
    # A title must not point at text that only an earlier round wrote.
    return [e if "".join(e.beside) in first.text else e._replace(beside=("", "")) for e in found]


def _merged(edits: tuple[PatternEdit, ...], old: str, new: str) -> PatternEdit:
    is_guess, is_slip = any(e.is_guess for e in edits), any(e.is_slip for e in edits)
    if not new:
        kind = EditKind.REMOVE
    elif not old:
        kind = EditKind.ADD
    else:
        kind = EditKind.CHANGE
    return PatternEdit(kind, old, new, is_slip=is_slip, is_guess=is_guess)

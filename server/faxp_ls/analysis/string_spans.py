"""Where the characters of a test string, and what is known of them, stand in the file."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import compress

from faxp.budget import watched
from faxp.errors import Span
from faxp_ls.analysis.results import Analysis, Highlight, Verdict


def string_spans(verdict: Verdict) -> Sequence[Span]:
    """Where each position of the explained string is in the file."""
    return verdict.case.test.string.spans(is_bytes=verdict.is_bytes)


def weighted_spans(verdict: Verdict, analysis: Analysis) -> Iterator[Highlight]:
    """The characters of the file that carry weight. One of several bytes gets its heaviest."""
    weights: dict[Span, float] = {}
    spans, ffa = string_spans(verdict), analysis.explanation.ffa
    for position in watched(compress(range(len(spans)), ffa)):
        if ffa[position] > weights.get(span := spans[position], 0):
            weights[span] = ffa[position]
    matches, is_exact = bool(verdict.matches), analysis.explanation.exact
    return (Highlight(*each, matches, is_exact) for each in weights.items())


def blamed_span(verdict: Verdict, analysis: Analysis | None) -> Span:
    """The file's span from the first to the last character to blame; or the whole string."""
    if not (analysis and analysis.blame and analysis.blame.positions):
        return verdict.case.test.string.span
    spans, positions = string_spans(verdict), analysis.blame.positions
    return Span(spans[positions[0]].start, spans[positions[-1]].end)


def position_at(verdict: Verdict, offset: int) -> int | None:
    """The position in the string of the character that is written at `offset`."""
    spans = string_spans(verdict)
    position = bisect_right(spans, offset, key=lambda span: span.end)
    return position if position < len(spans) and spans[position].start <= offset else None

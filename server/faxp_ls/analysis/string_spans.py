"""Where the characters of a test string, and what is known of them, stand in the file."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, compress

from faxp.budget import watched
from faxp.causes import Diagnosis
from faxp.errors import Span
from faxp.toolkit import DetailedExplanation
from faxp_ls.analysis.explaining import DiagnosisOrExplanation
from faxp_ls.analysis.highlight import STEPS, Highlight, step_of
from faxp_ls.analysis.verdict import Verdict


def string_spans(verdict: Verdict) -> Sequence[Span]:
    """Where each position of the explained string is in the file."""
    return verdict.case.test.string.spans(is_bytes=verdict.is_bytes)


def weighted_spans(verdict: Verdict, detailed: DetailedExplanation) -> Iterator[Highlight]:
    """Highlights for the characters of a test's string that carry weight in its explanation.

    A character of several bytes gets the weight of its heaviest.
    """
    weights: dict[Span, float] = {}
    spans, ffa = string_spans(verdict), detailed.explanation.ffa
    for position in watched(compress(range(len(spans)), ffa)):
        if ffa[position] > weights.get(span := spans[position], 0):
            weights[span] = ffa[position]
    matches, is_exact = bool(verdict.matches), detailed.explanation.exact
    return (Highlight(*each, matches, is_exact) for each in weights.items())


def cause_spans(verdict: Verdict, diagnosis: Diagnosis) -> Iterator[Highlight]:
    """Highlights for the weighted characters of a string's causes, and for each cause's gap."""
    spans, weights = string_spans(verdict), diagnosis.weights
    shown: dict[Span, tuple[float, int]] = {}
    heaviest = max(weights.values(), default=1)
    for position, weight in watched(weights.items()):
        shown[spans[position]] = weight, step_of(weight / heaviest)
    for cause in diagnosis.causes:
        if cause.marked.start == cause.marked.end and not cause.kind.is_of_pasting:
            shown[stretch_span(verdict, cause.text_span)] = 1.0, STEPS
    return (
        Highlight(span, weight, bool(verdict.matches), step=step)
        for span, (weight, step) in sorted(shown.items())
    )


def stretch_span(verdict: Verdict, stretch: Span) -> Span:
    """Where a stretch of the string is in the file."""
    spans, string = string_spans(verdict), verdict.case.test.string
    start = (
        spans[stretch.start].start
        if stretch.start < len(spans)
        else string.span.end - len(string.closer)
    )
    return Span(start, spans[stretch.end - 1].end if stretch.start < stretch.end else start)


def blamed_span(verdict: Verdict, found: DiagnosisOrExplanation | None) -> Span:
    """The file's span from the first to the last character to blame; or the whole string."""
    whole = verdict.case.test.string.span
    if isinstance(found, Diagnosis) and (causes := found.causes):
        if causes[0].kind.is_of_pasting or any(c.guard and c.guard.is_of_all for c in causes):
            return whole
        first = min(cause.marked.start for cause in causes)
        ends = [end for c in causes for end in (c.marked.end, *(at + 1 for at in c.places))]
        start, end = stretch_span(verdict, Span(first, max(ends)))
        # A gap has no width to underline, so what follows it stands in.
        return Span(start, end if start < end else min(start + 1, whole.end))
    if (
        isinstance(found, DetailedExplanation)
        and found.reason
        and (positions := found.reason.positions)
    ):
        return stretch_span(verdict, Span(positions[0], positions[-1] + 1))
    return whole


def position_at(verdict: Verdict, offset: int) -> int | None:
    """The position in the string of the character that is written at `offset`."""
    spans = string_spans(verdict)
    position = bisect_right(spans, offset, key=lambda span: span.end)
    return position if position < len(spans) and spans[position].start <= offset else None


def stretch_within(verdict: Verdict, span: Span) -> Span | None:
    """The stretch of the string that is written at a span; None unless that lies in the string."""
    spans = string_spans(verdict)
    if not (spans and spans[0].start <= span.start < span.end <= spans[-1].end):
        return None
    start = bisect_right(spans, span.start, key=lambda each: each.end)
    end = bisect_left(spans, span.end, key=lambda each: each.start)
    return Span(start, end) if start < end else None


def spans_at(verdict: Verdict, positions: Iterable[int]) -> list[Span]:
    """Where some bytes of a test's strings, taken as one, are in the file."""
    pieces = [literal.spans(is_bytes=True) for literal in verdict.case.test.strings]
    starts = [0, *accumulate(map(len, pieces))]
    held = ((bisect_right(starts, at) - 1, at) for at in watched(positions))
    return sorted({pieces[piece][at - starts[piece]] for piece, at in held})

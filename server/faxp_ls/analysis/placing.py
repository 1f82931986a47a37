"""Where the characters of a test string, and what is known of them, stand in the file."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import compress

from faxp.budget import watched
from faxp.errors import Span
from faxp_ls.analysis.results import Insight, Token, Verdict


def string_spans(verdict: Verdict) -> Sequence[Span]:
    """Where each position of the explained string is in the file."""
    is_bytes = isinstance(verdict.query.text if verdict.query else verdict.text, bytes)
    return verdict.case.test.string.spans(is_bytes=is_bytes)


def weighted_spans(verdict: Verdict, insight: Insight) -> dict[Span, float]:
    """The characters of the file that carry weight. One of several bytes gets its heaviest."""
    weights: dict[Span, float] = {}
    spans, ffa = string_spans(verdict), insight.explanation.ffa
    for position in watched(compress(range(len(spans)), ffa)):
        if ffa[position] > weights.get(span := spans[position], 0):
            weights[span] = ffa[position]
    return weights


def token_spans(verdict: Verdict) -> list[tuple[Span, Token]]:
    """Where a lexer's tokens are in the file. Those within one character count as the first."""
    spans, found, done = string_spans(verdict), [], 0
    for token in watched(verdict.tokens):
        span = Span(max(done, spans[token.span.start].start), spans[token.span.end - 1].end)
        found += [(span, token)] if span.start < span.end else []
        done = span.end
    return found


def blamed_span(verdict: Verdict, insight: Insight | None) -> Span:
    """From the first to the last character to blame; the whole string if none is."""
    for token in verdict.tokens if verdict.is_stream else ():
        if not token.rules:
            return string_spans(verdict)[token.span.start]
    if not (insight and insight.blame and insight.blame.positions):
        return verdict.case.test.string.span
    spans, positions = string_spans(verdict), insight.blame.positions
    return Span(spans[positions[0]].start, spans[positions[-1]].end)


def position_at(verdict: Verdict, offset: int) -> int | None:
    """The position in the string of the character that is written at `offset`."""
    spans = string_spans(verdict)
    position = bisect_right(spans, offset, key=lambda span: span.end)
    return position if position < len(spans) and spans[position].start <= offset else None

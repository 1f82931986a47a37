"""From characters of a test string to the pieces of the pattern that read them, and back."""

from collections.abc import Sequence

from faxp.automata import Piece
from faxp.causes import DetailedCause, Diagnosis
from faxp.errors import Span
from faxp.toolkit import DetailedExplanation
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.document.model import RuleDef


def pieces_of(detailed: DetailedExplanation) -> Sequence[Piece | None]:
    """The piece of the pattern that reads each character of a match."""
    match = detailed.match
    return match.pieces if match else [None] * len(detailed.text)


def written_at(verdict: Verdict, detailed: DetailedExplanation, scanned: Span) -> list[Span]:
    """Where a span of the explained pattern's scanned text stands in the file."""
    subject, pattern = verdict.case.subject, detailed.pattern
    rule = subject if isinstance(subject, RuleDef) else verdict.explained[detailed.part]
    return rule.pattern.places(pattern.source.locate(scanned)) if rule.pattern and pattern else []


def part_spans(verdict: Verdict, diagnosis: Diagnosis, cause: DetailedCause) -> list[Span]:
    """Where a cause's part is written. An empty one is marked at the character beside it."""
    subject, (start, end) = verdict.case.subject, cause.pattern_span
    rule = subject if isinstance(subject, RuleDef) else verdict.explained[diagnosis.part]
    if rule.pattern is None:
        return []
    if start < end:
        return rule.pattern.places(cause.pattern_span)
    return rule.pattern.places(Span(start, start + 1)) or rule.pattern.places(
        Span(start - 1, start)
    )

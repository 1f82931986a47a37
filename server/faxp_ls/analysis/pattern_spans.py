"""From characters of a test string to the pieces of the pattern that read them, and back."""

from collections.abc import Sequence

from faxp.errors import Span
from faxp.toolkit import Piece
from faxp_ls.analysis.results import Analysis, Verdict
from faxp_ls.document.model import RuleDef


def pieces_of(analysis: Analysis) -> Sequence[Piece | None]:
    """The piece that reads each character; for a rejected string, in its nearest match."""
    found = analysis.details.match or analysis.details.alignment
    return found.pieces if found else [None] * len(analysis.query.text)


def written_at(verdict: Verdict, analysis: Analysis, scanned: Span) -> list[Span]:
    """Where a part of the pattern that the details are about stands in the file."""
    subject, pattern = verdict.case.subject, analysis.details.pattern
    rule = subject if isinstance(subject, RuleDef) else verdict.explained[analysis.details.part]
    return rule.pattern.places(pattern.source.locate(scanned)) if rule.pattern and pattern else []


def unmet(verdict: Verdict, analysis: Analysis) -> list[Span]:
    """Where the part of the pattern at which the nearest match stops is written."""
    details = analysis.details
    gap = details.alignment.gaps[0] if details.alignment else None
    piece = gap and (gap.piece or gap.after)
    scanned = details.blockers[-1] if details.blockers else piece.span if piece else None
    if scanned is None and gap and gap.before:
        scanned = gap.before.repeated
    return written_at(verdict, analysis, scanned) if scanned else []

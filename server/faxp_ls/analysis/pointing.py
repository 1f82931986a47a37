"""From characters of a test string to the pieces of the pattern that read them, and back."""

from collections.abc import Sequence

from faxp.automata.instructions import Piece
from faxp.errors import Error, Span
from faxp.syntax.source import Source, Units
from faxp_ls.analysis.results import Insight, Verdict
from faxp_ls.formats.model import Rule


def pieces_of(insight: Insight) -> Sequence[Piece | None]:
    """For a rejected string, those of its nearest match."""
    found = insight.clues.match or insight.clues.alignment
    return found.pieces if found else [None] * len(insight.query.text)


def written_at(verdict: Verdict, insight: Insight, scanned: Span) -> list[Span]:
    """Where a part of the pattern that the clues are about stands in the file."""
    subject, pattern = verdict.case.subject, insight.clues.pattern
    rule = subject if isinstance(subject, Rule) else verdict.explained[insight.clues.part]
    return rule.pattern.places(pattern.source.locate(scanned)) if rule.pattern and pattern else []


def unmet(verdict: Verdict, insight: Insight) -> list[Span]:
    """The part of the pattern at which the nearest match stops, or the rule that wins instead."""
    clues, subject = insight.clues, verdict.case.subject
    if verdict.winner:
        return [verdict.winner.name_span]
    if insight.keywords and isinstance(subject, Rule):
        return [place_in(subject, each.span) for each in insight.keywords if each.holds is False]
    gap = clues.alignment.gaps[0] if clues.alignment else None
    piece = gap and (gap.piece or gap.after)
    scanned = clues.blockers[-1] if clues.blockers else piece.span if piece else None
    if scanned is None and gap and gap.before:
        scanned = gap.before.repeated
    return written_at(verdict, insight, scanned) if scanned else []


def place_in(rule: Rule, scanned: Span) -> Span:
    """Where some bytes of a signature's options stand in the file."""
    if rule.spec is None or rule.pattern is None:
        return rule.span
    try:
        places = rule.pattern.places(Source(rule.spec.pattern, Units.BYTES).locate(scanned))
    except Error:  # It is too long, or has a lone surrogate: there are no bytes to count in.
        return rule.span
    return places[0] if places else rule.span

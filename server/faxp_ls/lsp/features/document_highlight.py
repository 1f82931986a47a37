"""In a test string: its causes in the string and in the pattern; for a match, its smallest reason
and the piece that reads the character. In a pattern: what that place reads in each test.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

from lsprotocol import types

from faxp import limits
from faxp.budget import watched
from faxp.causes import Diagnosis
from faxp.errors import Span
from faxp.toolkit import DetailedExplanation
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.pattern_spans import part_spans, pieces_of, written_at
from faxp_ls.analysis.string_spans import position_at, string_spans
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.document.lookup import case_at, cases
from faxp_ls.document.model import Case
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.lsp.job import Job
from faxp_ls.render.characters import runs

_SECONDS_FOR_ALL = 0.5
_IN_STRING, _IN_PATTERN = types.DocumentHighlightKind.Text, types.DocumentHighlightKind.Read


def document_highlight(
    job: Job, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight] | None:
    positions = job.snapshot.positions
    offset = positions.offset(params.position)
    document = job.snapshot.at(offset)
    case = case_at(document, offset) or next(iter(cases(document, Span(offset, offset))), None)
    found = dict(
        _highlights_from_a_string(job, case, offset)
        if case
        else _highlights_from_a_pattern(job, offset)
    )
    shown = watched(islice(found.items(), limits.MAX_LISTED))
    return [types.DocumentHighlight(positions.range(span), kind) for span, kind in shown] or None


def _highlights_from_a_string(
    job: Job, case: Case, offset: int
) -> Iterator[tuple[Span, types.DocumentHighlightKind]]:
    """What to highlight, in string and pattern, with the cursor in a test's string."""
    verdict = judge(case)
    detailed = job.explainer().find(verdict)
    if isinstance(detailed, Diagnosis):
        yield from _string_highlights(verdict, sorted(detailed.weights))
    yield from ((span, _IN_PATTERN) for span in kind_of(verdict).unmet(verdict, detailed))
    if not isinstance(detailed, DetailedExplanation):
        return
    yield from _string_highlights(verdict, detailed.reason.positions if detailed.reason else ())
    position = position_at(verdict, offset)
    if position is not None and (piece := pieces_of(detailed)[position]):
        yield from ((span, _IN_PATTERN) for span in written_at(verdict, detailed, piece.span))


def _highlights_from_a_pattern(
    job: Job, offset: int
) -> Iterator[tuple[Span, types.DocumentHighlightKind]]:
    """The piece of a pattern at an offset, and what it reads or fails at in each test."""
    explainer = job.explainer(_SECONDS_FOR_ALL)
    for rule in watched(job.snapshot.at(offset).rules):
        if not (rule.tests and rule.pattern):
            continue
        if not any(offset in range(*segment.span) for segment in rule.pattern.segments):
            continue
        for test in rule.tests:
            verdict = judge(Case(test, rule))
            detailed = explainer.find(verdict)
            if isinstance(detailed, Diagnosis):
                yield from _highlights_of_causes_at(verdict, detailed, offset)
            if not isinstance(detailed, DetailedExplanation):
                continue
            pieces = pieces_of(detailed)
            for piece in watched(dict.fromkeys(filter(None, pieces))):
                # On a repeat's counts, all that the repeat reads.
                own = written_at(verdict, detailed, piece.span)
                whole = written_at(verdict, detailed, piece.repeated)
                on_counts = whole and piece.repeated.start == piece.span.start
                if any(offset in range(*span) for span in (whole if on_counts else own)):
                    yield from ((span, _IN_PATTERN) for span in own)
                    yield from _string_highlights(
                        verdict, (at for at, p in enumerate(pieces) if p == piece)
                    )


def _highlights_of_causes_at(
    verdict: Verdict, found: Diagnosis, offset: int
) -> Iterator[tuple[Span, types.DocumentHighlightKind]]:
    """The part and the stretch of each cause whose part holds an offset."""
    for cause in found.causes:
        if any(offset in range(*span) for span in part_spans(verdict, found, cause)):
            yield from ((span, _IN_PATTERN) for span in part_spans(verdict, found, cause))
            yield from _string_highlights(verdict, cause.places or range(*cause.text_span))


def _string_highlights(
    verdict: Verdict, positions: Iterable[int]
) -> Iterator[tuple[Span, types.DocumentHighlightKind]]:
    """A highlight for each run of neighbouring positions in a test's string."""
    spans = string_spans(verdict)
    return ((Span(spans[run[0]].start, spans[run[-1]].end), _IN_STRING) for run in runs(positions))

"""In a test string: its causes in the string and in the pattern; for a match, its smallest reason
and the piece that reads the character. In a pattern: what that place reads in each test.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

from lsprotocol import types

from faxp import limits
from faxp.budget import watched
from faxp.errors import Span
from faxp_ls.analysis.pattern_spans import part_spans, pieces_of, written_at
from faxp_ls.analysis.results import Analysis, CauseAnalysis, Verdict
from faxp_ls.analysis.string_spans import position_at, string_spans
from faxp_ls.analysis.verdicts import judge
from faxp_ls.document.lookup import case_at, cases
from faxp_ls.document.model import Case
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
    found = dict(_from_string(job, case, offset) if case else _from_pattern(job, offset))
    shown = watched(islice(found.items(), limits.MAX_LISTED))
    return [types.DocumentHighlight(positions.range(span), kind) for span, kind in shown] or None


def _from_string(
    job: Job, case: Case, offset: int
) -> Iterator[tuple[Span, types.DocumentHighlightKind]]:
    verdict = judge(case)
    analysis = job.analyzer().find(verdict)
    if isinstance(analysis, CauseAnalysis):
        yield from _stretches(verdict, sorted(analysis.diagnosis.weights))
    yield from ((span, _IN_PATTERN) for span in verdict.kind.unmet(verdict, analysis))
    if not isinstance(analysis, Analysis):
        return
    yield from _stretches(verdict, analysis.blame.positions if analysis.blame else ())
    position = position_at(verdict, offset)
    if position is not None and (piece := pieces_of(analysis)[position]):
        yield from ((span, _IN_PATTERN) for span in written_at(verdict, analysis, piece.span))


def _from_pattern(job: Job, offset: int) -> Iterator[tuple[Span, types.DocumentHighlightKind]]:
    analyzer = job.analyzer(_SECONDS_FOR_ALL)
    for rule in watched(job.snapshot.at(offset).rules):
        segments = rule.pattern.segments if rule.tests and rule.pattern else ()
        for test in rule.tests if any(offset in range(*s.span) for s in segments) else ():
            verdict = judge(Case(test, rule))
            analysis = analyzer.find(verdict)
            if isinstance(analysis, CauseAnalysis):
                yield from _cause_at(verdict, analysis, offset)
            if not isinstance(analysis, Analysis):
                continue
            pieces = pieces_of(analysis)
            for piece in watched(dict.fromkeys(filter(None, pieces))):
                # On a repeat's counts, all that the repeat reads.
                own = written_at(verdict, analysis, piece.span)
                whole = written_at(verdict, analysis, piece.repeated)
                on_counts = whole and piece.repeated.start == piece.span.start
                if any(offset in range(*span) for span in (whole if on_counts else own)):
                    yield from ((span, _IN_PATTERN) for span in own)
                    yield from _stretches(
                        verdict, (at for at, p in enumerate(pieces) if p == piece)
                    )


def _cause_at(
    verdict: Verdict, found: CauseAnalysis, offset: int
) -> Iterator[tuple[Span, types.DocumentHighlightKind]]:
    for cause in found.diagnosis.causes:
        if any(offset in range(*span) for span in part_spans(verdict, found, cause)):
            yield from ((span, _IN_PATTERN) for span in part_spans(verdict, found, cause))
            yield from _stretches(verdict, cause.places or range(*cause.text_span))


def _stretches(
    verdict: Verdict, positions: Iterable[int]
) -> Iterator[tuple[Span, types.DocumentHighlightKind]]:
    spans = string_spans(verdict)
    return ((Span(spans[run[0]].start, spans[run[-1]].end), _IN_STRING) for run in runs(positions))

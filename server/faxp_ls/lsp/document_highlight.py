"""With the cursor in a test string, the characters of its smallest reason."""

from lsprotocol import types

from faxp.errors import Span
from faxp_ls.analysis.cases import case_at
from faxp_ls.analysis.insights import Investigator, string_spans
from faxp_ls.analysis.verdicts import judge
from faxp_ls.lsp.server import Job
from faxp_ls.render.characters import runs


def document_highlight(
    job: Job, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight] | None:
    positions = job.snapshot.positions
    case = case_at(job.snapshot.document, positions.offset(params.position))
    if case is None:
        return None
    verdict = judge(case, job.cancelled)
    insight = Investigator(job.cancelled).insight(verdict)
    if insight is None or insight.blame is None:
        return None
    spans = string_spans(verdict)
    return [
        types.DocumentHighlight(positions.range(Span(spans[run[0]].start, spans[run[-1]].end)))
        for run in runs(insight.blame.positions)
    ]

"""The explanation of the test string under the cursor."""

from lsprotocol import types

from faxp_ls.analysis.cases import case_at, position_at
from faxp_ls.analysis.insights import Investigator, string_spans
from faxp_ls.analysis.pointing import unmet
from faxp_ls.analysis.verdicts import judge
from faxp_ls.lsp.server import Job
from faxp_ls.render.markdown import markdown
from faxp_ls.render.report import report_test
from faxp_ls.render.terminal import text_lines


def hover(job: Job, params: types.HoverParams) -> types.Hover | None:
    offset = job.snapshot.positions.offset(params.position)
    case = case_at(job.snapshot.document, offset)
    if case is None:
        return None
    verdict = judge(case, job.cancelled)
    spans = string_spans(verdict)
    cursor = position_at(spans, offset)
    insight = Investigator(job.cancelled).insight(verdict)
    report, link = report_test(verdict, insight, cursor), None
    for place in unmet(verdict, insight)[:1] if insight and insight.keywords else ():
        at = job.snapshot.positions.position(place.start)
        link = f"{job.uri}#L{at.line + 1},{at.character + 1}"
    if _takes_markdown(job.client):
        contents = types.MarkupContent(types.MarkupKind.Markdown, markdown(report, link))
    else:
        contents = types.MarkupContent(types.MarkupKind.PlainText, "\n".join(text_lines(report)))
    # An editor keeps a hover while the mouse stays in its range, and the weight is one character's.
    span = case.test.string.span if cursor is None else spans[cursor]
    return types.Hover(contents, job.snapshot.positions.range(span))


def _takes_markdown(client: types.ClientCapabilities) -> bool:
    hovers = client.text_document.hover if client.text_document else None
    formats = hovers.content_format if hovers else None
    return bool(formats) and types.MarkupKind.Markdown in (formats or ())

"""The explanation of the test string under the cursor; on a lexer's rule, the rules it overlaps."""

from contextlib import suppress
from functools import partial

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from faxp import LimitError
from faxp.budget import Budget
from faxp.errors import Span
from faxp_ls.analysis.cases import case_at
from faxp_ls.analysis.placing import position_at, string_spans
from faxp_ls.analysis.pointing import unmet
from faxp_ls.analysis.results import Case
from faxp_ls.analysis.shadows import overlaps
from faxp_ls.analysis.verdicts import judge
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.server import Server
from faxp_ls.render.markdown import markdown
from faxp_ls.render.report import Report
from faxp_ls.render.terminal import text_lines
from faxp_ls.render.tests import report_overlaps, report_pending, report_test, report_tokens

# For the verdict and the wording, which the budget does not cut short.
_SECONDS_BEYOND_BUDGET = 0.75


async def hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    uri, seconds = params.text_document.uri, ls.preferences.seconds + _SECONDS_BEYOND_BUDGET
    if uri in ls.files:
        with suppress(JsonRpcException):  # After an edit, there is nothing to show.
            task = partial(_at, position=params.position)
            return await ls.work(uri, ls.files[uri], task, "faxp: explaining", seconds)
    return None


def _at(job: Job, position: types.Position) -> types.Hover | None:
    offset = job.snapshot.positions.offset(position)
    document = job.snapshot.at(offset)
    if case := case_at(document, offset):
        return _on_a_test(job, case, offset)
    for rule in document.rules:
        span = rule.name_span if document.is_guest else rule.span
        if span.start <= offset <= span.end and rule.lexing and rule.section and rule.pattern:
            with suppress(LimitError):
                found = overlaps(rule.section, rule, Budget(job.preferences.seconds))
                return _hover(job, report_overlaps(rule, found), span)
    return None


def _on_a_test(job: Job, case: Case, offset: int) -> types.Hover:
    job.so_far = _hover(job, report_pending(case), case.test.string.span)
    verdict = judge(case)
    job.so_far = _hover(job, report_pending(case, verdict), case.test.string.span)
    cursor, investigator = position_at(verdict, offset), job.investigator()
    # An editor keeps a hover while the mouse stays in its range, and the weight is one character's.
    span = case.test.string.span if cursor is None else string_spans(verdict)[cursor]
    if verdict.is_stream:
        token = next((each for each in verdict.tokens if cursor in range(*each.span)), None)
        insight = investigator.of_token(verdict, token) if token else None
        return _hover(job, report_tokens(verdict, token, insight), span)
    insight = investigator.insight(verdict)
    is_linked = insight and (insight.keywords or verdict.tokens)
    places = unmet(verdict, insight) if insight and is_linked else []
    return _hover(job, report_test(verdict, insight, cursor), span, *places[:1])


def _hover(job: Job, report: Report, span: Span, linked: Span | None = None) -> types.Hover:
    positions = job.snapshot.positions
    at = linked and positions.position(linked.start)
    link = f"{job.uri}#L{at.line + 1},{at.character + 1}" if at else None
    if _takes_markdown(job.client):
        written = markdown(report, link, shaded=_takes_html(job.client))
        contents = types.MarkupContent(types.MarkupKind.Markdown, written)
    else:
        contents = types.MarkupContent(types.MarkupKind.PlainText, "\n".join(text_lines(report)))
    return types.Hover(contents, positions.range(span))


def _takes_html(client: types.ClientCapabilities) -> bool:
    parser = client.general.markdown if client.general else None
    return {"pre", "span"} <= set(parser.allowed_tags or () if parser else ())


def _takes_markdown(client: types.ClientCapabilities) -> bool:
    hovers = client.text_document.hover if client.text_document else None
    formats = hovers.content_format if hovers else None
    return bool(formats) and types.MarkupKind.Markdown in (formats or ())

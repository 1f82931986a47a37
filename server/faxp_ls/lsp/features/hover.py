"""The explanation of the test string under the cursor; on a lexer's rule, the rules it overlaps."""

import json
from contextlib import suppress
from functools import partial
from urllib.parse import quote

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from faxp import LimitError
from faxp.budget import Budget
from faxp.errors import Span
from faxp_ls.analysis.repairs import repairs_for
from faxp_ls.analysis.results import CauseAnalysis
from faxp_ls.analysis.string_spans import position_at, string_spans
from faxp_ls.analysis.verdicts import judge
from faxp_ls.document.lookup import case_at
from faxp_ls.document.model import Case
from faxp_ls.lsp.features.explain import COMMAND
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.server import Server
from faxp_ls.render.hover_text import report_pending
from faxp_ls.render.markdown import markdown
from faxp_ls.render.repairs import with_repairs
from faxp_ls.render.report import Report
from faxp_ls.render.terminal import text_lines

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
        if span.start <= offset <= span.end:
            with suppress(LimitError):
                if report := rule.kind.describe(rule, Budget(job.preferences.seconds)):
                    return _hover(job, report, span)
    return None


def _on_a_test(job: Job, case: Case, offset: int) -> types.Hover:
    job.so_far = _hover(job, report_pending(case), case.test.string.span)
    verdict = judge(case)
    job.so_far = _hover(job, report_pending(case, verdict), case.test.string.span)
    cursor = position_at(verdict, offset)
    # An editor keeps a hover while the mouse stays in its range, and the weight is one character's.
    span = case.test.string.span if cursor is None else string_spans(verdict)[cursor]
    found = job.analyzer().find(verdict, cursor)
    report = verdict.kind.report(verdict, found, cursor)
    if not (isinstance(found, CauseAnalysis) and verdict.failed):
        return _hover(job, report, span, case)
    job.so_far = _hover(job, report, span, case)
    return _hover(job, with_repairs(report, repairs_for(verdict, 1), found.query.text), span, case)


def _hover(job: Job, report: Report, span: Span, case: Case | None = None) -> types.Hover:
    positions = job.snapshot.positions
    at = report.link and positions.position(report.link.start)
    link = f"{job.uri}#L{at.line + 1},{at.character + 1}" if at else None
    if _takes_markdown(job.client):
        written = markdown(
            report, link, case and _panel_link(job, case), shaded=_takes_html(job.client)
        )
        contents = types.MarkupContent(types.MarkupKind.Markdown, written)
    else:
        contents = types.MarkupContent(types.MarkupKind.PlainText, "\n".join(text_lines(report)))
    return types.Hover(contents, positions.range(span))


def _panel_link(job: Job, case: Case) -> str | None:
    """A link that explains the test in the panel, for a client that says it follows one."""
    offered = job.client.experimental
    if not (isinstance(offered, dict) and offered.get("faxpPanel")):
        return None
    range_ = job.snapshot.positions.plain_range(case.test.string.span)
    return f"command:{COMMAND}?" + quote(
        json.dumps([{"uri": job.uri, "range": range_, "show": True}])
    )


def _takes_html(client: types.ClientCapabilities) -> bool:
    parser = client.general.markdown if client.general else None
    return {"pre", "span"} <= set(parser.allowed_tags or () if parser else ())


def _takes_markdown(client: types.ClientCapabilities) -> bool:
    hovers = client.text_document.hover if client.text_document else None
    formats = hovers.content_format if hovers else None
    return bool(formats and formats[0] == types.MarkupKind.Markdown)  # The first is preferred.

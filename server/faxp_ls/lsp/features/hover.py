"""The explanation of the test string under the cursor, or the description of the pattern there."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from faxp import LimitError
from faxp.budget import Budget, given_up_after
from faxp.causes import Diagnosis
from faxp.errors import Span
from faxp_ls.analysis.compiling import support_of
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.repairs import Repair
from faxp_ls.analysis.string_spans import position_at, string_spans
from faxp_ls.analysis.verdict import Status, Verdict
from faxp_ls.checking.repairs import repairs_for
from faxp_ls.document.lookup import case_at, case_passed_at, rule_at
from faxp_ls.document.model import Case, RuleDef
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.lsp.features.explain import explain_command
from faxp_ls.lsp.features.trial import has_panel, try_command
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.links import command_link, position_link
from faxp_ls.lsp.protocol import Ready, as_json
from faxp_ls.lsp.server import Server
from faxp_ls.render.hover_text import description_pending, report_pending
from faxp_ls.render.markdown import markdown
from faxp_ls.render.report import Report
from faxp_ls.render.terminal import text_lines

_Hover = dict[str, object]  # As JSON.

# For the verdict and the wording, which the budget does not cut short.
_SECONDS_BEYOND_BUDGET = 0.75
_COST_ALWAYS_WAITED_FOR = 150_000  # About as many microseconds.
_SECONDS_FOR_A_REREAD = 0.25


async def hover(ls: Server, params: types.HoverParams) -> Ready | None:
    """Answers a hover request, with what there is so far if time runs out."""
    uri, seconds = params.text_document.uri, ls.preferences.seconds + _SECONDS_BEYOND_BUDGET
    ls.refresh(uri)
    if uri in ls.files:
        with suppress(JsonRpcException):  # After an edit, there is nothing to show.
            task = partial(_hover_at, position=params.position)
            return Ready(await ls.work(uri, ls.files[uri], task, "faxp: explaining", seconds))
    return None


def _hover_at(job: Job, position: types.Position) -> _Hover | None:
    """The hover for the test or the pattern at a position; None if there is neither."""
    offset = job.snapshot.positions.offset(position)
    document = job.snapshot.at(offset)
    if case := case_at(document, offset):
        spans = (each.span for each in case.test.strings if offset <= each.span.end)
        return _hover_on_a_test(job, case, offset, next(spans))
    if (case := case_passed_at(document, offset)) and case.test.passed:
        return _hover_on_a_test(job, case, offset, case.test.passed)
    rule = rule_at(document, offset) if job.preferences.describes else None
    if not rule:
        return None
    is_on_name = rule.pattern and not document.is_guest and offset in range(*rule.name_span)
    if is_on_name and not rule.kind.rules_compete:  # A token's name tells of its rivals.
        return None
    return _hover_on_a_pattern(job, rule, offset)


def _hover_on_a_pattern(job: Job, rule: RuleDef, offset: int) -> _Hover | None:
    """The hover that describes a rule's pattern. Each stage is kept, should time run out."""
    at = rule.pattern.position_at(offset) if rule.pattern else None
    # An editor keeps a hover while the mouse stays in its range.
    span = Span(offset, min(offset + 1, job.snapshot.whole.end))

    def keep(known: Callable[[], Report | None]) -> None:
        job.so_far = lambda: _rendered_hover(job, description_pending(known()), span)

    if at is not None:
        keep(lambda: None)
    with suppress(LimitError):
        budget = Budget(job.preferences.seconds)
        if report := kind_of(rule).describe_in_stages(rule, at, budget, keep):
            keep(lambda: report)
            can_try = has_panel(job) and support_of(rule).status in (Status.EXACT, Status.PARTIAL)
            links = [("Try a string", command_link(try_command(job, offset)))] if can_try else []
            return _rendered_hover(job, report, span, links)
    return None


def _hover_on_a_test(job: Job, case: Case, offset: int, span: Span) -> _Hover:
    """The hover that explains a test's verdict. Each stage is kept, should time run out."""
    job.so_far = partial(_rendered_hover, job, report_pending(case), span)
    verdict = judge(case)
    pending = report_pending(case, kind_of(verdict).report(verdict, None))
    job.so_far = partial(_rendered_hover, job, pending, span)
    cursor = position_at(verdict, offset) if span == case.test.string.span else None
    # An editor keeps a hover while the mouse stays in its range, and the weight is one character's.
    span = span if cursor is None else string_spans(verdict)[cursor]
    found = job.explainer().find(verdict, cursor)
    report, links = kind_of(verdict).report(verdict, found, cursor), []
    if report.has_more and has_panel(job):
        string = job.snapshot.positions.range(case.test.string.span)
        links.append(
            ("All reasons and weights", command_link(explain_command("", job.uri, string)))
        )
    has_no_diagnosis = not verdict.query or (verdict.matches and not verdict.has_path)
    if verdict.failed and (isinstance(found, Diagnosis) or verdict.differs or has_no_diagnosis):
        job.so_far = partial(_rendered_hover, job, report, span, links)
        report = kind_of(verdict).with_repairs(
            report, _best_repair(job, verdict), verdict.query.text if verdict.query else ""
        )
    return _rendered_hover(job, report, span, links)


def _best_repair(job: Job, verdict: Verdict) -> list[Repair]:
    """The first repair that the file can take, unless a large file is too slow to read again."""
    checker = job.snapshot.checker_at(verdict.case.test.span.start)
    if checker.cost <= _COST_ALWAYS_WAITED_FOR:
        return repairs_for(verdict, 1, checker=checker)
    if repairs_for(verdict, 1):  # The search is kept, so only the re-read is timed below.
        with given_up_after(_SECONDS_FOR_A_REREAD):
            return repairs_for(verdict, 1, checker=checker)
    return []


def _rendered_hover(
    job: Job, report: Report, span: Span, links: Sequence[tuple[str, str]] = ()
) -> _Hover:
    """A report and its links as a hover over `span`, in the format that the client prefers."""
    positions = job.snapshot.positions
    if report.link:
        address = position_link(job.uri, positions.position(report.link.start))
        links = [("Go to what decides this", address), *links]
    if _takes_markdown(job.client):
        kind, written = "markdown", markdown(report, links, shaded=_takes_html(job.client))
    else:
        kind, written = "plaintext", "\n".join(text_lines(report))
    return {"contents": {"kind": kind, "value": written}, "range": as_json(positions.range(span))}


def _takes_html(client: types.ClientCapabilities) -> bool:
    parser = client.general.markdown if client.general else None
    return parser is not None and {"pre", "span"} <= set(parser.allowed_tags or ())


def _takes_markdown(client: types.ClientCapabilities) -> bool:
    hovers = client.text_document.hover if client.text_document else None
    formats = hovers.content_format if hovers else None
    return bool(formats and formats[0] == types.MarkupKind.Markdown)  # The first is preferred.

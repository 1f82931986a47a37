"""`faxp/try`: a text that the user types or pastes, against a rule or any selected pattern."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from faxp.budget import Budget
from faxp.errors import LimitError, Span
from faxp.settings import Mode
from faxp.syntax import FLAVORS
from faxp.text import as_text
from faxp_ls.analysis.analyzer import Analyzer
from faxp_ls.analysis.compiling import support_of
from faxp_ls.analysis.line_groups import lines_of, sort_lines
from faxp_ls.analysis.repairs import repairs_for
from faxp_ls.analysis.results import CauseAnalysis, Status
from faxp_ls.analysis.selection import trial_case
from faxp_ls.analysis.verdicts import judge
from faxp_ls.document.lookup import rule_at, rules_within
from faxp_ls.document.model import Document, Expect, RuleDef
from faxp_ls.document.rewriting import with_tests
from faxp_ls.document.source_map import Replacement
from faxp_ls.formats.lone_pattern import lone_rule
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.parameters import document_uri, member, range_of, required
from faxp_ls.lsp.protocol import Ready
from faxp_ls.lsp.server import Server
from faxp_ls.render.line_groups import UNEXPLAINED, group_reason, line_numbers, lines_summary
from faxp_ls.render.panel import prose_json
from faxp_ls.render.prose import shortened, visible
from faxp_ls.render.repairs import repair_title
from faxp_ls.render.report import Label

METHOD = "faxp/try"
COMMAND = "faxp.tryString"  # The client's own.

_MOST_TOLD = 30  # With more lines than this, only the first of each group is.
_MOST_GROUPS = 20
_SECONDS_FOR_GROUPS, _SECONDS_FOR_LINES = 1.2, 0.6
_TOLD = (Label.WHY, Label.MATCH, Label.NOTE)


@dataclass(frozen=True)
class _Request:
    range: types.Range
    text: str
    is_whole: bool
    flavor: str | None  # Only for a selection.
    mode: str | None
    flags: str
    line: int  # The one that gets repairs.


def has_panel(job: Job) -> bool:
    offered = job.client.experimental
    return isinstance(offered, dict) and bool(offered.get("faxpPanel"))


def try_command(job: Job, offset: int) -> types.Command:
    place = {"uri": job.uri, "range": job.snapshot.positions.plain_range(Span(offset, offset))}
    return types.Command("Try a string", COMMAND, arguments=[place])


async def trial(ls: Server, params: Any) -> Ready:
    uri, range_ = document_uri(params), range_of(params)
    flavor, mode = member(params, "flavor", str), member(params, "mode", str)
    if range_ is None or flavor not in (None, *FLAVORS) or mode not in (None, *Mode):
        raise JsonRpcInvalidParams("it takes a range, and a flavor and a mode that faxp knows")
    text, is_whole = required(params, "text", str), bool(member(params, "whole", bool))
    more = member(params, "flags", str) or "", member(params, "line", int) or 0
    request = _Request(range_, text, is_whole, flavor, mode, *more)
    ls.refresh(uri)
    file = ls.file_for(uri, member(params, "fileText", str))
    return Ready(await ls.work(uri, file, partial(_tried, request=request), "faxp: trying lines"))


def _tried(job: Job, request: _Request) -> dict[str, object]:
    rule, document = _rule(job, request)
    has_modes = document is None or document.is_quiet
    mode = (request.mode or rule.used_mode) if document and has_modes else None
    support, written = support_of(rule), as_text(rule.spec.pattern) if rule.spec else ""
    result: dict[str, object] = {
        "name": visible(rule.name),
        "pattern": visible(shortened(written, 300)),
        "mode": (mode or getattr(rule.spec, "mode", None)) if has_modes else None,
        "anchor": job.snapshot.positions.plain_range(rule.span),
    }
    if support.status not in (Status.EXACT, Status.PARTIAL):
        return result | {"flaw": visible(support.cause)}
    try:
        lines = [request.text] if request.is_whole else lines_of(request.text)
    except LimitError as error:
        return result | {"flaw": str(error)}
    shown: Iterable[int] = range(len(lines))
    if len(lines) > _MOST_TOLD:
        budget = Budget(_SECONDS_FOR_GROUPS)
        found = sort_lines(rule, mode, lines, budget, partial(setattr, job, "share_done"))
        groups = [(g.lines, group_reason(rule.kind, g)) for g in found.groups[:_MOST_GROUPS]]
        rest = sorted(at for group in found.groups[_MOST_GROUPS:] for at in group.lines)
        groups += [(rest, ["These have other causes."]), (found.unexplained, [UNEXPLAINED])]
        result["summary"] = lines_summary(found)
        result["groups"] = [
            {
                "title": line_numbers(at),
                "count": len(at),
                "first": at[0],
                "prose": prose_json(prose),
            }
            for at, prose in groups
            if at
        ]
        shown = [min(request.line, len(lines) - 1)]
    tell = partial(_line, job, job.analyzer(_SECONDS_FOR_LINES), rule, document, mode)
    result["lines"] = [tell(lines[at], is_chosen=at == request.line) | {"line": at} for at in shown]
    return result


def _rule(job: Job, request: _Request) -> tuple[RuleDef, Document | None]:
    snapshot = job.snapshot
    span = snapshot.positions.span(request.range)
    if request.flavor:
        mode = request.mode or Mode.SEARCH.value
        return lone_rule(snapshot.lines.text, span, request.flavor, mode, request.flags), None
    document = snapshot.at(span.start)
    around = [rule for rule in rules_within(document, span) if rule.span.start == span.start]
    around = around or rules_within(document, span)
    rule = None if span.start < span.end else rule_at(document, span.start)
    if not (rule := rule or next(iter(around), None)):
        raise JsonRpcInvalidParams("there is no pattern here that faxp can read")
    return rule, document


def _line(
    job: Job,
    analyzer: Analyzer,
    rule: RuleDef,
    document: Document | None,
    mode: str | None,
    text: str,
    *,
    is_chosen: bool,
) -> dict[str, object]:
    def edits(replacements: Iterable[Replacement]) -> list[object]:
        place = job.snapshot.positions.plain_range
        return [{"range": place(span), "newText": new} for span, new in replacements]

    verdict = judge(trial_case(rule, text, mode))
    found = analyzer.find(verdict)
    report = verdict.kind.report(verdict, found)
    is_marked = isinstance(found, CauseAnalysis) or verdict.matches
    told: dict[str, object] = {
        "matches": verdict.matches,
        "cells": [
            list(cell) if is_marked else [cell.glyph, 0] for row in report.heat[:1] for cell in row
        ],
        "rows": [
            {"label": label, "prose": prose_json(prose)}
            for label, prose in report.rows
            if label in _TOLD and not (verdict.matches and label is Label.WHY)
        ],
    }
    if verdict.query and document:
        told["keep"] = {
            expect: edits(
                [
                    with_tests(
                        document, job.snapshot.lines, rule, [(expect, verdict.query.text)], mode
                    )
                ]
            )
            for expect in (Expect.MATCH, Expect.REJECT)
        }
    if verdict.query and is_chosen and text:
        other = Expect.REJECT if verdict.matches else Expect.MATCH
        told["repairs"] = [
            {
                "prose": prose_json(repair_title(repair, verdict.query.text)),
                "edits": edits(repair.replacements),
            }
            for repair in repairs_for(judge(trial_case(rule, text, mode, other)))
        ]
    return told

"""`faxp/try`: a text that the user types or pastes, against a rule or any selected pattern."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any
from urllib.parse import unquote

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from faxp.budget import Budget
from faxp.causes import Diagnosis
from faxp.errors import LimitError, Span
from faxp.settings import Mode
from faxp.syntax import BYTES_FLAG, FLAVORS
from faxp.text import as_text
from faxp_ls.analysis.compiling import compiled, support_of
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.repairs import expectation_of
from faxp_ls.analysis.selection import trial_case
from faxp_ls.analysis.verdict import Query, Status
from faxp_ls.checking.explainer import Explainer
from faxp_ls.checking.line_group_wording import (
    UNEXPLAINED,
    group_reason,
    line_numbers,
    lines_summary,
)
from faxp_ls.checking.line_groups import lines_of, sort_lines
from faxp_ls.checking.repairs import repairs_for
from faxp_ls.document.lookup import rule_at, rules_within
from faxp_ls.document.model import Document, Expect, RuleDef
from faxp_ls.document.source_map import Replacement
from faxp_ls.formats.languages import language_of, usual_flavor
from faxp_ls.formats.lone_pattern import lone_rule
from faxp_ls.formats.selected_pattern import selected_pattern
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.parameters import document_uri, member, range_of, required
from faxp_ls.lsp.protocol import Ready
from faxp_ls.lsp.server import Server
from faxp_ls.render.panel import prose_json
from faxp_ls.render.prose import shortened, visible
from faxp_ls.render.report import Label

METHOD = "faxp/try"
COMMAND = "faxp.tryString"  # The client's own.

_MOST_TOLD = 30  # With more lines than this, only the first of each group is.
_MOST_GROUPS = 20
_SECONDS_FOR_GROUPS, _SECONDS_FOR_LINES = 1.2, 0.6
_SECONDS_FOR_A_ROUTE, _SECONDS_FOR_THE_CHOSEN_ROUTE = 0.03, 0.5
_TOLD = (Label.WHY, Label.MATCH, Label.NOTE)


@dataclass(frozen=True)
class _Request:
    """The checked parameters of `faxp/try`."""

    range: types.Range
    text: str
    is_whole: bool
    flavor: str | None  # Only for a selection.
    mode: str | None
    flags: str | None
    line: int  # The one that gets repairs.
    selected: Span | None  # In that line.
    group: int | None  # The one that should capture the selection; 0 is the match.
    language: str | None  # The editor's, for a selection with no flavor.


def has_panel(job: Job) -> bool:
    """Whether the client has faxp's own panels, as the VS Code extension does."""
    offered = job.client.experimental
    return isinstance(offered, dict) and bool(offered.get("faxpPanel"))


def try_command(job: Job, offset: int) -> types.Command:
    """The command that opens the client's Try a String panel on the pattern at an offset."""
    place = {"uri": job.uri, "range": job.snapshot.positions.plain_range(Span(offset, offset))}
    return types.Command("Try a string", COMMAND, arguments=[place])


async def trial(ls: Server, params: Any) -> Ready:
    """Answers `faxp/try`: tries the lines of a text against a rule."""
    uri, range_ = document_uri(params), range_of(params)
    flavor, mode = member(params, "flavor", str), member(params, "mode", str)
    if range_ is None or flavor not in (None, *FLAVORS) or mode not in (None, *Mode):
        raise JsonRpcInvalidParams("it takes a range, and a flavor and a mode that faxp knows")
    text, is_whole = required(params, "text", str), bool(member(params, "whole", bool))
    more = member(params, "flags", str), member(params, "line", int) or 0
    given, selected = member(params, "selected", object), None
    if given is not None:
        selected = Span(required(given, "start", int), required(given, "end", int))
    group, language = member(params, "group", int), member(params, "language", str)
    request = _Request(range_, text, is_whole, flavor, mode, *more, selected, group, language)
    ls.refresh(uri)
    file = ls.file_for(uri, member(params, "fileText", str))
    return Ready(
        await ls.work(uri, file, partial(_trial_json, request=request), "faxp: trying lines")
    )


def _trial_json(job: Job, request: _Request) -> dict[str, object]:
    """The answer to `faxp/try`: each line's verdict, or for many lines, groups by cause."""
    rule, document = _requested_rule(job, request)
    has_modes = document is None or document.is_quiet
    mode = (request.mode or rule.used_mode) if document and has_modes else None
    support, written = support_of(rule), as_text(rule.spec.pattern) if rule.spec else ""
    result: dict[str, object] = {
        "name": visible(rule.name),
        "pattern": visible(shortened(written, 300)),
        "mode": (mode or getattr(rule.spec, "mode", None)) if has_modes else None,
        "anchor": job.snapshot.positions.plain_range(rule.span),
    }
    if document is None and rule.spec:
        result |= {"flavor": getattr(rule.spec, "flavor", None), "flags": rule.spec.flags}
    if railroad := kind_of(rule).railroad(rule):
        result["railroad"] = railroad
    if support.status not in (Status.EXACT, Status.PARTIAL):
        return result | {"flaw": visible(support.why_inexact)}
    try:
        lines = [request.text] if request.is_whole else lines_of(request.text)
    except LimitError as error:
        return result | {"flaw": str(error)}
    shown: Iterable[int] = range(len(lines))
    if len(lines) > _MOST_TOLD:
        budget = Budget(_SECONDS_FOR_GROUPS)
        found = sort_lines(rule, mode, lines, budget, partial(setattr, job, "share_done"))
        groups = [(g.lines, group_reason(kind_of(rule), g)) for g in found.groups[:_MOST_GROUPS]]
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
    tell = partial(_line_json, job, job.explainer(_SECONDS_FOR_LINES), rule, document, mode)
    result["lines"] = [
        tell(lines[at], request if at == request.line else None) | {"line": at} for at in shown
    ]
    return result


def _requested_rule(job: Job, request: _Request) -> tuple[RuleDef, Document | None]:
    """The rule at a request's range and its document, which is None for a selected pattern."""
    snapshot = job.snapshot
    span = snapshot.positions.span(request.range)
    if request.flavor or request.language is not None:
        return _selected_rule(job, request, span), None
    document = snapshot.at(span.start)
    around = [rule for rule in rules_within(document, span) if rule.span.start == span.start]
    around = around or rules_within(document, span)
    rule = None if span.start < span.end else rule_at(document, span.start)
    if not (rule := rule or next(iter(around), None)):
        raise JsonRpcInvalidParams("there is no pattern here that faxp can read")
    return rule, document


def _selected_rule(job: Job, request: _Request, span: Span) -> RuleDef:
    """A selection's rule. What the request leaves open is as in the rule there, if there is one,
    or else as is usual in the file's language."""
    path, named = unquote(job.uri), request.language or ""
    pattern, flags = selected_pattern(job.snapshot.lines.text, span, language_of(path, named))
    flavor, mode = usual_flavor(path, named), Mode.SEARCH.value
    if not request.flavor:
        for rule in rules_within(job.snapshot.at(span.start), span):
            if getattr(rule.spec, "flavor", "") in FLAVORS and rule.spec and rule.pattern:
                flavor, mode = vars(rule.spec)["flavor"], rule.used_mode or mode
                flags = rule.spec.flags
    flavor, mode = request.flavor or flavor, request.mode or mode
    known = FLAVORS[flavor].parser().flag_letters + BYTES_FLAG
    flags = "".join(filter(known.__contains__, flags)) if request.flags is None else request.flags
    return lone_rule(pattern, span, flavor, mode, flags)


def _line_json(
    job: Job,
    explainer: Explainer,
    rule: RuleDef,
    document: Document | None,
    mode: str | None,
    text: str,
    chosen: _Request | None,
) -> dict[str, object]:
    """One tried line's verdict, its explanation, and the edits that keep it as a test.

    `chosen` is the request if this is the line that gets repairs, and else None.
    """

    def edits_json(replacements: Iterable[Replacement]) -> list[object]:
        place = job.snapshot.positions.plain_range
        return [{"range": place(span), "newText": new} for span, new in replacements]

    verdict = judge(trial_case(rule, text, mode))
    found = explainer.find(verdict)
    report = kind_of(verdict).report(verdict, found)
    is_marked = isinstance(found, Diagnosis) or verdict.matches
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
    if not verdict.query:
        return told
    budget = Budget(_SECONDS_FOR_THE_CHOSEN_ROUTE if chosen else _SECONDS_FOR_A_ROUTE)
    if route := kind_of(verdict).route(verdict, found, budget):
        told["route"] = route
    selected = chosen.selected if chosen and verdict.has_path else None
    if selected and not selected.start < selected.end <= len(text):
        selected = None
    names = _group_names(verdict.query) if selected else {}
    group = chosen.group if chosen and chosen.group in names else None
    expect = Expect.REJECT if verdict.matches and group is None else Expect.MATCH
    wanted = judge(trial_case(rule, text, mode, expect, selected=selected, group=group))
    if names:
        told["groups"] = [{"number": number, "name": name} for number, name in names.items()]
    if selected and wanted.failed:
        told["selection"] = prose_json(
            kind_of(wanted).report(wanted, explainer.find(wanted)).row(Label.WHY)
        )
    checker = job.snapshot.checker_at(rule.span.start)
    if document:
        stated = dict(expectation_of(wanted).results) if wanted.query and group is not None else {}
        adding = partial(checker.adding_tests, rule, mode=mode, reads_again=chosen is not None)
        keep = {
            each: adding([(each, verdict.query.text)], results=results)
            for each, results in ((Expect.MATCH, stated), (Expect.REJECT, {}))
        }
        if all(keep.values()):
            told["keep"] = {each: edits_json(edits or ()) for each, edits in keep.items()}
    if chosen and text:
        told["repairs"] = [
            {
                "prose": prose_json(kind_of(verdict).repair_title(repair, verdict.query.text)),
                "edits": edits_json(repair.replacements),
            }
            for repair in repairs_for(wanted, checker=checker)
        ]
    return told


def _group_names(query: Query) -> dict[int, str]:
    """What to call each group of a query's pattern, by its number. 0 is the match."""
    pattern = compiled(query.specs).own_pattern()
    names = pattern.group_names
    return {0: "the match"} | {
        n: visible(names.get(n, f"group {n}")) for n in sorted(pattern.groups)
    }

"""The command `faxp.explain`: any selected text against a rule, a page at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from faxp import InputError
from faxp.budget import Budget
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.selection import choices, named, selected_case
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.checking.repairs import repairs_for
from faxp_ls.document.lookup import case_at, name_of
from faxp_ls.document.model import Case, Document, RuleDef, Section
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.parameters import member, range_of, required
from faxp_ls.lsp.protocol import Ready
from faxp_ls.lsp.server import OpenFile, Server
from faxp_ls.render.explanation_report import summary
from faxp_ls.render.listing import listing
from faxp_ls.render.markdown import markdown
from faxp_ls.render.panel import evidence, prose_json, report_json
from faxp_ls.render.prose import visible
from faxp_ls.render.report import Label, Row
from faxp_ls.render.terminal import text_lines

COMMAND = "faxp.explain"

_WILDCARDS = ("1..1", "1..inf", "0..inf")
_MOST_RULES_OFFERED = 5
_SECONDS_FOR_BUILDING = 0.3
_TITLE = "faxp: explaining"


@dataclass(frozen=True)
class _Request:
    """The checked argument of `faxp.explain`."""

    uri: str
    range: types.Range
    rule: str | None
    rule_uri: str | None
    wildcard: str | None
    offset: int
    limit: int
    rule_line: int | None
    details: bool


def explain_command(title: str, uri: str, range_: types.Range, **more: str) -> types.Command:
    """A `faxp.explain` command that also shows its result, since editors drop a command's."""
    arguments = [{"uri": uri, "range": range_, "show": True, **more}]
    return types.Command(title=title, command=COMMAND, arguments=arguments)


def explain_actions(
    job: Job, range_: types.Range, verdicts: list[Verdict]
) -> Iterator[types.CodeAction]:
    """The actions that explain the test in a range, or else the selection against each rule."""
    commands = []
    if len(verdicts) == 1 and verdicts[0].query:
        string = job.snapshot.positions.range(verdicts[0].case.test.string.span)
        commands.append(explain_command("List the reasons and ways to change it", job.uri, string))
    elif range_.start != range_.end:
        # Ordinary code has too many patterns to offer: only those that someone tests are.
        offered = (
            (uri, subject)
            for uri, snapshot in job.snapshots.items()
            for document in snapshot.documents()
            if document.tests or not document.is_guest
            for subject in choices(document)
            if not document.is_guest or any(not test.is_implicit for test in subject.tests)
        )
        for uri, subject in islice(offered, _MOST_RULES_OFFERED):
            title = visible(f"Explain the selection against {name_of(subject)}")
            commands.append(
                explain_command(title, job.uri, range_, rule=name_of(subject), ruleUri=uri)
            )
    return (types.CodeAction(c.title, types.CodeActionKind.Source, command=c) for c in commands)


async def explain(ls: Server, *arguments: Any) -> Ready:
    """Runs the command `faxp.explain`, and with `show` also sends its result as a message."""
    given = arguments[0] if arguments else {}
    uri, range_ = required(given, "uri", str), range_of(given)
    if range_ is None:
        raise JsonRpcInvalidParams("range is missing")
    show, limit = member(given, "show", bool), member(given, "limit", int)
    request = _Request(
        uri,
        range_,
        member(given, "rule", str),
        member(given, "ruleUri", str),
        member(given, "wildcard", str),
        member(given, "offset", int) or 0,
        (5 if show else 10) if limit is None else limit,
        member(given, "ruleLine", int),
        bool(member(given, "details", bool)),
    )
    file = ls.file_for(uri, member(given, "text", str))
    result, message = await ls.work(
        uri, file, partial(_result_and_message, request=request), _TITLE
    )
    if show:  # The pages stay with the text as it is now.
        ls.in_background(_page_through(ls, OpenFile(file.snapshot), request, result, message))
    return Ready(result)


def _result_and_message(job: Job, request: _Request) -> tuple[dict[str, Any], str]:
    """Explains the requested text: as the command's JSON result, and as plain text."""
    try:
        verdict = judge(_requested_case(job, request))
    except InputError as error:
        raise JsonRpcInvalidParams(str(error)) from None
    explainer = job.explainer(building=job.preferences.seconds + _SECONDS_FOR_BUILDING)
    causes, detailed = explainer.diagnose(verdict), explainer.explain(verdict)
    report = kind_of(verdict).report(verdict, causes or detailed)
    result: dict[str, Any] = {"matches": verdict.matches, "cause": verdict.why_undecided}
    if detailed:
        result = detailed.explanation.to_dict(request.limit, request.offset)
        result["causes"] = kind_of(verdict).causes_json(causes)
        reason = [Row(Label.REASON, kind_of(verdict).reason(detailed))] if causes else []
        lists = listing(detailed, request.limit, request.offset)
        report = report._replace(
            rows=[*report.rows, *reason], footnotes=[summary(detailed)], lists=lists
        )
    text = verdict.query.text if verdict.query else ""
    repairs = []
    if request.rule is None:  # Another rule's repairs may be in another file.
        checker = job.snapshot.checker_at(verdict.case.subject.span.start)
        repairs = repairs_for(verdict, checker=checker)
    told = kind_of(verdict).with_repairs(report, repairs, text)
    wildcard = verdict.case.test.wildcard
    result |= {"markdown": markdown(told), "wildcard": wildcard or job.preferences.wildcard}
    if request.details:
        place = job.snapshot.positions.plain_range
        result["details"] = report_json(report) | {"range": place(verdict.case.test.string.span)}
        result["details"]["repairs"] = [
            {
                "prose": prose_json(kind_of(verdict).repair_title(repair, text)),
                "edits": [
                    {"range": place(span), "newText": new} for span, new in repair.replacements
                ],
            }
            for repair in repairs
        ]
        rule, kind = verdict.case.subject, kind_of(verdict)
        if isinstance(rule, RuleDef) and (railroad := kind.railroad(rule)):
            route = kind.route(verdict, causes, Budget(job.preferences.seconds))
            result["details"] |= {"railroad": railroad, "route": route}
        if detailed:
            first, budget = causes.fixes[:1] if causes else [], Budget(job.preferences.seconds)
            result["details"] |= evidence(
                verdict, detailed, first, request.limit, request.offset, budget
            )
    return result, "\n".join(text_lines(told))


def _requested_case(job: Job, request: _Request) -> Case:
    """The test at the request's range, or the selected text as a test of a rule."""
    snapshot = job.snapshot
    span = snapshot.positions.span(request.range)
    document, subject = snapshot.at(span.start), None
    if request.rule is not None or not case_at(document, span.start):
        document = snapshot.whole_document()
        subject = _requested_subject(job, request, document, span.start)
    return selected_case(document, snapshot.lines.text, span, subject, request.wildcard)


def _requested_subject(
    job: Job, request: _Request, document: Document, offset: int
) -> RuleDef | Section | None:
    """The rule or section that a request names, or else the rule above or the only one open."""
    subjects = (
        subject
        for uri, snapshot in job.snapshots.items()
        if request.rule_uri in (None, uri)
        for subject in choices(snapshot.whole_document())
    )
    if request.rule is None:
        above = [rule for rule in document.rules if rule.span.start <= offset]
        rules = above[-1:] or [*islice((each for each in subjects if isinstance(each, RuleDef)), 2)]
        return rules[0] if len(rules) == 1 else None
    listed = list(subjects)
    if request.rule_line is not None and (home := job.snapshots.get(request.rule_uri or "")):
        # Several rules may share a name.
        at = home.positions.offset(types.Position(request.rule_line, 0))
        listed.sort(key=lambda each: (each.span.start < at, abs(each.span.start - at)))
    return named(listed, request.rule)


async def _page_through(
    ls: Server, file: OpenFile, request: _Request, result: dict[str, Any], message: str
) -> None:
    """Shows an explanation as a message, with buttons for its next page and other wildcards."""
    window = ls.client_capabilities.window
    while window and window.show_message and "axps" in result:
        has_more = request.limit and request.limit in (len(result["axps"]), len(result["cxps"]))
        buttons = {}
        if has_more:
            buttons["More"] = replace(request, offset=request.offset + request.limit)
        for wildcard in (each for each in _WILDCARDS if each != result["wildcard"]):
            buttons[f"Wildcard {wildcard}"] = replace(request, offset=0, wildcard=wildcard)
        actions = [types.MessageActionItem(title) for title in buttons]
        params = types.ShowMessageRequestParams(types.MessageType.Info, message, actions)
        chosen = await ls.window_show_message_request_async(params)
        if chosen is None or chosen.title not in buttons:
            return
        request = buttons[chosen.title]
        result, message = await ls.work(
            request.uri, file, partial(_result_and_message, request=request)
        )
    ls.window_show_message(types.ShowMessageParams(types.MessageType.Info, message))

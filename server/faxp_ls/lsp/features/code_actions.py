"""Mending a test's string or its rule, changing what it expects, and adding tests."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from lsprotocol import types

from faxp import limits
from faxp.budget import Budget
from faxp.errors import Span
from faxp.fixes import edits_of
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.string_spans import stretch_within
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.checking.explainer import Explainer
from faxp_ls.checking.repairs import repairs_for
from faxp_ls.checking.review import find_warnings
from faxp_ls.document.edit_check import EditChecker
from faxp_ls.document.lines import Lines
from faxp_ls.document.lookup import rule_at, rules_within, touch
from faxp_ls.document.model import Case, Document, Expect, RuleDef
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.lsp.features.diagnostics import lsp_diagnostic
from faxp_ls.lsp.features.explain import explain_actions
from faxp_ls.lsp.features.trial import has_panel, try_command
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.protocol import as_json
from faxp_ls.lsp.server import Server
from faxp_ls.render.fixes import fix_title
from faxp_ls.render.prose import plain, uncapitalised, visible

_FIX, _REWRITE = types.CodeActionKind.QuickFix, types.CodeActionKind.RefactorRewrite
APPLY = "faxp.applyEdit"
_SOURCE = types.CodeActionKind.Source
OPTIONS = types.CodeActionOptions(code_action_kinds=[_FIX, _REWRITE, _SOURCE])

# For a selection of many lines.
_SECONDS_FOR_ALL = 1.0
_MOST_REPAIRED = 3
_SHOULD_NOT_MATCH = "This should not match"


def code_actions(
    job: Job, params: types.CodeActionParams
) -> list[types.CodeAction] | list[types.Command]:
    """The actions for a range, as commands if the client takes only those."""

    def is_wanted(kind: types.CodeActionKind) -> bool:
        """Whether the request asks for actions of this kind."""
        only = [getattr(each, "value", each) for each in params.context.only or ()]
        return not only or any(f"{kind.value}.".startswith(f"{each}.") or not each for each in only)

    within = job.snapshot.positions.span(params.range)
    tests = islice(job.snapshot.cases(within), limits.MAX_TESTS_ACTED_ON)
    verdicts = [judge(case) for case in tests]
    actions: list[types.CodeAction] = []
    if is_wanted(_FIX):
        explainer = job.explainer(_SECONDS_FOR_ALL)
        repaired = [verdict for verdict in verdicts if verdict.failed][:_MOST_REPAIRED]
        for verdict in verdicts:
            actions += _quick_fixes_for_a_test(
                job, verdict, explainer, with_repairs=verdict in repaired
            )
        if len(verdicts) == 1 and (selecting := _repairs_for_a_selection(job, verdicts[0], within)):
            actions = _with_selection_repairs(selecting, actions, params.range)
        actions += _rule_fixes(job, within)
        actions += _warning_fixes(job, within)
    if is_wanted(_REWRITE):
        actions += (
            a
            for v in verdicts
            if v.outcome == "tried"
            for a in _expectation_changes(job, v, _REWRITE)
        )
        passing = (v for v in verdicts[:_MOST_REPAIRED] if not v.failed)
        actions += (a for v in passing for a in _stating_results(job, v, _REWRITE))
        actions += _actions_that_add_tests(job, within)
    # On a test, the hover and the lens already explain; a list is there for those who ask.
    if is_wanted(_SOURCE) and (params.context.only or not verdicts):
        actions += explain_actions(job, params.range, verdicts)
    takes = job.client.text_document.code_action if job.client.text_document else None
    if takes and takes.code_action_literal_support:
        return actions
    can_apply = job.client.workspace and job.client.workspace.apply_edit
    usable = (action for action in actions if action.command or can_apply)
    return [a.command or types.Command(a.title, APPLY, arguments=[as_json(a.edit)]) for a in usable]


async def apply_edit(ls: Server, edit: types.WorkspaceEdit) -> None:
    """The command that makes an action's edit, for a client that takes only commands."""
    await ls.workspace_apply_edit_async(types.ApplyWorkspaceEditParams(edit))


def _quick_fixes_for_a_test(
    job: Job, verdict: Verdict, explainer: Explainer, *, with_repairs: bool
) -> list[types.CodeAction]:
    """The actions that change a failed or tried test's string, its rule or what it expects."""
    # Flipping the string of a test that passes would only make it fail.
    found = explainer.find(verdict) if verdict.outcome in ("failed", "tried") else None
    string = verdict.case.test.string
    actions: list[types.CodeAction] = []
    text = verdict.query.text if verdict.query else ""
    # An unwanted match has a cause, but its fixes come from its explanation.
    fixing = explainer.explain(verdict) if found and verdict.matches else found
    if fixing:
        for swaps in fixing.fixes:
            written = string.edited(edits_of(text, swaps), is_bytes=isinstance(text, bytes))
            if written is not None:
                title = fix_title(text, swaps, to_match=not verdict.matches)
                edit = Replacement(string.span, written)
                actions += _test_action(job, verdict, title, _FIX, [edit])
    if verdict.failed:
        repairs = repairs_for(verdict, checker=_checker(job, verdict)) if with_repairs else []
        mending = [
            _edit_action(job, plain(kind_of(verdict).repair_title(r, text)), _FIX, r.replacements)
            for r in repairs
        ]
        # Where the host's string is at fault, changing the test would only hide that.
        if repairs and repairs[0].comes_first:
            actions = mending + actions
        else:
            actions += mending
        actions += _expectation_changes(job, verdict, _FIX)
        diagnostic = lsp_diagnostic(job, kind_of(verdict).failure(verdict, found))
        for action in actions:
            action.diagnostics = [diagnostic]
            action.is_preferred = action is actions[0]
    return actions


def _repairs_for_a_selection(job: Job, verdict: Verdict, within: Span) -> list[types.CodeAction]:
    """The repairs for a selection in a string that matches, and that no test wants to."""
    test, rule = verdict.case.test, verdict.case.subject
    if not (verdict.query and verdict.has_path) or test.expect is Expect.MATCH:
        return []
    if not (selected := stretch_within(verdict, within)):
        return []
    unwanted = judge(Case(replace(test, expect=Expect.REJECT, selected=selected), rule))
    expecting = []
    if test.keyword and test.expect is Expect.TRY:
        expecting.append(Replacement(test.keyword, Expect.REJECT.value))
    actions = []
    for repair in repairs_for(unwanted, checker=_checker(job, verdict)):
        title = plain(uncapitalised(kind_of(verdict).repair_title(repair, verdict.query.text)))
        edits = [*repair.replacements, *expecting]
        actions.append(_edit_action(job, f"{_SHOULD_NOT_MATCH}: {title}", _FIX, edits))
    return actions


def _with_selection_repairs(
    selecting: list[types.CodeAction], others: list[types.CodeAction], asked: types.Range
) -> list[types.CodeAction]:
    """Merges a selection's repairs with the other actions.

    They come first, unless the range asked for is the diagnostic's: editors send that unprompted.
    """
    diagnostics = next((each.diagnostics for each in others if each.diagnostics), None)
    for action in selecting:
        action.diagnostics = diagnostics
    if diagnostics and diagnostics[0].range == asked:
        return [*others, *selecting[:1]]
    edits = [action.edit for action in selecting]
    actions = [*selecting, *(action for action in others if action.edit not in edits)]
    for action in actions:
        action.is_preferred = action is actions[0]
    return actions


def _expectation_changes(
    job: Job, verdict: Verdict, kind: types.CodeActionKind
) -> Iterator[types.CodeAction]:
    """The actions that make a test expect the verdict or the results that it really gets."""
    test = verdict.case.test
    if verdict.differs:
        yield from _stating_results(job, verdict, kind)
    elif verdict.matches is not None and test.keyword:
        expect = Expect.MATCH if verdict.matches else Expect.REJECT
        title = "Expect a match" if verdict.matches else "Expect no match"
        title += f": change {test.expect} to {expect}"
        dropped = [Replacement(test.results.span, "")] if test.results else []
        edits = [Replacement(test.keyword, expect.value), *dropped]
        yield from _test_action(job, verdict, title, kind, edits)


def _stating_results(
    job: Job, verdict: Verdict, kind: types.CodeActionKind
) -> Iterator[types.CodeAction]:
    for title, edits in kind_of(verdict).stating_results(verdict):
        yield from _test_action(job, verdict, title, kind, edits)


def _test_action(
    job: Job, verdict: Verdict, title: str, kind: types.CodeActionKind, edits: list[Replacement]
) -> Iterator[types.CodeAction]:
    """The action that makes these edits to a test, if they are safe."""
    if checked := _checker(job, verdict).of_test(verdict.case.test, edits):
        yield _edit_action(job, title, kind, checked)


def _checker(job: Job, verdict: Verdict) -> EditChecker:
    return job.snapshot.checker_at(verdict.case.test.span.start)


def _rule_fixes(job: Job, within: Span) -> Iterator[types.CodeAction]:
    """The quick fixes that each rule in a span has of its own, apart from any test."""
    snapshot, budget = job.snapshot, Budget(_SECONDS_FOR_ALL)
    for _, rule in islice(_rules_in(job, within), _MOST_REPAIRED):
        for title, edits in kind_of(rule).quick_fixes(
            rule, snapshot.lines, snapshot.format.read, budget
        ):
            if checked := snapshot.checker_at(rule.span.start).of_syntax(edits):
                yield _edit_action(job, visible(title), _FIX, checked)


def _warning_fixes(job: Job, within: Span) -> Iterator[types.CodeAction]:
    """The quick fixes for the warnings on the lines of a span."""
    budget, silencing = Budget(_SECONDS_FOR_ALL), job.silencing()
    lines = _whole_lines(job.snapshot.lines, within)
    for document in islice(job.snapshot.documents(within), _MOST_REPAIRED):
        near = [rule for rule in document.rules if _is_written_in(rule, within)][:_MOST_REPAIRED]
        of_the_file = silencing.kept(each for each in document.diagnostics if each.fix)
        for found in of_the_file + find_warnings(document, silencing, budget, near):
            if not (found.fix and touch(found.span, lines)):
                continue
            if fix := job.snapshot.checker_at(found.span.start).with_its_fix_checked(found).fix:
                action = _edit_action(job, visible(fix.title), _FIX, fix.edits)
                action.diagnostics = [lsp_diagnostic(job, found)]
                yield action


def _is_written_in(rule: RuleDef, within: Span) -> bool:
    """Whether a span touches a rule, or any piece of its pattern that is written elsewhere."""
    pieces = rule.pattern.segments if rule.pattern else ()
    return any(touch(span, within) for span in (rule.span, *(each.span for each in pieces)))


def _whole_lines(lines: Lines, span: Span) -> Span:
    """A span, widened to the start of its first line and the end of its last."""
    return Span(lines[lines.locate(span.start)[0]].start, lines[lines.locate(span.end)[0]].end)


def _actions_that_add_tests(job: Job, within: Span) -> Iterator[types.CodeAction]:
    """The actions Add tests and Try a string, for the first rule in a span."""
    for _, rule in islice(_rules_in(job, within), 1):
        checker = job.snapshot.checker_at(rule.span.start)
        tests = kind_of(rule).new_tests(rule)
        if tests and (edits := checker.adding_tests(rule, tests)):
            yield _edit_action(job, visible(f"Add tests for {rule.name}"), _REWRITE, edits)
        if rule.spec and has_panel(job):
            command = try_command(job, rule.span.start)
            yield types.CodeAction(command.title, _REWRITE, command=command)
        elif rule.spec and (
            edits := checker.adding_tests(rule, [(Expect.TRY, "")], rule.used_mode)
        ):
            yield _edit_action(job, "Try a string: add a line to fill in", _REWRITE, edits)


def _rules_in(job: Job, within: Span) -> Iterator[tuple[Document, RuleDef]]:
    """The rules that a span touches, each with its document."""
    for document in job.snapshot.documents(within):
        # A pattern may be written far from the call that takes it.
        rules = rules_within(document, within) or filter(None, [rule_at(document, within.start)])
        yield from ((document, rule) for rule in rules)


def _edit_action(
    job: Job, title: str, kind: types.CodeActionKind, edits: Iterable[Replacement]
) -> types.CodeAction:
    """A code action that makes these edits in the job's file."""
    changes = [types.TextEdit(job.snapshot.positions.range(span), text) for span, text in edits]
    edit = types.WorkspaceEdit(changes={job.uri: changes})
    takes = job.client.workspace.workspace_edit if job.client.workspace else None
    if takes and takes.document_changes:  # It then prefers these, and refuses them after an edit.
        document = types.OptionalVersionedTextDocumentIdentifier(job.uri, job.snapshot.version)
        edit.document_changes = [types.TextDocumentEdit(document, changes)]
    return types.CodeAction(title, kind, edit=edit)

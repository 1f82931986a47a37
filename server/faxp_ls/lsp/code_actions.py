"""Mending a test's string or its rule, changing what it expects, and adding tests."""

from collections.abc import Iterable, Iterator
from itertools import islice

from lsprotocol import types

from faxp import limits
from faxp.budget import Budget
from faxp.errors import Span
from faxp_ls.analysis.cases import rules_within
from faxp_ls.analysis.insights import Investigator
from faxp_ls.analysis.new_tests import new_tests
from faxp_ls.analysis.reordering import moved_up
from faxp_ls.analysis.repairs import find_repairs
from faxp_ls.analysis.results import Verdict
from faxp_ls.analysis.verdicts import judge
from faxp_ls.formats.model import Document, Expect, Rule
from faxp_ls.formats.rewriting import with_tests
from faxp_ls.formats.traced import Replacement
from faxp_ls.lsp.diagnostics import as_diagnostic
from faxp_ls.lsp.explain import explain_actions
from faxp_ls.lsp.job import Job
from faxp_ls.render.findings import failure
from faxp_ls.render.fixes import fix_title
from faxp_ls.render.prose import plain, visible
from faxp_ls.render.repairs import repair_title

_FIX, _REWRITE = types.CodeActionKind.QuickFix, types.CodeActionKind.RefactorRewrite
_SOURCE = types.CodeActionKind.Source
OPTIONS = types.CodeActionOptions(code_action_kinds=[_FIX, _REWRITE, _SOURCE])

# For a selection of many lines.
_SECONDS_FOR_ALL = 1.0
_MOST_REPAIRED = 3


def code_actions(job: Job, params: types.CodeActionParams) -> list[types.CodeAction]:
    def is_wanted(kind: str) -> bool:
        only = params.context.only
        return not only or any(f"{kind}.".startswith(f"{each}.") or not each for each in only)

    within = job.snapshot.positions.span(params.range)
    tests = islice(job.snapshot.cases(within), limits.MAX_TESTS_ACTED_ON)
    verdicts = [judge(case) for case in tests]
    actions: list[types.CodeAction] = []
    if is_wanted(_FIX):
        investigator = job.investigator(_SECONDS_FOR_ALL)
        repaired = [verdict for verdict in verdicts if verdict.failed][:_MOST_REPAIRED]
        for verdict in verdicts:
            actions += _quick_fixes(job, verdict, investigator, with_repairs=verdict in repaired)
        actions += _moving_up(job, within)
    if is_wanted(_REWRITE):
        actions += (
            a for v in verdicts if v.outcome == "tried" for a in _expecting(job, v, _REWRITE)
        )
        actions += _adding_tests(job, within)
    # On a test, the hover and the lens already explain; a list is there for those who ask.
    if is_wanted(_SOURCE) and (params.context.only or not verdicts):
        actions += explain_actions(job, params.range, verdicts)
    return actions


def _quick_fixes(
    job: Job, verdict: Verdict, investigator: Investigator, *, with_repairs: bool
) -> list[types.CodeAction]:
    # Flipping the string of a test that passes would only make it fail.
    insight = investigator.insight(verdict) if verdict.outcome in ("failed", "tried") else None
    string, actions = verdict.case.test.string, []
    for fix in insight.explanation.fixes if insight else ():
        written = string.edited(fix.edits, is_bytes=isinstance(fix.text, bytes))
        if insight and written is not None:
            title = fix_title(insight.query.text, fix, to_match=not verdict.matches)
            actions.append(_action(job, title, _FIX, [Replacement(string.span, written)]))
    if verdict.failed:
        repairs = find_repairs(verdict) if with_repairs else []
        mending = [_action(job, plain(repair_title(r)), _FIX, r.edits) for r in repairs]
        # Where the host's string is at fault, changing the test would only hide that.
        actions = [*mending, *actions] if verdict.slip else [*actions, *mending]
        actions += _expecting(job, verdict, _FIX)
        diagnostic = as_diagnostic(job, failure(verdict, insight))
        for action in actions:
            action.diagnostics = [diagnostic]
            action.is_preferred = action is actions[0]
    return actions


def _expecting(
    job: Job, verdict: Verdict, kind: types.CodeActionKind
) -> Iterator[types.CodeAction]:
    test = verdict.case.test
    if verdict.matches is not None and test.keyword:
        expect = Expect.MATCH if verdict.matches else Expect.REJECT
        title = "Expect a match" if verdict.matches else "Expect no match"
        title += f": change {test.expect} to {expect}"
        yield _action(job, title, kind, [Replacement(test.keyword, expect.value)])


def _moving_up(job: Job, within: Span) -> Iterator[types.CodeAction]:
    snapshot, budget = job.snapshot, Budget(_SECONDS_FOR_ALL)
    for _, rule in islice(_rules(job, within), _MOST_REPAIRED):
        if rule.lexing and (move := moved_up(snapshot.lines, snapshot.format.read, rule, budget)):
            yield _action(job, visible(f"Move {rule.name} above {move[0].name}"), _FIX, move[1])


def _adding_tests(job: Job, within: Span) -> Iterator[types.CodeAction]:
    for document, rule in islice(_rules(job, within), 1):
        if tests := new_tests(rule):
            edit = with_tests(document, job.snapshot.lines, rule, tests)
            yield _action(job, visible(f"Add tests for {rule.name}"), _REWRITE, [edit])


def _rules(job: Job, within: Span) -> Iterator[tuple[Document, Rule]]:
    for document in job.snapshot.documents(within):
        yield from ((document, rule) for rule in rules_within(document, within))


def _action(
    job: Job, title: str, kind: types.CodeActionKind, edits: Iterable[Replacement]
) -> types.CodeAction:
    changes = [types.TextEdit(job.snapshot.positions.range(span), text) for span, text in edits]
    edit = types.WorkspaceEdit(changes={job.uri: changes})
    takes = job.client.workspace.workspace_edit if job.client.workspace else None
    if takes and takes.document_changes:  # It then prefers these, and refuses them after an edit.
        document = types.OptionalVersionedTextDocumentIdentifier(job.uri, job.snapshot.version)
        edit.document_changes = [types.TextDocumentEdit(document, changes)]
    return types.CodeAction(title, kind, edit=edit)

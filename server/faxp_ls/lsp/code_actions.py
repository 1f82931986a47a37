"""Quick fixes to a test string."""

from collections.abc import Iterator

from lsprotocol import types

from faxp_ls.analysis.cases import cases
from faxp_ls.analysis.insights import Investigator
from faxp_ls.analysis.results import Insight, Verdict
from faxp_ls.analysis.verdicts import judge
from faxp_ls.formats.model import Expect
from faxp_ls.lsp.diagnostics import as_diagnostic
from faxp_ls.lsp.server import Job
from faxp_ls.render.findings import failure
from faxp_ls.render.fixes import fix_title

OPTIONS = types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix])

# For a selection of many lines.
_SECONDS_FOR_ALL = 1.0


def code_actions(job: Job, params: types.CodeActionParams) -> list[types.CodeAction]:
    if params.context.only and not {"", types.CodeActionKind.QuickFix} & set(params.context.only):
        return []
    investigator = Investigator(job.cancelled, _SECONDS_FOR_ALL)
    actions: list[types.CodeAction] = []
    for case in cases(job.snapshot.document, job.snapshot.positions.span(params.range)):
        verdict = judge(case, job.cancelled)
        # Flipping the string of a test that passes would only make it fail.
        wanted = verdict.failed or case.test.expect is Expect.TRY
        if wanted and (insight := investigator.insight(verdict)):
            actions += _fixes(job, params.text_document.uri, verdict, insight)
    return actions


def _fixes(job: Job, uri: str, verdict: Verdict, insight: Insight) -> Iterator[types.CodeAction]:
    string, text = verdict.case.test.string, insight.query.text
    mended = [as_diagnostic(job, failure(verdict, insight))] if verdict.failed else None
    for index, fix in enumerate(insight.explanation.fixes):
        written = string.edited(fix.edits, is_bytes=isinstance(text, bytes))
        if written is None:
            continue
        edit = types.TextEdit(job.snapshot.positions.range(string.span), written)
        yield types.CodeAction(
            title=fix_title(text, fix, to_match=not verdict.matches),
            kind=types.CodeActionKind.QuickFix,
            diagnostics=mended,
            is_preferred=verdict.failed and index == 0,
            edit=types.WorkspaceEdit(changes={uri: [edit]}),
        )

"""A file's code actions without a server, each with the text that it leaves."""

from pathlib import Path

from lsprotocol import types
from pytest_lsp import client_capabilities

from faxp.errors import Span
from faxp_ls.document.lines import Lines
from faxp_ls.document.workspace import Home
from faxp_ls.formats.registry import format_of
from faxp_ls.lsp.features.code_actions import code_actions
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.preferences import Preferences
from faxp_ls.lsp.snapshot import Snapshot
from support.hosts import rewritten

_CLIENT = client_capabilities("neovim")


def job_for(name, text):
    path = Path("/nowhere") / name
    snapshot = Snapshot(Lines(text), 1, format_of(name), "utf-32", home=Home(path))
    return Job(f"file:///nowhere/{name}", snapshot, {}, _CLIENT, Preferences(), {})


def edited_texts(name, text):
    """The text after each action that is offered on any rule or test, by the action's title."""
    job = job_for(name, text)
    positions, document = job.snapshot.positions, job.snapshot.whole_document()
    spans = [rule.span for rule in document.rules]
    spans += (Span(test.span.start, test.span.start) for test, _ in document.tests)
    results = {}
    for span in spans:
        params = types.CodeActionParams(
            types.TextDocumentIdentifier(job.uri),
            positions.range(span),
            types.CodeActionContext([]),
        )
        for action in code_actions(job, params):
            if action.edit:
                edits = [
                    (positions.span(e.range), e.new_text) for e in action.edit.changes[job.uri]
                ]
                results.setdefault(action.title, rewritten(text, edits))
    return results

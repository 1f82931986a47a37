"""The `refresh` requests that follow a change to an imported file."""

import asyncio

import pytest
from lsprotocol import types

from support.editor import PATIENCE, start

LENSES, HINTS = types.WORKSPACE_CODE_LENS_REFRESH, types.WORKSPACE_INLAY_HINT_REFRESH
TOKENS = types.WORKSPACE_SEMANTIC_TOKENS_REFRESH
IMPORTER = 'import re\nfrom parts import WORD\n\nNAME = re.compile(WORD)\n# match: "b"\n'


def supporting(*methods):
    return types.ClientCapabilities(
        workspace=types.WorkspaceClientCapabilities(
            code_lens=types.CodeLensWorkspaceClientCapabilities(LENSES in methods),
            inlay_hint=types.InlayHintWorkspaceClientCapabilities(HINTS in methods),
            semantic_tokens=types.SemanticTokensWorkspaceClientCapabilities(TOKENS in methods),
        )
    )


def record_refreshes(editor):
    received = asyncio.Queue()
    for method in (LENSES, HINTS, TOKENS):

        def record(_, method=method):
            received.put_nowait(method)

        editor.client.feature(method)(record)
    return received


async def tally(editor):
    lenses = await editor.client.text_document_code_lens_async(
        types.CodeLensParams(editor.document)
    )
    return lenses[0].command.title


@pytest.mark.parametrize(
    ("capabilities", "expected", "after_an_edit"),
    [
        (supporting(LENSES, HINTS, TOKENS), {LENSES, HINTS}, False),
        (supporting(LENSES, HINTS, TOKENS), {LENSES, HINTS}, True),
        (supporting(HINTS), {HINTS}, False),
        (types.ClientCapabilities(), set(), False),
    ],
)
async def test_a_changed_import_refreshes_what_the_client_supports(
    tmp_path, capabilities, expected, after_an_edit
):
    parts = tmp_path / "parts.py"
    parts.write_text('WORD = "a"\n')
    async with start(root=tmp_path, capabilities=capabilities) as editor:
        received = record_refreshes(editor)
        await editor.open(IMPORTER, (tmp_path / "names.py").as_uri(), "python")
        assert "0 of 1" in await tally(editor)
        if after_an_edit:  # The chunk's answers are kept, so that it is not read again.
            editor.replace(0, 1, "i")
            await editor.diagnostics()

        parts.write_text('WORD = "[ab]"\n')
        change = types.FileEvent(parts.as_uri(), types.FileChangeType.Changed)
        editor.client.workspace_did_change_watched_files(
            types.DidChangeWatchedFilesParams([change])
        )
        while await editor.diagnostics():
            pass
        assert {await asyncio.wait_for(received.get(), PATIENCE) for _ in expected} == expected
        assert "1 of 1" in await tally(editor)
        assert received.empty()

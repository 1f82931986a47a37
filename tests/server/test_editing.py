"""After any edits, hovers and cancellations, the server says what a fresh one would."""

import asyncio
from pathlib import Path
from random import Random

import pytest
from lsprotocol import types

from support.editor import PROFILES, start

TEXT = (Path(__file__).parents[2] / "examples/dates.faxp").read_text("utf-8")
TYPED = [*'a0-"/\\( é😀\n\f\u2028', "", "", '\n  match: "😀é"\n', "\nb = /é.😀?/\n"]
ENOUGH_TIME = types.DidChangeConfigurationParams({"timeBudget": 60_000})


async def seen_by(editor, diagnostics):
    return diagnostics, await editor.hints(), await editor.highlights()


@pytest.mark.parametrize("profile", PROFILES)
async def test_against_a_fresh_server(profile, rounds):
    rng = Random(profile)
    async with start(profile) as editor:
        editor.client.workspace_did_change_configuration(ENOUGH_TIME)
        await editor.open(TEXT * 20)
        hovers = []
        for step in range(40 * rounds):
            at = rng.randrange(len(editor.text))
            editor.replace(
                at, min(at + rng.choice([0, 0, 1, 3]), len(editor.text)), rng.choice(TYPED)
            )
            quotes = [at for at, char in enumerate(editor.text) if char == '"']
            params = types.HoverParams(editor.document, editor.position(rng.choice(quotes)))
            asked = editor.client.protocol.send_request(
                "textDocument/hover", params, msg_id=f"h{step}"
            )
            hovers.append(asyncio.wrap_future(asked))
            if rng.random() < 0.5:
                editor.client.cancel_request(types.CancelParams(f"h{step}"))
        editor.replace(0, 0, "#\n")
        edited = await seen_by(editor, await editor.diagnostics())
        answers = await asyncio.gather(*hovers, return_exceptions=True)
        failures = {answer.code for answer in answers if isinstance(answer, Exception)}
        assert failures <= {types.LSPErrorCodes.RequestCancelled}
    async with start(profile) as fresh:
        fresh.client.workspace_did_change_configuration(ENOUGH_TIME)
        assert edited == await seen_by(fresh, await fresh.open(editor.text))
    assert all(edited)

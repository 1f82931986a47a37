"""After any edits, hovers and cancellations, the server says what a fresh one would."""

import asyncio
from random import Random

import pytest
from lsprotocol import types

from support.editor import PROFILES, start

RULE = 'r{n} = /^é😀?\\d{{2}}{n}$/\n  match: "é😀O1{n}"\n  reject: "é{n}"\n'
TEXT = "flags: i\n" + "".join(RULE.format(n=n) + "[s]\n" * (n % 25 == 24) for n in range(60))
TYPED = [
    *'a0-"/\\( é😀\n\r\f\u2028',
    *("", "", "\r\n", '\n  match: "😀é"\n', "\nb = /é.😀?/\n", "\nmode: match\n", "\nflags: q\n"),
]
ENOUGH_TIME = types.DidChangeConfigurationParams({"timeBudget": 60_000})
UNWANTED = {types.LSPErrorCodes.RequestCancelled}


def edit(editor, rng):
    def outside_a_line_end(at):
        return at - (at > 0 and editor.text[at - 1 : at + 1] == "\r\n")

    at = rng.randrange(len(editor.text))
    end = min(at + rng.choice([0, 0, 1, 3, 40]), len(editor.text))
    editor.replace(outside_a_line_end(at), outside_a_line_end(end), rng.choice(TYPED))


def in_strings(editor):
    quotes = (at for at, char in enumerate(editor.text) if char == '"')
    return [types.HoverParams(editor.document, editor.position(at)) for at in quotes]


async def lenses(editor):
    return await editor.client.text_document_code_lens_async(types.CodeLensParams(editor.document))


async def until_settled(ask):
    """What is hurried at first is done patiently the next time."""
    before, found = None, await ask()
    while found != before:
        before, found = found, await ask()
    return found


async def seen_by(editor, diagnostics):
    hovers = [await editor.client.text_document_hover_async(at) for at in in_strings(editor)[::9]]
    marks = await editor.hints(), await editor.highlights(), await lenses(editor)
    return diagnostics, hovers, *marks, await until_settled(editor.tokens)


@pytest.mark.parametrize("profile", PROFILES)
async def test_against_a_fresh_server(profile, rounds):
    rng = Random(profile)
    async with start(profile) as editor:
        editor.client.workspace_did_change_configuration(ENOUGH_TIME)
        await editor.open(TEXT)
        hovers = []
        for step in range(60 * rounds):
            edit(editor, rng)
            if step % 6 == 0:  # So that there are results to keep, and to move.
                await editor.diagnostics()
                await lenses(editor)
                await editor.tokens()
            params, name = rng.choice(in_strings(editor)), f"h{step}"
            asked = editor.client.protocol.send_request("textDocument/hover", params, msg_id=name)
            hovers.append(asyncio.wrap_future(asked))
            if rng.random() < 0.5:
                editor.client.cancel_request(types.CancelParams(name))
        editor.replace(0, 0, "#\n")
        edited = await seen_by(editor, await editor.diagnostics())
        answers = await asyncio.gather(*hovers, return_exceptions=True)
        assert {answer.code for answer in answers if isinstance(answer, Exception)} <= UNWANTED
    async with start(profile) as fresh:
        fresh.client.workspace_did_change_configuration(ENOUGH_TIME)
        assert edited == await seen_by(fresh, await fresh.open(editor.text))
    assert all(edited)

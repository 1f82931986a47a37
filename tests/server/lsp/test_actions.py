"""Pointing into the pattern, the other actions, lenses and `faxp.explain`, through the server."""

import asyncio

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from support.editor import start

RULES = """phone = /^\\d{3}-(?P<line>\\d{4})$/
  match: "555 0100"
  match: "555-0100"
  try: "5"
"""


@pytest.fixture(scope="module")
async def editor():
    async with start() as started:
        yield started


async def lit(editor, marked):
    params = types.DocumentHighlightParams(editor.document, editor.position(editor.find(marked)))
    found = await editor.client.text_document_document_highlight_async(params)
    return [editor.under(each.range) for each in found]


async def titled(editor, marked, title):
    actions = await editor.actions(editor.range(*[editor.find(marked)] * 2))
    return next(action for action in actions if action.title.startswith(title))


async def run(editor, **arguments):
    params = types.ExecuteCommandParams("faxp.explain", [{"uri": editor.document.uri, **arguments}])
    return await editor.client.workspace_execute_command_async(params)


async def test_the_string_and_the_pattern_point_at_each_other(editor):
    [failure] = await editor.open(RULES)
    [link] = failure.related_information
    assert editor.under(link.location.range) == "-"
    assert await lit(editor, "555$0 0") == [" ", "-"]
    assert await lit(editor, "\\d{$04}") == ["\\d", "0100"]
    hover = (await editor.hover("555$0 0")).contents.value
    assert "The pattern wants `-` where the string has a space." in hover
    hover = (await editor.hover("555$0-0")).contents.value
    assert r"Its shape is `\d{3}-\d{4}`" in hover
    assert "`line` = `0100`" in hover


@pytest.mark.parametrize(
    ("marked", "title", "result"),
    [
        ("555$0 0", "Widen `-` to `[- ]`", "{3}[- ](?P"),
        ("555$0 0", "Expect no match", 'reject: "555 0100"'),
        ('"5$0"', "Expect no match", 'reject: "5"'),
        ("pho$0ne", "Add tests", '  try: "5"\n  match:  "123-1234"\n'),
    ],
)
async def test_actions(editor, marked, title, result):
    await editor.open(RULES)
    editor.apply(await titled(editor, marked, title))
    assert result in editor.text


async def test_lenses(editor):
    await editor.open(RULES)
    lenses = await editor.client.text_document_code_lens_async(
        types.CodeLensParams(editor.document)
    )
    assert [lens.command.title for lens in lenses] == ["✗ 1 of 2 pass", "Explain"]
    found = await run(editor, range=lenses[1].command.arguments[0]["range"])
    assert (found["matches"], found["axps"]) == (False, [[3]])


async def test_text_in_a_log_against_a_rule_of_another_file(editor):
    await editor.open(RULES)
    await editor.open('😀 call "555-01O0" now', "file:///calls.log", "log")
    selection = editor.range(editor.find("$0555"), editor.find("O0$0"))
    [action] = await editor.actions(selection)
    assert action.title == "Explain the selection against phone"
    for found in (
        await run(editor, range=selection, rule="phone"),
        await run(editor, range=selection),
    ):
        assert found["fixes"][0]["text"] == "555-0100"
        assert "Does not match" in found["markdown"]
    with pytest.raises(JsonRpcException, match="they have phone"):
        await run(editor, range=selection, rule="fone")


async def test_paging_and_switching_the_wildcard(editor):
    await editor.open('r = /ab/\ntry: "xxxxxxxx"')
    string = editor.range(editor.find('$0"x'))
    whole, page = (
        await run(editor, range=string),
        await run(editor, range=string, offset=2, limit=3),
    )
    assert page["cxps"] == whole["cxps"][2:5]
    assert "Ways to change it 3–5 of 7" in page["markdown"]
    assert (await run(editor, range=string, wildcard="1..inf"))["cxp_count"] == "8"

    answers, shown = ["More", "Wildcard 1..inf", None], asyncio.Queue()

    @editor.client.feature(types.WINDOW_SHOW_MESSAGE_REQUEST)
    def press(params):
        shown.put_nowait(params.message)
        wanted = answers.pop(0)
        return next((action for action in params.actions if action.title == wanted), None)

    await run(editor, range=string, show=True)
    for words in ("1–5 of 7", "6–7 of 7", "1–5 of 8"):
        assert f"Ways to change it {words}" in await asyncio.wait_for(shown.get(), 60)

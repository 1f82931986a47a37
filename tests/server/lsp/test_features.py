"""Each feature of the protocol, through the real server."""

import asyncio

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from support import generate
from support.editor import start

RULES = """# Signatures
[paper]
mode: fullmatch
alphabet: [a-z]
  try: "bc"
sig = /abcd+|ab[c-z]e+|bc+da|bc+/
  reject: "accc"
  reject: "bcc"
twice = /(a+)\\1/
  match: "aa"
"""


@pytest.fixture(scope="module")
async def editor():
    async with start("neovim") as started:
        yield started


async def test_a_broken_line_leaves_the_rest_working(editor):
    found = await editor.open('a = /x(/\n match: "\\d"\nmach: "x"\nb = /y/\n match: "Y"\n')
    assert [(each.code, editor.under(each.range)) for each in found] == [
        ("syntax", "("),
        ("syntax", "\\d"),
        ("syntax", "mach"),
        ("test-failed", "Y"),
    ]
    assert "replace `Y` with `y`" in (await editor.hover('"$0Y')).contents.value


async def test_what_is_not_modelled_is_undecided(editor):
    warning = (await editor.open(RULES))[-1]
    assert (warning.code, editor.under(warning.range)) == ("unsupported", "\\1")
    hover = (await editor.hover('"a$0a"')).contents.value
    assert "Undecided" in hover
    assert "backreference" in hover
    assert await editor.actions(editor.range(editor.find('"a$0a"'))) == []


async def test_weights_as_highlights_and_as_tokens(editor):
    await editor.open(RULES)
    line = editor.range(editor.find('$0"accc'), editor.find('accc"$0'))
    assert await editor.highlights(line) == [("a", 1, False), ("c", 0.5, False), ("c", 0.5, False)]
    tokens = await editor.tokens()
    assert tokens[:3] == [
        ("# Signatures", "comment", set()),
        ("[paper]", "namespace", set()),
        ("mode", "property", set()),
    ]
    first = tokens.index(("reject", "keyword", set())) + 1
    assert [(text, modifiers) for text, _, modifiers in tokens[first : first + 6]] == [
        ('"', set()),
        ("a", {"weight4"}),
        ("c", {"weight2"}),
        ("c", set()),
        ("c", {"weight2"}),
        ('"', set()),
    ]
    assert ("bcc", "macro", {"weight4", "matching"}) in tokens


async def test_the_smallest_reason_lights_up(editor):
    await editor.open(RULES)
    params = types.DocumentHighlightParams(editor.document, editor.position(editor.find("ac$0cc")))
    found = await editor.client.text_document_document_highlight_async(params)
    assert [editor.under(each.range) for each in found] == ["ac", "c", "abcd+|ab[c-z]e+|bc+da|bc+"]


async def test_inlay_hints(editor):
    await editor.open(RULES)
    hints = await editor.hints()
    assert [hint.label for hint in hints] == [
        "✓ matches sig",
        "✓ does not match",
        "✗ matches (test fails)",
        "? undecided",
    ]
    assert editor.offset(hints[1].position) == editor.find('accc"$0')


async def test_only_a_failing_test_or_a_try_gets_fixes(editor):
    await editor.open('r = /^a$/\n match: "a"\n reject: "b"\n reject: \'a\'\n try: "A"\n')
    actions = [a for a in await editor.actions(editor.range()) if a.title.startswith("Make it")]
    assert {action.edit.changes[editor.document.uri][0].range.start.line for action in actions} == {
        3,
        4,
    }
    assert actions[0].title == "Make it stop matching: replace `a` with `A`"
    editor.apply(actions[0])
    assert "reject: 'A'" in editor.text


async def test_symbols(editor):
    await editor.open("top = /x/\n" + RULES)
    params = types.DocumentSymbolParams(editor.document)
    top, section = await editor.client.text_document_document_symbol_async(params)
    assert (top.name, section.name) == ("top", "paper")
    assert [editor.under(rule.selection_range) for rule in section.children] == ["sig", "twice"]
    assert editor.under(section.range).endswith('match: "aa"')


@pytest.mark.parametrize(
    ("typed", "label", "completed"),
    [
        ("  rej$0", "reject", "  reject: "),
        ('ma$0tch: "x"', "try", 'try: "x"'),
        ("mode:$0", "fullmatch", "mode: fullmatch"),
        ("wildcard: 1$0", "1..inf", "wildcard: 1..inf"),
        ("flags: i$0", "im", "flags: im"),
    ],
)
async def test_completion(editor, typed, label, completed):
    await editor.open(typed.replace("$0", ""))
    params = types.CompletionParams(editor.document, editor.position(editor.find(typed)))
    items = await editor.client.text_document_completion_async(params)
    [edit] = [item.text_edit for item in items if item.label == label]
    editor.replace(editor.offset(edit.range.start), editor.offset(edit.range.end), edit.new_text)
    assert editor.text == completed


async def test_no_hover_outside_a_string_or_in_another_kind_of_file(editor):
    await editor.open(RULES)
    assert await editor.hover("si$0g =") is None
    editor.open_quietly(RULES, "file:///notes.txt", "plaintext")
    assert await editor.hover("ac$0cc") is None
    assert await editor.highlights() == []


async def test_closing_clears_the_diagnostics(editor):
    assert await editor.open(RULES)
    editor.client.text_document_did_close(types.DidCloseTextDocumentParams(editor.document))
    while (published := await editor.published()).version is not None:
        pass  # The warnings of the open file may come first.
    assert (published.uri, list(published.diagnostics)) == (editor.document.uri, [])


async def test_a_bad_request_gets_an_error_and_the_server_goes_on(editor):
    await editor.open(RULES)
    with pytest.raises(JsonRpcException, match="textDocument"):
        await editor.client.protocol.send_request_async("faxp/highlights", {"uri": 1})
    assert await editor.hover("ac$0cc")


async def test_the_cause_of_a_hard_string_does_not_wait_for_its_weights(editor):
    pattern, text = generate.hopeless()
    await editor.open(f'r = /{pattern}/\n try: "{text}"\n')
    hover = (await editor.hover('try: "$0')).contents.value
    assert "is not one of the 20 choices" in hover
    assert "cut short" not in hover


async def test_a_hard_string_is_marked_and_holds_up_no_other():
    pattern, text = generate.hopeless()
    async with start(settings={"weights": "string"}) as editor:
        await editor.open(f'r = /{pattern}/\n try: "{text}"\n' + RULES)
        slow, quick = await asyncio.gather(editor.hover('try: "$0'), editor.hover("ac$0cc"))
    assert "Does not match" in slow.contents.value
    assert "cut short" in slow.contents.value
    assert "cut short" not in quick.contents.value


@pytest.mark.parametrize(
    ("only", "kinds"),
    [("quickfix", {"quickfix"}), ("refactor", {"refactor.rewrite"}), ("quick", set())],
)
async def test_actions_of_one_kind(editor, only, kinds):
    [failure] = await editor.open('r = /item/\n  match: "offer"')
    whole = types.Range(types.Position(0, 0), failure.range.end)
    params = types.CodeActionParams(
        editor.document, whole, types.CodeActionContext([], only=[only])
    )
    actions = await editor.client.text_document_code_action_async(params)
    assert {each.kind for each in actions} == kinds

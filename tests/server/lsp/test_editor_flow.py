"""The main job, through the real server, as each editor would ask for it."""

import pytest

from support.editor import PROFILES, start

DATES = """mode: fullmatch
date = /\\d{4}-\\d{2}-\\d{2}/
  match: "2024-O1-05"
"""


@pytest.fixture(params=PROFILES, scope="module")
async def editor(request):
    async with start(request.param) as started:
        assert started.encoding == PROFILES[request.param]
        yield started


async def assert_blames_and_mends(editor, diagnostics, culprit, cursor, mended):
    [diagnostic] = diagnostics
    assert (diagnostic.code, editor.under(diagnostic.range)) == ("test-failed", culprit)

    hover = await editor.hover(cursor)
    assert "Does not match" in hover.contents.value
    assert "String" in hover.contents.value
    assert editor.under(hover.range) == culprit
    assert await editor.highlights(diagnostic.range) == [(culprit, 1.0, False)]

    action = (await editor.actions(diagnostic.range))[0]
    assert (action.is_preferred, list(action.diagnostics)) == (True, [diagnostic])
    editor.apply(action)
    assert mended in editor.text
    assert await editor.diagnostics() == []


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
async def test_hover_highlight_fix_and_clear(editor, line_end):
    diagnostics = await editor.open(DATES.replace("\n", line_end))
    await assert_blames_and_mends(editor, diagnostics, "O", "-$0O1", '"2024-01-05"')


async def test_after_edits_around_emoji_and_a_form_feed(editor):
    text = '# 😀\f page \u2028 two \x85\r\nmood = /^😀é\\f+\\d$/\r\n  match: "😀é\f7"\r\n'
    assert await editor.open(text) == []
    editor.replace(editor.find("page$0"), editor.find("page$0"), " 🎉\r\n# three")
    editor.replace(editor.find("\f$07"), editor.find("\f7$0"), "\f\f")
    editor.replace(editor.find('\f$0"'), editor.find('\f$0"'), "l")
    diagnostics = await editor.diagnostics()
    await assert_blames_and_mends(editor, diagnostics, "l", "\f$0l", '"😀é\f\f\f1"')


async def test_one_character_may_be_many_in_the_file(editor):
    diagnostics = await editor.open('r = /^😀\\tx y$/\n match: "\\u{1f600}\\t\\x78\\u00a0y"')
    assert "U+00A0 NO-BREAK SPACE" in diagnostics[0].message
    mended = '"\\u{1f600}\\t\\x78 y"'
    await assert_blames_and_mends(editor, diagnostics, "\\u00a0", "\\u0$00a0", mended)


async def test_a_byte_rule_counts_bytes(editor):
    diagnostics = await editor.open('r = /^é.{4}\\xff-0/b\n match: "é😀\\xff-O"')
    assert diagnostics[0].message == "r fails at “O”."
    await assert_blames_and_mends(editor, diagnostics, "O", "ff-$0O", '"é😀\\xff-0"')

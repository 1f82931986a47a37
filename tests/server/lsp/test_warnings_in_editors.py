"""Warnings through the real server."""

from support.editor import start

CODE = 'import re\nWORDS = re.compile(r"^(\\w+\\s?)+$")\nBLANKS = re.compile(r"\\s+$")\n'


async def warned(editor):
    while not (found := await editor.diagnostics()):
        pass
    return found


async def test_a_warning_comes_after_the_tests_and_its_fix_ends_it():
    async with start() as editor:
        assert await editor.open(CODE, "file:///tests/a.py", "python") == []
        [found] = await warned(editor)
        assert (found.code, editor.under(found.range)) == ("backtracking", r"(\w+\s?)+")
        assert [editor.under(each.location.range) for each in found.related_information] == [r"\w+"]
        assert "Exponential" in (await editor.hover(r"(\$0w+")).contents.value
        assert "degree 2" in (await editor.hover(r'"\$0s+')).contents.value

        # It does not flicker while the user types elsewhere.
        editor.replace(len(CODE), len(CODE), "x = 1\n")
        assert [each.code for each in await editor.diagnostics()] == ["backtracking"]

        [fix] = [each for each in await editor.actions(found.range) if each.diagnostics]
        editor.apply(fix)
        assert r'r"^(\w\s?)+$"' in editor.text
        assert await editor.diagnostics() == []


async def test_a_setting_turns_one_code_off():
    async with start(settings={"warnings": {"backtracking": False}}) as editor:
        await editor.open("a = /(a+)+$/\nb = /^[A-z]$/\n")
        assert [each.code for each in await warned(editor)] == ["pitfall"]


async def test_the_hovers_tell_of_a_slow_test_and_of_what_is_undecided():
    async with start() as editor:
        await editor.open(f'a = /^(a+)+$/\n  reject: "{"a" * 40}!"\nb = /^(?:(\\w+)=\\1)+$/\n')
        assert "as it backtracks" in (await editor.hover('"a$0aa')).contents.value
        assert "is not decided" in (await editor.hover("^(?:(\\$0w")).contents.value


async def test_adding_a_flag_takes_up_the_flags_that_stood_for_a_count():
    code = 'import re\nre.sub("cat", "dog", s, re.I)\n# match: "CAT"\n'
    async with start() as editor:
        failed = (await editor.open(code, "file:///tests/a.py", "python"))[-1]
        [add] = [each for each in await editor.actions(failed.range) if "flag" in each.title]
        editor.apply(add)
        assert 're.sub("cat", "dog", s, flags=re.I)' in editor.text

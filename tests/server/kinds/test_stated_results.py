"""Tests that state results, and what a hover says of groups, later matches and calls."""

import json

import pytest
from lsprotocol import types

from faxp_ls.checking.repairs import repairs_for
from faxp_ls.checking.review import review
from faxp_ls.cli.main import main
from faxp_ls.document.lines import Lines
from faxp_ls.formats.faxp.reader import read_faxp
from faxp_ls.formats.registry import format_of
from faxp_ls.render.markdown import markdown
from support.editor import start
from support.hovers import hover, report


def file(pattern, *tests):
    return "\n  match: ".join([f"r = /{pattern}/", *tests]) + "\n"


def checked(text, read=read_faxp):
    return review(read(Lines(text)))


@pytest.mark.parametrize(
    ("pattern", "test", "why", "repaired"),
    [
        (
            "<b>(.*)</b>",
            '"<b>one</b> and <b>two</b>" -> 1 = "one"',
            "runs on to a later `</b>`",
            "<b>(.*?)</b>",
        ),
        (r"(\d)", '"12" -> 1 = "12"', "has no repeat", r"(\d+)"),
        (
            r"\[(.+)\]\((.+)\)",
            '"[a](x) [b](y)" -> 1 = "a", 2 = "x"',
            "is greedy",
            r"\[(.+?)\]\((.+?)\)",
        ),
        ("^(12|123)", '"12345" -> 1 = "123"', "`12` comes before `123`", "^(123|12)"),
        (
            r"/v/(?P<id>\w+)",
            '"/v/ab_1-CD" -> id = "ab_1-CD"',
            "does not take `-`",
            r"/v/(?P<id>[\w-]+)",
        ),
        ("(ab)+", '"ababab" -> 1 = "ababab"', "only its last turn", "((?:ab)+)"),
        (r"N(N*|\(\d+\))?", '"N(100)" -> 0 = "N(100)"', "even with no text", r"N(\(\d+\)|N*)?"),
        (
            "(?m)end$",
            r'"end\r\nend" -> all = ["end", "end"]',
            r"a `\r` comes first",
            r"(?m)end(?=\r?$)",
        ),
        ("a(.*?)", '"abc" -> 1 = "bc"', "is lazy: it stops at once", "a(.*)"),
        (r"\d+", '"12 of 345" -> 0 = "345"', "starts first", r"\d+$"),
        (r"(a|b)(\d)", '"a1" -> 1 = "1"', "takes a number", r"(?:a|b)(\d)"),
        (r"(\d+)\.\d+", '"1.5" -> 1 = "1.5"', "stands outside", r"(\d+\.\d+)"),
        (r"(\d+)$", '"1 2" -> 1 = "1"', "`$` leaves no place for `␣2`", r"(\d+)(?: \d+)?$"),
        ("é(.*);", '"é😀;b;" -> 1 = "😀"', "greedy", "é(.*?);"),
    ],
)
def test_the_decision_and_its_repair(pattern, test, why, repaired):
    text = file(pattern, test)
    assert why in hover(text).split("\n")[1]
    assert repairs_for(checked(text).verdicts[0])[0].pattern == repaired


@pytest.mark.parametrize(
    ("results", "ok"),
    [
        ('0 = "1.22", minor = "22", 3 = none  # why', True),
        ('all = ["1.22", "3.4"]', True),
        ('all = ["1.22"]', False),
        ('3 = ""', False),
        ("4 = none", False),
        ('other = "1"', False),
    ],
)
def test_results(results, ok):
    found = checked(file(r"(\d+)\.(?P<minor>\d+)(-\w+)?", f'"v1.22 and v3.4" -> {results}'))
    assert [(each.matches, each.ok) for each in found.verdicts] == [(True, ok)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (file("a", '"a" -> a'), "a result is written"),
        (file("a", '"a" -> 0 = "a" 1 = "b"'), "comma"),
        (file("a", '"a" -> 0 = "a", 0 = "a"'), "twice"),
        (file("a", '"a" -> all = ["a"'), "closing ]"),
        ('r = /a/\nreject: "b" -> 0 = "a"', "only a match: test"),
        ('match: "a" -> 0 = "a"\nr = /a/', "one regex"),
    ],
)
def test_malformed_results(text, words):
    [error] = checked(text).diagnostics
    assert words in error.message


def test_a_repair_keeps_the_results_of_the_other_tests():
    text = file("(.*);", '"a;b;" -> 1 = "a"', '"x;y;" -> 1 = "x;y"')
    assert repairs_for(checked(text).verdicts[0]) == []
    text = file("(a+)-", '"aab-"', '"aba-" -> 1 = "a"')
    assert all("[ab]" not in each.pattern for each in repairs_for(checked(text).verdicts[0]))


def test_long_values_are_cut_only_where_they_agree():
    same = "x" * 200
    assert (
        "x-y" in hover(file(r"(\w+)", f'"{same}-y{same}" -> 1 = "{same}-y{same}"')).split("\n")[2]
    )


def test_a_match_shows_its_groups_and_the_later_matches():
    text = file(r"(\d)(<)", '"1< 2<"')
    assert "2 matches: `1<`, `2<`" in hover(text)
    drawn = markdown(report(text), shaded=True)
    assert (drawn.count("#e69f00"), drawn.count("#56b4e9")) == (3, 3)


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("a.py", 're.findall(r"(a)b", "ab ab")', "['a', 'a']`\nNote   `findall` gives the groups"),
        (
            "a.py",
            're.findall("a*", "ab")',
            "['a', '', '']`\nNote   The pattern also matches the empty",
        ),
        ("a.py", 're.compile("(,)").split("a,b")', "['a', ',', 'b']"),
        ("a.py", r're.sub("(a)", r"<\1>", "aba")', "'<a>b<a>'"),
        ("a.py", r're.compile("(a)").sub(r"<\1>", "aba")', "'<a>b<a>'"),
        ("a.py", 're.sub("a", "", "aba", 1)', "All    2 matches"),
        ("a.js", '"aba".replace(/a/, "[$&]")', "'[a]ba'`\nNote   Without the flag `g`"),
        ("a.js", '"aba".matchAll(/a/)', "TypeError"),
        ("a.js", 'const r = /a/g; r.test("a")', "✓ Matches"),
        ("a.js", 'const r = /a/g; r.test("a"); r.test("a")', "lastIndex"),
        ("a.js", 'const r = /a/g; r.test("a"); r.test("b")', "✗ Does not match"),
        ("a.js", 'const r = /a/y; function f() { r.test("ba") }', "lastIndex"),
        ("a.js", 'function f() { /a/g.test("a") }', "✓ Matches"),
        ("a.py", 're.match("(a+)", x)\n# match: "aa" -> 1 = "a"', "group 1 differs"),
    ],
)
def test_in_code(name, code, words):
    assert words in hover("import re\n" * name.endswith("py") + code, format_of(name).read)


def test_an_arrow_in_prose_is_no_test():
    found = checked('import re\nre.match("a", x)\n# match: "b" -> good', format_of("a.py").read)
    assert (found.verdicts, found.diagnostics) == ([], ())


def test_json(tmp_path, capsys):
    (tmp_path / "a.faxp").write_text(file("(a+)", '"aa" -> 1 = "a"'))
    assert main(["check", "--json", str(tmp_path)]) == 1
    [test] = json.loads(capsys.readouterr().out)["files"][0]["rules"][0]["tests"]
    assert (test["matches"], test["ok"], test["repairs"][0]["pattern"]) == (True, False, "(a+?)")
    assert (test["causes"][0]["pattern"], test["causes"][0]["text"]) == ([1, 3], [1, 2])


async def test_writing_down_accepting_and_repairing():
    async def act(title):
        at = editor.position(editor.text.index("ab;"))
        actions = await editor.actions(types.Range(at, at))
        editor.apply(next(each for each in actions if title in each.title))

    async with start() as editor:
        await editor.open('r = /(?P<n>.*?);(x)?/\n  try: "ab;c;"')
        await act("Write down")
        assert editor.text.endswith(
            'match: "ab;c;" -> 0 = "ab;", n = "ab", 2 = none, all = ["ab;", "c;"]'
        )
        editor.replace(editor.text.index("?)"), editor.text.index("?)") + 1, "")
        [failure] = await editor.diagnostics()
        assert editor.under(failure.range) == "c;"
        assert editor.under(failure.related_information[0].location.range) == ".*"
        await act("Accept the new")
        assert editor.text.endswith('0 = "ab;c;", n = "ab;c", 2 = none, all = ["ab;c;"]')
        assert await editor.diagnostics() == []


def test_a_result_that_cannot_be_had_gets_the_cause_of_a_rejection():
    assert r"`\d` does not take `a`" in hover(file(r"(\d+)-(\d+)", '"10-20 ab" -> 1 = "ab"'))

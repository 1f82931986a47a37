"""The hover on a pattern, and trying strings on one."""

import json
import re
from itertools import count
from random import Random

import pytest
from lsprotocol import types

from faxp.budget import Budget
from faxp_ls.analysis.caches import CACHES
from faxp_ls.document.lines import Lines
from faxp_ls.formats.faxp.reader import read_faxp
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.wording.description import PatternLabel
from faxp_ls.render.terminal import text_lines
from support import generate
from support.editor import CONVERTER, start

CODE = 'import re\nORDER = re.compile(r"^order-(?P<n>\\d{4})[a-z.]*?$")\nORDER.fullmatch(x)\n'


@pytest.fixture(scope="module")
async def editor():
    async with start() as started:
        yield started


async def trial(editor, marked, text, length=0, **more):
    at = editor.find(marked)
    params = {"textDocument": {"uri": editor.document.uri}, "range": editor.range(at, at + length)}
    return await editor.ask("faxp/try", **params, text=text, **more)


def apply(editor, edits):
    edits = CONVERTER.structure(edits, list[types.TextEdit])
    editor.apply(types.CodeAction("", edit=types.WorkspaceEdit({editor.document.uri: edits})))


@pytest.mark.parametrize(
    ("name", "text", "marked", "words"),
    [
        ("a.py", CODE, "or$0der-", "`order-`: the text `order-`"),
        ("a.py", CODE, "{$04}", r"`\d{4}`: 4 digits"),
        ("a.py", CODE, "$0(?P", "4 digits; kept as group `n`"),
        ("a.py", CODE, "a-$0z", "any number of small letters or `.`, as few as will do"),
        ("a.py", CODE, "$0^", "**Matches** `order-2024foo`"),
        ("a.py", 'import re\nD = "[^,]"\nre.compile(f"{D}+x")', "[$0^", "other than `,`"),
        ("a.py", CODE, "$0^", "matched against a whole string"),
        ("a.py", 'import re\nA = re.compile("a+b")', "$0a+", "no call that uses it was found"),
        ("a.rb", "s = StringScanner.new(t)\ns.scan(/a+b/)", "$0a+", "matched at a string's start"),
        ("a.rb", "s.scan(/a+b/)", "$0a+", "found anywhere in a string"),
        ("a.js", "x = /😀(?<!a)$/m", "$0$/", "the end of a line"),
        ("a.faxp", "r = /(a+)b\\1/", "\\$01", "the same text again as group 1"),
        ("a.l", "%%\n[0-9]+ ;\n", "[$00", "one or more digits"),
        ("a.rules", 'alert tcp any any -> any any (pcre:"/a\\s+/i"; sid:1;)', "\\$0s", "space"),
    ],
)
async def test_the_piece_under_the_cursor(editor, name, text, marked, words):
    await editor.open(text, f"file:///{name}", "")
    assert words in (await editor.hover(marked)).contents.value


async def test_the_hover_can_be_turned_off():
    async with start(settings={"patternHover": False}) as editor:
        await editor.open(CODE, "file:///a.py", "python")
        assert await editor.hover("or$0der-") is None


def test_examples_that_are_cut_short_are_marked_and_sought_again_with_more_time():
    [rule] = read_faxp(Lines(r"r = /^(cut|short)-\d{2,4}$/")).rules
    for steps in (1.3**power for power in count()):
        report = REGEX.describe(rule, None, Budget(steps * 10e-6))
        if "cut short" not in "".join(text_lines(report)):
            break
    assert steps > 1
    CACHES.answers.clear()
    whole = REGEX.describe(rule, None, Budget(1))
    for label in (PatternLabel.MATCHES, PatternLabel.REJECTS):
        assert report.row(label) == whole.row(label) != []


def test_what_describe_shows_is_what_re_finds(faxp, rounds):
    rng, shown = Random(0), 0
    for _ in range(100 * rounds):
        pattern = generate.pattern(rng, ["ab", "-", "[a-c]", r"\d", ".", r"\s"])
        mode = rng.choice(generate.MODES)
        found = json.loads(faxp("describe", "--json", "--mode", mode, "--", pattern)[1])
        find = getattr(re.compile(pattern), mode)
        assert all(map(find, found["matching"])), pattern
        assert not any(map(find, found["rejected"])), pattern
        assert len(found["groups"]) == re.compile(pattern).groups
        shown += bool(found["matching"] and found["rejected"])
    assert shown > 40 * rounds


async def test_try_repair_and_keep(editor):
    await editor.open(CODE, "file:///a.py", "python")
    found = await trial(editor, "or$0der-", "order-12345\norder-1234")
    assert (found["mode"], [line["matches"] for line in found["lines"]]) == (
        "fullmatch",
        [False, True],
    )
    apply(editor, found["lines"][0]["repairs"][0]["edits"])
    [line] = (await trial(editor, "or$0der-", "order-12345"))["lines"]
    apply(editor, line["keep"]["match"])
    assert '{4,5})[a-z.]*?$")\n# mode: fullmatch\n# match:  "order-12345"\n' in editor.text
    assert await editor.diagnostics() == []


async def test_any_selection_is_a_pattern(editor):
    await editor.open("see ^a.b$ here", "file:///notes.txt", "plaintext")
    found = await trial(editor, "$0^", "a\nb", 5, flavor="pcre", flags="s", whole=True)
    assert [line["matches"] for line in found["lines"]] == [True]
    assert (
        "never closed"
        in (await trial(editor, "$0^", "", 5, flavor="pcre", fileText="see (abcd"))["flaw"]
    )


async def test_other_editors_get_a_line_to_fill_in(editor):
    await editor.open("r = /a/\n")
    actions = await editor.actions(editor.range(5, 5))
    editor.apply(next(action for action in actions if action.title.startswith("Try a string")))
    assert editor.text == 'r = /a/\n  try:    ""\n'


def test_lines_are_grouped_by_cause(faxp, tmp_path):
    rng, pattern = Random(0), r"^(GET|POST) /\w+ \d{3}$"
    forms = ["GET /{} 200"] * 5 + ["PUT /{} 200", "DELETE /{} 200", "{} /a 200"] + ["GET /{} 2000"]
    lines = [rng.choice(forms).format(generate.text(rng, "abcdef", 6) + "x") for _ in range(600)]
    (tmp_path / "log").write_bytes("\r\n".join(lines).encode("utf-16"))
    found = json.loads(faxp("explain", "--json", "--lines", tmp_path / "log", pattern)[1])
    failing = [at for at, line in enumerate(lines, 1) if not re.search(pattern, line)]
    long = [at for at in failing if lines[at - 1].endswith("2000")]
    assert [group["lines"] for group in found["groups"]] == [sorted({*failing} - {*long}), long]
    assert "takes 3 digits" in faxp("explain", "--lines", tmp_path / "log", pattern)[1]
    assert faxp("explain", "--lines", tmp_path / "none", pattern)[0] == faxp("explain", "a")[0] == 2


@pytest.mark.parametrize(
    ("name", "code"),
    [
        (
            "A.java",
            r'class A { Pattern p = Pattern.compile("^[\ud83c\udffc-\ud83c" + "\udfff]$"); }',
        ),
        ("a.js", r'p = new RegExp("^[\ud83c\udffc-\ud83c" + "\udfff]$", "u")'),
    ],
)
async def test_a_surrogate_pair_in_two_literals_is_one_character(editor, name, code):
    await editor.open(code, f"file:///{name}", "")
    assert "`U+1F3FC` to `U+1F3FF`" in (await editor.hover("$0[")).contents.value

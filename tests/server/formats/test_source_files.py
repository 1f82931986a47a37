"""Regexes in Python and JavaScript files."""

import ast
import json
import re
import shutil
import subprocess
from random import Random

import pytest
from lsprotocol import types

import faxp
from faxp_ls.checking.review import review
from faxp_ls.cli.main import main
from faxp_ls.document.lines import Lines
from faxp_ls.formats.registry import format_of
from faxp_ls.formats.source.javascript.strings import JAVASCRIPT_STRINGS
from faxp_ls.formats.source.python.strings import PYTHON_STRINGS
from support import generate
from support.editor import start
from support.hovers import hover


def read(name, text):
    return format_of(name).read(Lines(text))


def specs(name, text):
    rules = read(name, text).sections[0].rules
    return [(rule.spec.pattern, rule.spec.flags, rule.spec.mode) for rule in rules]


def verdicts(name, text):
    checked = review(read(name, text))
    return [verdict.matches for verdict in checked.verdicts], [
        p.message for p in checked.diagnostics
    ]


@pytest.mark.parametrize(
    "code",
    [
        r'import re; X = re.compile(r"\d" "\\w" """\n""", re.I | re.MULTILINE)',
        r'import re as rx; X = rx.compile(flags=rx.RegexFlag.S + 2, pattern=rb"\xff" b"\xff")',
        r'from re import compile as c, X as V; X = c("a\N{BULLET}\u00e9\101\
b", V)',
        'from re import *; X = compile(u"a", I)',
        'import os, re; A: str = "a"; B = A + "b"; X = re.compile("(" + B * 2 + ")")',
        r'import re; D = r"\d"; N = 3; X = re.compile(rf"{D}{{{N}}}é{D}")',
        'import re; D = "d"; X = re.compile("%s%%%d" % (D, 7) + "{}{{{x}}}".format(D, x="y"))',
        'import re; W = ("a", "b"); X = re.compile("|".join(W) + "".join(["c", re.escape("1.")]))',
        'import re; F = re.I; Y = re.compile("y"); X = re.compile(Y.pattern + "x", F)',
        'import re\nP = "old"\nP = "new"\nX = re.compile(P)\nP = "later"',
        'import re\nP = "a"\nclass C:\n P = "b"\n def f(): return re.compile(P)\nX = C.f()',
        "import re\r\nX = re.compile(r'''a\r\n  b\\''' # 😀\r\n''', re.X)",
    ],
)
def test_a_python_pattern_is_what_python_makes_of_it(code):
    made = {}
    exec(code, made)
    pattern, flags, _ = specs("a.py", code)[-1]
    assert pattern == made["X"].pattern
    assert sum(getattr(re, letter.upper()) for letter in flags) == made["X"].flags & ~re.U


@pytest.mark.parametrize(
    "code",
    [
        "def f(P): re.compile(P)",
        "def f(*, P='b'): re.compile(P)",
        "def f(*P: str): re.compile(P)",
        "f = lambda P: re.compile(P)",
        "[re.compile(P) for P in x]",
        "for _, P in x: re.compile(P)",
        "with x as P: re.compile(P)",
        "with x as (P, q): re.compile(P)",
        "match x:\n case [*P]: re.compile(P)",
        "match x:\n case 1 as P: re.compile(P)",
        "P += x\nre.compile(P)",
        "if x: P = 'b'\nre.compile(P)",
        "(P := x); re.compile(P)",
        "from x import P\nre.compile(P)",
        "def f():\n global P\n P = 'b'\nre.compile(P)",
        "P = 'b'\ndef f(): re.compile(P)",
        "re.compile(P, flags)",
        "re.compile(P, *more)",
        "re.compile(P, **more)",
        "re.compile(f'{P!r}')",
        "W = ['a']\nW.append(x)\nre.compile('|'.join(W))",
        "Q = Q + 'a'\nre.compile(Q)",
    ],
)
def test_a_pattern_that_is_only_known_at_run_time(code):
    code = f"import re\nP = 'a'\n{code}\n"
    assert specs("a.py", code) == []
    [matches], [message] = verdicts("a.py", code + '# match: "a"')
    assert matches is None
    assert "only known at run time" in message


def test_the_call_gives_the_mode_and_a_literal_is_a_try():
    code = """import re
CAT = re.compile("cat")
# match: "a cat"
CAT.match("a cat"), CAT.fullmatch(string="cat"), CAT.sub("x", "cat"), re.match(CAT, "cats")
if re.match("cat", line):  # reject: "a cat"
    # match: "cats"
    re.split("cat", "CAT", 1, re.I)
CAT.match("a cat", 2), CAT.match(b"cat"), other.match("cat")
WHOLE = re.compile(
    "cat",
)
# mode: fullmatch
# reject: "cats"
"""
    expected = [True, False, True, True, True, False, True, True, False]
    assert verdicts("a.py", code) == (expected, [])


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("a.py", 'import re\nre.compile("(")\nre.match(r"(a+)\\1", "x")\nre.compile(x)'),
        ("a.py", 'import re\nre.compile("a")\n# try: the other way\n# match: "a" or "b"'),
        ("a.py", "import re\nre.compile('a')\n# try: 'tis better\n# mode: read only"),
        ("a.py", 'import re\nre.compile("a")\ntext = """\n# match: "b"\n"""'),
        ("a.js", 'x = /(/; y = new RegExp(z); /a/.test("b")\n// try: again'),
    ],
)
def test_ordinary_code_gets_no_diagnostics(name, code):
    checked = review(read(name, code))
    assert not checked.diagnostics
    assert all(verdict.case.test.is_implicit for verdict in checked.verdicts)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ('x = /a/\n\n// match: "a"', "directly below"),
        ('x = [/a/, /b/]\n// match: "a"', "under 2 patterns"),
        ('x = /a/\n// match: "\\d"', "not an escape"),
        ("x = /a/\n// match: “a”", "curly"),
        ('x = /a(/\n// match: "a"', "never closed"),
    ],
)
def test_a_test_that_cannot_run_says_why(code, message):
    assert message in "".join(verdicts("a.js", code)[1])


@pytest.mark.parametrize(
    ("name", "code", "expected"),
    [
        ("a.js", "x = a / b / c; y = (a) / 2 / g; z = '/s/'; // /t/", []),
        ("a.js", r"x = /[/]\/é/gi", [(r"[/]\/é", "gi")]),
        (
            "a.mjs",
            r"""new RegExp("\\d\u{41}" + 'b', "i"); RegExp(`c`)""",
            [(r"\dAb", "i"), ("c", "")],
        ),
        ("a.js", r"const D = '\\d', N = 2; new RegExp(`${D}{${N}}`)", [(r"\d{2}", "")]),
        ("a.js", r"new RegExp(String.raw`\d` + /\w/.source, 'm')", [(r"\d\w", "m")]),
        ("a.js", "new RegExp(/a/g, 'i'); new RegExp(/b/g)", [("a", "i"), ("b", "g")]),
        ("a.js", "new RegExp(['a', 'b'].join('|'))", [("a|b", "")]),
        ("a.js", "let P = 'a'; P += 'b'; new RegExp(P)", []),
        ("a.js", "const P = 'a'; f(P => new RegExp(P), ({P}) => RegExp(P))", []),
        ("a.js", "const P = 'a'; function f() { if (x) { var P = y } RegExp(P) }", []),
        (
            "a.js",
            "const P = 'a'; for (const P of x) RegExp(P); { const P = 'b'; RegExp(P) }",
            [("b", "")],
        ),
        ("a.js", "import RegExp from 'x'; new RegExp('a')", []),
        ("a.jsx", "x = <a b={/c/}>d / e / f</a>", [("c", "")]),
        ("a.ts", "const P = 'a' as const; const r: RegExp = <RegExp>new RegExp(P)", [("a", "")]),
        ("a.ts", "const P = 'a'; function f(P?: string) { RegExp(P) }", []),
        ("a.tsx", "const f = <T,>(s: T) => <b>{/a/u.test(s)} / 2</b>", [("a", "u")]),
    ],
)
def test_javascript_patterns(name, code, expected):
    assert [spec[:2] for spec in specs(name, code)] == expected


def test_tests_in_javascript():
    code = """const slug = /^[a-z]+$/;
// reject: "Hello"
/* match: 'hello' */
slug.test("a\\x62"); "A".match(slug); /b/y.exec(`ab`);
const rules = [
  /a/,
  // match: "a"
  /b/, // reject: "a"
];
"""
    assert verdicts("a.js", code) == ([False, True, True, False, False, True, False], [])


@pytest.mark.parametrize(
    "half", ["foo(1,", "x = [", 'x = "abc', "x = {a:", "if (x", "x.", "x = 1 +"]
)
@pytest.mark.parametrize(
    ("name", "above", "below"),
    [
        (
            "a.py",
            'import re\nA = re.compile("a")\n',
            'B = re.compile("b")\n# match: "b"\nA.match("b")',
        ),
        ("a.js", "const A = /a/;\n", 'const B = /b/;\n// match: "b"\nA.test("b");'),
    ],
)
def test_a_half_typed_line_leaves_the_rest_working(name, above, below, half):
    assert verdicts(name, f"{above}{half}\n{below}\n") == ([False, True], [])


def test_no_verdict_rests_on_a_half_typed_call():
    code = 'import re\nA = re.compile(\n    "a",\n    re.I |\n)\n# match: "A"\nA.match("A")\n'
    assert not any(matches is not None for matches in verdicts("a.py", code)[0])


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("a.py", r'import re; re.search("\bcat\b", "a cat")', "into a backspace"),
        ("a.py", r'import re; re.search("\bcat\b", "a cat")', "As a raw string"),
        ("a.py", 'import re; re.match("cat", "a cat")', "looks only at the start"),
        ("a.js", r'new RegExp("^\d+$").test("12")', "turns `\\d` in the pattern's string into `d`"),
    ],
)
def test_the_host_is_named_when_it_is_the_cause(name, code, words):
    shown = hover(code, format_of(name).read)
    assert "Does not match" in shown
    assert words in shown


def edited_literals(dialect, openers, pieces, rng, count):
    atoms = ["a", "1", "'", '"', "`", r"\\", r"\n", r"\x00", r"\$", r"\{", "é", "[^a]"]
    for _ in range(count):
        opener = rng.choice(openers)
        written = opener + generate.text(rng, pieces, 3) + opener.lstrip("rbf")
        literal, is_bytes = dialect.read(written, 0, len(written)), "b" in opener
        rule = faxp.compile(generate.text(rng, atoms, 4), mode="fullmatch", flags="b" * is_bytes)
        for fix in rule.explain(literal.value(is_bytes=is_bytes)).fixes:
            yield opener, literal.edited(fix.edits, is_bytes=is_bytes), fix.text


def test_python_reads_an_edited_literal_as_the_fix(rounds):
    openers = ['"', "'", 'r"', "b'", 'rb"', '"""', "r'''"]
    pieces = ["a", "1", r"\\", r"\n", r"\0", r"\x41", "\\\n"]
    for opener, edited, fixed in edited_literals(
        PYTHON_STRINGS, openers, pieces, Random(0), 400 * rounds
    ):
        assert ast.literal_eval(edited) == fixed
        assert edited.startswith((opener, opener.replace("r", "")))


@pytest.mark.skipif(not shutil.which("node"), reason="node is not installed")
def test_node_reads_an_edited_literal_as_the_fix(rounds):
    pieces = ["a", "$", r"\\", r"\n", r"\x41", r"\ud83d\ude00", r"\u{e9}", "\\\n"]
    found = list(edited_literals(JAVASCRIPT_STRINGS, "\"'`", pieces, Random(0), 400 * rounds))
    script = f"console.log(JSON.stringify([{','.join(edited for _, edited, _ in found)}]))"
    printed = subprocess.run(
        ["node"], input=script.encode(), capture_output=True, check=True
    ).stdout
    assert json.loads(printed) == [fixed for _, _, fixed in found]
    assert all(edited[0] == opener for opener, edited, _ in found)


def test_check_honours_the_coding_line_and_passes_over_what_holds_no_test(tmp_path, capsys):
    code = '# coding: latin-1\nimport re\nre.compile("é")\n# match: "\\u00e9"\n'
    (tmp_path / "old.py").write_bytes(code.encode("latin-1"))
    (tmp_path / "broken.py").write_bytes(b"# coding: nonsense\n\xff")
    assert main(["check", str(tmp_path)]) == 0
    assert capsys.readouterr().out == "1 pattern checked\n2 files: 1 passed\n"


async def test_in_the_editor():
    async with start("neovim") as editor:
        code = "import re\nN = re.compile(r'^😀\\d$')\n# match: \"😀O\"\nN.match('😀\\x4f')\n"
        [failure] = await editor.open(code, "file:///a.py", "python")
        assert editor.under(failure.range) == "O"
        assert await editor.highlights() == [("O", 1, False), ("\\x4f", 1, False)]
        assert "Does not match" in (await editor.hover("\\x$04f")).contents.value
        assert await editor.hover("imp$0ort") is None
        params = types.SemanticTokensParams(editor.document)
        assert await editor.client.text_document_semantic_tokens_full_async(params) is None

        editor.apply((await editor.actions(editor.range(editor.find("$0\\x4f"))))[0])
        assert "N.match('😀0')" in editor.text

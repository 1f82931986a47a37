"""Patterns and strings where people write them: constants, wrappers, tables and other files."""

import json
from random import Random

import pytest
import regex

from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.selection import trial_case
from faxp_ls.checking.review import review
from faxp_ls.document.lines import Lines
from faxp_ls.document.workspace import Home, Workspace
from faxp_ls.formats.registry import format_of
from support import generate
from support.editor import start

PRELUDE = """import re, regex, pytest, pydantic
from django.urls import include, re_path
from django.core import validators
"""


def read(code, name="a.py", folder=None):
    home = folder and Home(folder / name, Workspace((folder,)))
    return format_of(name).read(Lines(PRELUDE * name.endswith(".py") + code), home=home)


def specs(*arguments):
    rules = (rule for rule in read(*arguments).rules if rule.spec)
    return [(r.spec.pattern, r.spec.flags, r.used_mode or r.spec.mode) for r in rules]


def tried(*arguments):
    checked = review(read(*arguments))
    assert not checked.diagnostics
    return [(v.case.test.string.value(is_bytes=False), v.matches) for v in checked.verdicts]


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder.resolve()


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("a.py", r'PAT = r"^a\d$"'),
        ("a.py", 'class A:\n    pattern = "^a" + r"\\d$"'),
        ("a.py", 'route(\n    "GET",\n    r"^a\\d$",'),
        ("a.py", 'T = [\n    (r"^a\\d$", "NUMBER"),'),
        ("a.py", 'T = {\n    "number": "^a[0-9]$",'),
        ("a.py", 'D = r"\\d"\nPAT = (\n    "^a"\n    f"{D}$"\n)'),
        ("a.py", 'A, B = 1, 2\nA1 = "^a"\nB1 = r"\\d$"\nPAT = A1 + B1'),
        ("a.py", 'PAT = "^a{}$".format(r"\\d")'),
        ("a.py", 'PAT = r"""(?x) ^a\n  \\d$"""'),
        ("a.js", r'const pattern = "^a\\d$";'),
        ("a.ts", r"class A { static p = String.raw`^a\d$` "),
    ],
)
def test_a_comment_makes_a_string_a_pattern(name, code):
    marker = "#" if name == "a.py" else "//"
    closers = {"r": ")", "T": "]" if "[\n" in code else "}"}.get(code[0], "}" * (name == "a.ts"))
    tests = f'\n    {marker} match: "a1"\n    {marker} reject: "a"\n{closers}\n'
    assert tried(code + tests, name) == [("a1", True), ("a", False)]


def test_a_tested_constant_has_the_flags_and_the_mode_of_its_use():
    code = 'P = "a"\n# match: "A"\n# reject: "Ab"\nre.fullmatch(P, x, re.I)\n'
    assert tried(code) == [("A", True), ("Ab", False)]
    verdicts = review(read(code + "re.search(P, x)\n")).verdicts
    assert [verdict.matches for verdict in verdicts] == [None, None]


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('regex.match("a", s, regex.I)', [("a", "i", "match")]),
        ('regex.match("a", s, regex.V1)', []),
        (
            're_path("^a$", view); re_path("^b$", include(x))',
            [("^a$", "", "fullmatch"), ("^b$", "", "search")],
        ),
        ('validators.RegexValidator("a", flags=re.I)', [("a", "i", "search")]),
        (
            'class V(validators.RegexValidator):\n regex = "a"\n flags = re.A',
            [("a", "a", "search")],
        ),
        ('pydantic.Field("x", pattern="a"); pydantic.Field("y")', [("a", "", "search")]),
        ('pytest.raises(E, match="a"); pytest.raises(E)', [("a", "", "search")]),
        ('self.assertRaisesRegex(E, "a")', [("a", "", "search")]),
        ('def f(p, s): return re.fullmatch(p, s, re.I)\nf("a", x)', [("a", "i", "fullmatch")]),
        ('def f(s, p): return re.compile(p).match(s)\nf("x", p="a")', [("a", "", "match")]),
        (
            'def f(p, g=re.S): return re.compile(p, g)\nf("a"); f("b", re.M)',
            [("a", "s", "search"), ("b", "m", "search")],
        ),
        ('def f(p): return re.compile("^" + p)\nf("a")', []),
        ('def f(p):\n p += "$"\n return re.compile(p)\nf("a")', []),
        ('def f(p, s): return re.match(p, s) or re.search(p, s)\nf("a", x)', []),
        ('class A:\n P = "a"\n def f(self): re.match(self.P, x)', [("a", "", "match")]),
        ('class A:\n P = "a"\nclass B(A):\n def f(cls): re.match(cls.P, x)', [("a", "", "match")]),
        ('class A:\n P = "a"\n def f(self): re.match(self.P, x)\nclass B(A):\n P = "b"', []),
        ('class A:\n P = "a"\n def f(self): re.match(self.P, x)\n def g(self): self.P = y', []),
        ('W = ["a", "b."]\nre.match("|".join(map(re.escape, W)), x)', [(r"a|b\.", "", "match")]),
        ('W = ["a"]\nadd_to(W)\nre.match("|".join(W), x)', []),
        (
            'for p, n in [("a", 1), ("b", 2)]: re.match(p, x)',
            [("a", "", "match"), ("b", "", "match")],
        ),
        ('re.Scanner([("a", None)])', [("a", "", "match")]),
        ('GLOB = "*.py"; other.match("a"); open(r"C:\\d"); s.split("a")', []),
    ],
)
def test_python_takers(code, expected):
    assert specs(code) == expected


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("a.py", 'A = "a"\nB = "b"\nre.match("a", A); re.match("a", B)'),
        ("a.py", 'for s in ["a", "b"]: re.match("a", s)\nfor s in x: re.match("a", s)'),
        (
            "a.py",
            '@pytest.mark.parametrize("s, n", [("a", 1), pytest.param("b", 2)])\n'
            'def t(s, n): re.match("a", s)',
        ),
        (
            "a.py",
            '@pytest.mark.parametrize(("p", "s"), [("a", "a"), ("c", "b")])\n'
            "def t(p, s): re.match(p, s)",
        ),
        ("a.py", 'self.assertRegex("a", "a"); self.assertRegex("b", "a")'),
        (
            "a.py",
            'class A:\n def f(self): self.r = re.compile("a")\n'
            ' def g(self): self.r.match("a"), A().r.match("b")',
        ),
        ("a.js", 'expect("a").toMatch(/a/); expect("b").not.toMatch(/a/)'),
        ("a.js", 'const A = "a"; /a/.test(A); assert.match("b", /a/)'),
        ("a.js", 'for (const s of ["a", "b"]) /a/.test(s)'),
        ("a.ts", 'it.each([["a", 1], ["b", 2]])("t", (s: string, n) => /a/.test(s))'),
        (
            "a.js",
            'class A { r = /a/; f() { this.r.test("a") } }; const o = { r: /a/ }; o.r.test("b")',
        ),
        (
            "a.js",
            'const W = ["a", "c"], r = RegExp(W.join("|")); ["a", "b"].forEach(s => r.test(s))',
        ),
    ],
)
def test_strings_where_people_write_them(name, code):
    assert sorted(tried(code, name)) == [("a", True), ("b", False)]


def test_imports_within_the_workspace(tmp_path):
    lazy = "import re\ndef lazy(p, flags=0):\n return Lazy(lambda: re.compile(p, flags))\n"
    files = {
        "app/__init__.py": "from .patterns import WORD",
        "app/patterns.py": 'import re\nD = r"\\d"\nWORD = re.compile("[a-z]+", re.I)\n',
        "app/helpers.py": lazy,
        "app/loop.py": "from app.loop import X",
        "lib.js": 'export const D = "\\\\d"; export const WORD = /^[a-z]+$/i',
        "old.js": "const W = /^b/; module.exports = { W }",
    }
    folder = write(tmp_path / "project", files)
    code = """from app import WORD, patterns
from .helpers import lazy
from .loop import X
WORD.fullmatch("A"); re.match(patterns.D, "x"); lazy("b", re.I).match("B"); re.match(X, "c")"""
    assert tried(code, "app/a.py", folder) == [("A", True), ("x", False), ("B", True)]
    code = """import { WORD as A } from "./lib.js"; import * as lib from "./lib"
const { W } = require("./old"); A.test("A"); RegExp(lib.D).test("x"); W.test("b")"""
    assert tried(code, "a.js", folder) == [("A", True), ("x", False), ("b", True)]


def test_no_file_outside_the_workspace_is_read(tmp_path):
    folder = write(tmp_path, {"secret.py": 'P = "a"', "project/b.py": ""}) / "project"
    (folder / "link.py").symlink_to(tmp_path / "secret.py")
    code = "from ..secret import P\nfrom link import P as Q\nre.compile(P); re.compile(Q)"
    assert specs(code, "a.py", folder) == []


def test_more_names_from_pyproject(faxp, tmp_path):
    table = '[tool.faxp.pattern-functions]\n"web.route" = { mode = "fullmatch", argument = 1 }'
    code = 'from web import route\nroute("GET", "/a", "b+")\n# reject: "/ab"\n'
    write(tmp_path, {"pyproject.toml": table, "a.py": code})
    assert faxp("check", tmp_path)[:2] == (0, "1 pattern checked\n1 file: 1 passed\n")
    write(tmp_path, {"pyproject.toml": table.replace("fullmatch", "whole")})
    [file] = json.loads(faxp("check", "--json", tmp_path)[1])["files"]
    assert "pattern-functions in pyproject.toml is not used" in file["diagnostics"][0]["message"]


async def test_a_verdict_follows_the_file_that_its_pattern_is_in(tmp_path):
    folder = write(tmp_path, {"lib.py": 'P = "a"'})
    async with start(root=folder) as editor:
        code = 'import re\nfrom lib import P\nS = "a"\nre.match(P, S)'
        await editor.open(code, (folder / "a.py").as_uri(), "python")
        assert "✓ Matches" in (await editor.hover("P, $0S")).contents.value
        write(folder, {"lib.py": 'P = "bb"'})
        assert "Does not match" in (await editor.hover('"$0a"')).contents.value


def verdict_of(call, text):
    [rule] = read(call).rules
    return judge(trial_case(rule, text, None)).matches


def test_no_verdict_differs_from_the_regex_modules(rounds):
    rng, decided = Random(0), 0
    atoms = ["a", "i", r"\w", r"\s", r"\d", "[[:alpha:]]", r"\p{L}", "a{e<=1}", ".", "[^a]"]
    for _ in range(300 * rounds):
        pattern = rng.choice(["", "(?i)"]) + generate.pattern(rng, atoms, 2)
        text = generate.text(rng, "ab1 \n\x1c\u0301²İı\u200d", 3)
        if (ours := verdict_of(f"regex.search({pattern!r}, s)", text)) is not None:
            assert ours == bool(regex.search(pattern, text)), (pattern, text)
            decided += 1
    assert decided > 60 * rounds


@pytest.mark.parametrize(
    ("pattern", "text", "matches"),
    [
        ("^a+$", "aa", True),
        ("^a+$", "b", False),
        ("^a+$", "a\n", False),
        ("(?=a)", "a", None),
        ("[a&&b]", "a", False),
    ],
)
def test_pydantic_has_another_engine(pattern, text, matches):
    assert verdict_of(f"pydantic.Field(pattern={pattern!r})", text) is matches

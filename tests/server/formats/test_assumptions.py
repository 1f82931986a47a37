"""A test in code runs under the engine, flags and mode of its call, or says what is assumed."""
# ruff: noqa: E501

import json

import pytest

from support.hosts import found, read

GO = 'package a\nimport "regexp"\n'
GO2 = 'package a\nimport "github.com/dlclark/regexp2"\n'
RE2J = "import com.google.re2j.Pattern;\nclass A {{\n{}\n}}"
PLY = (
    "import ply.lex as lex\nfrom ply.lex import TOKEN\ntokens = ('A', 'B')\n{}\n"
    "def t_error(t): pass\nlex.lex()\n"
)
TOKEN = "@TOKEN(A)\ndef t_A(t):\n    return t\n"
LARK = 'from lark import Lark\nG = r"""\nstart: KEY "=" VALUE\nKEY: /[a-z0-9]+/\nVALUE: /[0-9]+/\n{}\n"""\nLark(G, {})\n'
MODEL = "from pydantic import *\nfrom pydantic import constr, Field\n{}"


@pytest.fixture
def check(faxp, tmp_path):
    """Gives the outcome of each test of a file, and its other diagnostics as one text."""

    def run(name, code):
        (tmp_path / name).write_text(code)
        [file] = json.loads(faxp("check", "--json", tmp_path / name)[1])["files"]
        tests = sorted(
            (t for rule in file["rules"] for t in rule["tests"]), key=lambda t: t["line"]
        )
        outcomes = [
            "undecided" if t["matches"] is None else "passed" if t["ok"] else "failed"
            for t in tests
            if t["expect"] != "try"
        ]
        said = (each for each in file["diagnostics"] if each["code"] != "test-failed")
        return " ".join(outcomes), "\n".join(
            "{severity} {code}: {message}".format(**d) for d in said
        )

    return run


@pytest.mark.parametrize(
    ("name", "code", "outcomes", "words"),
    [
        ("a.go", GO2 + 'var a, e = regexp2.Compile(`^[a-z\\_]+$`, 0)\n// match: "tea_pot"', "undecided", "unsupported"),
        ("a.go", GO2 + 'var a = regexp2.MustCompile(`^(?!b)a$`, regexp2.IgnoreCase|regexp2.Multiline)\n// match: "A"', "passed", "the flavor `dotnet`"),
        ("a.go", GO2 + 'var a = regexp2.MustCompile(`^[[:digit:]]$`, regexp2.RE2)\n// match: "1"', "passed", "the flavor `go`"),
        ("a.go", 'package a\nimport regexp "x.org/go-re2"\nvar a = regexp.MustCompile(`a+`)\n// match: "a"', "passed", "x.org/go-re2 is not modelled"),
        ("a.go", 'package a\nvar a = pcre.MustCompile(`a+`, 0)\n// match: "a"', "passed", "the flavor `go`, no flags and the mode `search`"),
        ("a.py", 'import re2\nre2.compile("a+")\n# match: "a"', "passed", "no call that faxp knows"),
        ("a.py", 'import re\nA = "a+"\n# match: "ab"\nre.compile(f"^{A}$")', "passed", "piece of the pattern on line 4"),
        ("a.py", 'import re\nA = re.compile("a+")\n# match: "ab"\nA.fullmatch(s)', "passed", "matches only `a`"),
        ("a.py", 'import re\nA = re.compile("a+")\n# match: "ab"\nB = "^" + A.pattern + "$"', "passed", "matches only `a`"),
        ("a.js", 'const a = /a+/;\n// match: "ab"\nnew RegExp(`^${a.source}$`);', "passed", "matches only `a`"),
        ("a.js", 'const a = new RE2(/a+/);\n// match: "a"', "passed", "RE2 is not modelled"),
        ("A.java", 'class A {\nPattern P = Pattern.compile("a+");\n// match: "ab"\n}', "passed", "matches only `a`"),
        ("A.java", RE2J.format('Pattern r = Pattern.compile("^[[:digit:]]+$");\n// match: "123"'), "passed", "the flavor `re2`"),
        ("A.java", 'import jregex.Pattern;\nclass A {\nPattern P = Pattern.compile("a+");\n// match: "a"\n}', "passed", "jregex is not modelled"),
        ("a.rs", 'use hyperscan::regex::Regex;\nfn f() { Regex::new("a+");\n// match: "a"\n}', "passed", "hyperscan is not modelled"),
        ("a.rs", 'fn f() { regex!("a+"B);\n// match: "a"\n}', "undecided", "regex::bytes"),
        ("a.py", LARK.format('// match: "12"', 'parser="lalr"'), "undecided", "KEY comes before VALUE"),
        ("a.py", LARK.format('// reject: "12"', 'parser="lalr"'), "passed", "assumes Lark's basic lexer"),
        ("a.lark", 'start: A B | C\n// match: "abc"\nA.2: "a"\nB: "x"\nC: "abc"', "undecided", "A comes before C"),
        ("a.py", PLY.format('A = "a b"\n# match: "abc"\nB = A + "c"\n@TOKEN(B)\ndef t_A(t):\n    return t'), "passed", "the flags `x`"),
        ("a.py", PLY.format('t_A = "a+"\n# match: "a"\nglobals()[n] = 1'), "passed", "on the pattern alone"),
        ("a.py", MODEL.format('class A(BaseModel):\n  b: constr(strip_whitespace=True, pattern=r"^\\w+$")\n  # match: " a "\n  # reject: " a b "\n  # match: "a"'), "undecided passed passed", "tries 'a'"),
        ("a.py", MODEL.format('C = ConfigDict(str_strip_whitespace=True)\nclass A(BaseModel):\n  model_config = C\nclass B(A):\n  b: str = Field(pattern="^a$")\n  # reject: " a"\nclass D(BaseModel):\n  b: str = Field(pattern="^a$")\n  # reject: " a"'), "undecided passed", "strip_whitespace"),
        ("a.go", GO + 'func f() { a := regexp.MustCompile(`a|ab`)\n// match: "ab" -> 0="ab"\n// match: "ac" -> 0="a"\n// match: "ab"\na.Longest() }', "undecided passed passed", "Longest"),
    ],
)  # fmt: skip
def test_what_is_assumed_is_said(check, name, code, outcomes, words):
    own, said = check(name, code)
    assert own == outcomes
    assert words in said
    assert "error" not in said


@pytest.mark.parametrize(
    ("name", "code", "outcomes"),
    [
        ("a.go", GO + 'const p = `a+`\n// match: "ab"\nvar a = regexp.MustCompile(p)', "passed"),
        ("a.py", 'import re\nA = re.compile("a+")\n# mode: search\n# match: "ab"\nA.fullmatch(s)', "passed"),
        ("a.py", 'import re\nA = re.compile("a+")\n# match: "aa"\nA.fullmatch(s)', "passed"),
        ("a.py", 'import re\nre.prefixmatch(r"\\d+", s)\n# reject: "a1"\n# match: "1a"', "passed passed"),
        ("a.py", 'import re\nP = re.compile(r"\\d+")\nP.prefixmatch(s)\n# reject: "a1"', "passed"),
        ("a.rs", 'use lazy_regex::{regex, regex_is_match};\nfn main(){\n let a = regex!("^abc$"i);\n // match: "ABC"\n let b = regex!(r"(?-u)\\xFF"B);\n let c = regex!(r"^ a b $"x);\n // match: "ab"\n}', "passed passed"),
        ("a.rs", 'use lazy_regex::regex;\nfn main(){\n let a = regex!("^abc$"i);\n // match: "ABC"\n}', "passed"),
        ("a.rs", 'fn f() {\n assert!(regex_is_match!(r#"^a.b$"#is, s));\n // match: "A\\nB"\n}', "passed"),
        ("a.rs", 'static A: Lazy<Regex> = lazy_regex::lazy_regex!("^a$"i);\n// match: "A"', "passed"),
        ("a.rs", 'use regex::{bytes, Regex};\nfn f() { Regex::new("a");\n// match: "a"\n}', "passed"),
        ("A.java", RE2J.format('boolean f(String s) { return Pattern.compile("^((a+)+)+$").matcher(s).matches(); }\nPattern q = Pattern.compile("(?P<name>a)");'), ""),
        ("A.java", RE2J.format('boolean f(String s) { return s.matches("(?!b)a");\n// match: "a"\n}'), "passed"),
        ("a.go", GO + 'func main(){ a := regexp.MustCompile(`a|ab`); a.Longest(); println(a.FindString("ab")) }', ""),
        ("a.go", GO + 'func f(){ p.re = regexp.MustCompile(`a|ab`); p.re.Longest() }', ""),
        ("S.cs", 'partial class S {\n[GeneratedRegex("pack|packet")]\nprivate static partial Regex Word();\nstatic bool Has(string s) => Word().IsMatch(s);\n}', ""),
        ("S.cs", 'partial class S {\n[GeneratedRegex("pack|packet")]\nstatic partial Regex Word { get; }\n}\nclass T { bool Has(string s) => S.Word.IsMatch(s); }', ""),
        ("a.py", PLY.format('t_B = "[a-z]+"\n# match: "if"\ndef t_A(t):\n    "i"\n    return t'), "failed"),
        ("a.py", PLY.format('t_A = "a b"\n# match: "a b"\n# match: "ab"'), "failed passed"),
        ("a.py", PLY.format('t_A = "a b"\n# mode: fullmatch\n# match: "a b"'), "failed"),
        ("a.py", PLY.format('A = "[a-z]+"\n# match: "if"\n# reject: "if"\n# match: "ab"\ndef t_B(t):\n    "if"\n    return t\n' + TOKEN), "failed passed passed"),
        ("a.py", LARK.format('// mode: lexer\n// reject: "12"', 'parser="lalr"'), "passed"),
        ("a.py", LARK.format('// match: "x"', 'parser="lalr"'), "failed"),
    ],
)  # fmt: skip
def test_what_is_known_needs_no_note(check, name, code, outcomes):
    assert check(name, code) == (outcomes, "")


def test_a_fragment_says_what_it_matches_and_has_no_dead_branch(faxp, tmp_path):
    (tmp_path / "a.js").write_text(
        'const PARTS = {\n  H: "([01]?[1-9]|2[0-3])",\n  // match: "10"\n  M: "([0-5][0-9])",\n};\n'
        'const f = (layout) => new RegExp("^" + PARTS[layout] + "$");\n'
    )
    status, output, _ = faxp("check", "--strict", tmp_path)
    assert (status, "dead-branch" in output) == (0, False)
    assert "matches only `1`" in output


def test_a_constant_of_ply_has_the_flag_x_and_gets_a_repair(faxp, tmp_path):
    code = PLY.format('A = r"end of list"\n# match: "end of list"\n' + TOKEN + 't_B = ".+"')
    (tmp_path / "a.py").write_text(code)
    [file] = json.loads(faxp("check", "--json", tmp_path)[1])["files"]
    [test] = [test for rule in file["rules"] for test in rule["tests"]]
    assert test["matches"] is False
    assert r"end\\ of\\ list" in json.dumps(test["repairs"])


def test_the_basic_lexer_of_lark_fails_a_test(check):
    assert check("a.py", LARK.format('// match: "12"', 'lexer="basic"'))[0] == "failed"


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("a.py", 'import re\nre.prefixmatch(r"(a+)+$", s)', "backtracking"),
        ("a.go", GO + "func f() { a := regexp.MustCompile(`a|ab`); a.FindString(s) }", "dead-branch"),
        ("K.java", 'class K { static final String G = "key";\nPattern P = Pattern.compile("(?<%s>[A-z]+)".formatted(G)); }', "A-z"),
        ("K.java", 'class K { Pattern P = Pattern.compile(String.format(Locale.ROOT, "[A-z]{%d}", 2)); }', "A-z"),
    ],
)  # fmt: skip
def test_these_calls_get_warnings(check, name, code, words):
    assert words in check(name, code)[1]


@pytest.mark.parametrize(
    "code",
    [
        'use regex::{bytes::Regex, Error};\nfn main(){ let b = Regex::new(r"(?-u)^.$").unwrap(); }',
        'use regex::{\n  bytes::{self, Regex},\n};\nfn f() { Regex::new("a"); }',
        'pub use regex::{Error, bytes::*};\nfn f() { RegexBuilder::new("a").build(); }',
        'use regex::{bytes as b, Regex};\nfn f() { b::Regex::new("a"); }',
        'fn f() { bytes_regex!("a"); }',
    ],
)
def test_rust_on_bytes_is_skipped(code):
    assert found(read("a.rs", code)) == "skipped"


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('Regex r = new("a");', False),
        ('Regex r = new("a", RegexOptions.None, TimeSpan.FromSeconds(1));', True),
        ('Regex r = new("a", RegexOptions.None, Regex.InfiniteMatchTimeout);', False),
        ('string F() => Regex.Replace(s, "a", "b", RegexOptions.None, limit);', True),
        ('string F() => Regex.Replace(s, "a", "b", RegexOptions.None);', False),
        ('[GeneratedRegex("a", RegexOptions.None, 500)] static partial Regex R();', True),
        ('[GeneratedRegex("a", RegexOptions.None, matchTimeoutMilliseconds: 5)] partial Regex R();', True),
        ('[GeneratedRegex("a", RegexOptions.None, "en-US")] static partial Regex R();', False),
        ('[RegularExpression("a")] string S { get; }', True),
        ('[RegularExpression("a", MatchTimeoutInMilliseconds = -1)] string S { get; }', False),
    ],
)  # fmt: skip
def test_a_time_out_of_dotnet_is_noted(code, expected):
    [rule] = read("A.cs", f"class A {{ {code} }}").rules
    assert rule.in_code.has_timeout is expected

"""Warnings in `faxp check` and `faxp describe`."""

import json

import pytest

from faxp_ls.cli.main import main

HANGS = r"^[01](-*[01]+)*$"


@pytest.fixture
def check(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(name, text, *options):
        (tmp_path / name).write_text(text, "utf-8")
        return main(["check", *options, name]), capsys.readouterr().out

    return run


@pytest.fixture
def codes(check):
    def run(name, text, *options):
        [file] = json.loads(check(name, text, "--json", *options)[1])["files"]
        return [each["code"] for each in file["diagnostics"]]

    return run


@pytest.fixture
def fixed(check):
    """A one-line fix of the only warning, applied from the SARIF."""

    def run(name, text):
        [result] = json.loads(check(name, text, "--format", "sarif")[1])["runs"][0]["results"]
        lines, edits = text.split("\n"), result["fixes"][0]["artifactChanges"][0]["replacements"]
        for edit in sorted(edits, key=lambda each: -each["deletedRegion"]["startColumn"]):
            at, new = edit["deletedRegion"], edit["insertedContent"]["text"]
            old = lines[at["startLine"] - 1]
            lines[at["startLine"] - 1] = (
                old[: at["startColumn"] - 1] + new + old[at["endColumn"] - 1 :]
            )
        return "\n".join(lines)

    return run


def test_a_passing_test_that_would_hang_gets_a_note(check):
    text = f'flavor: javascript\nbits = /{HANGS}/\n  reject: "{"0" * 40}!"\n'
    status, printed = check("a.faxp", text)
    assert status == 0
    assert "a.faxp:2:14: warning: Exponential backtracking: `[01]+` and the repeat" in printed
    assert "Rewrite as `(-*[01])*`" in printed
    assert "a.faxp:3:11: note: JavaScript would take about" in printed
    assert printed.endswith("1 passed, 1 warning, 1 note\n")
    assert check("a.faxp", text, "--strict")[0] == 1


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ('re.sub("a", "b", s, re.I)', 're.sub("a", "b", s, flags=re.I)'),
        ("re.split(unknown, s, re.I | re.M)", "re.split(unknown, s, flags=re.I | re.M)"),
        ('P = re.compile("a")\nP.search(s, re.I)', 'P = re.compile("a", re.I)\nP.search(s)'),
        (
            'P = re.compile("a", re.S)\nP.sub("", s, re.I)',
            'P = re.compile("a", re.S | re.I)\nP.sub("", s)',
        ),
        (r're.search("\bcat\b", s)', r're.search(r"\bcat\b", s)'),
        (r're.match("(\\w+\\s?)+$", s)', r're.match("(\\w\\s?)+$", s)'),
    ],
)
def test_fixes_in_python(fixed, codes, before, after):
    assert fixed("a.py", f"import re\n{before}\n") == f"import re\n{after}\n"
    assert codes("a.py", f"import re\n{after}\n") == []


def test_fixes_in_javascript_and_signatures(fixed):
    assert fixed("a.js", r'new RegExp("^\d+$");') == r'new RegExp("^\\d+$");'
    rule = 'alert tcp any any -> any any (pcre:"/^{}+=/"; sid:1;)\n'
    assert fixed("a.rules", rule.format("[A-z]")) == rule.format("[A-Za-z]")


@pytest.mark.parametrize(
    "code",
    [
        're.sub("a", "b", s, 2)',
        're.compile("a").search(s, 2)',
        're.sub(".\\b", "", s)',
        're.compile("(?!)")',
        're.compile(r"(?<=\\s)a").match(s, at)',
        'P = re.compile("a|ab")\nP.match(s)\nP.fullmatch(s)',
        're.sub("^the|end$", "", s)',
        're.search("cannot open setup.py", s)',
        'import regex\nregex.compile("(a+)+$")',
        'text.strip() \\\n    .split(r"a")',
    ],
)
def test_code_that_is_as_it_was_meant(codes, code):
    assert codes("a.py", f"import re\n{code}\n") == []


def test_comments_and_settings_silence(codes, tmp_path):
    line = f'P = re.compile(r"{HANGS}")'
    for text, left in (
        (f"{line}  # faxp: ignore[backtracking]", []),
        (f"# faxp: ignore[pitfall, backtracking]\n{line}", []),
        (f"{line}  # faxp: ignore[pitfall]", ["backtracking"]),
        (f"{line}  # faxp: ignore[backtracking]\n{line}", ["backtracking"]),
    ):
        assert codes("a.py", f"import re\n{text}\n") == left
    assert codes("a.faxp", "# faxp: ignore[never-matches]\nx = /a^b/\ny = /a^b/\n") == [
        "never-matches"
    ]
    assert codes("a.py", f"import re\n{line}\n", "--ignore", "backtracking") == []
    (tmp_path / "pyproject.toml").write_text("[tool.faxp.warnings]\nbacktracking = false\n")
    assert codes("a.py", f"import re\n{line}\n") == []
    (tmp_path / "pyproject.toml").write_text("[tool.faxp.warnings]\nbacktrack = false\n")
    assert codes("a.py", f"import re\n{line}\n") == ["backtracking"]


def test_a_rewrite_leaves_a_shared_constant_alone(check):
    code = 'import re\nDIGITS = r"\\d+"\nre.compile(rf"^(?:{DIGITS},?)+$")\n'
    assert "Rewrite" in check("a.py", code)[1]
    printed = check("a.py", code + "re.compile(DIGITS)\n")[1]
    assert "[backtracking]" in printed
    assert "Rewrite" not in printed


def test_github_annotations_keep_text_as_text(check):
    _, printed = check("a,b.js", "/^[%-_]$/.test(s);\n", "--format", "github")
    assert printed.startswith(
        "::warning file=a%2Cb.js,line=1,endLine=1,col=4,endColumn=6,title=faxp pitfall::`%25-_` is"
    )


def test_describe_has_warnings_and_the_degree(capsys):
    assert main(["describe", "--json", HANGS]) == 0
    [found] = json.loads(capsys.readouterr().out)["warnings"]
    assert (found["code"], found["fix"]["pattern"]) == ("backtracking", "^[01](-*[01])*$")
    assert len(found["witness"]) <= 300
    assert main(["describe", r"\s+$"]) == 0
    assert "Quadratic at worst (degree 2)" in capsys.readouterr().out

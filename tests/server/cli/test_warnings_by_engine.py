"""Warnings say what happens in each engine, and leave out what is not worth fixing."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from faxp.budget import UNLIMITED
from faxp.warnings import find_exponential, linear_from
from faxp_ls.kinds.regex.runtime import Runtime
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.warning_search import warnings_of
from faxp_ls.kinds.regex.wording.warnings import in_words
from faxp_ls.render.prose import plain


@pytest.fixture
def warned(faxp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(files):
        for name, text in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text, "utf-8")
        found = json.loads(faxp("check", "--json", ".")[1])["files"]
        return [each for file in found for each in file["diagnostics"]]

    return run


def codes(diagnostics):
    return [each["code"] for each in diagnostics]


@pytest.mark.parametrize(
    ("has_timeout", "says"),
    [(True, ".NET times out on"), (False, ".NET hangs on"), (None, "or with no time limit")],
)
def test_dotnet_times_out_if_it_has_a_time_limit(has_timeout, says):
    found = warnings_of(RegexSpec(r"^(\w+\s?)+$", flavor="dotnet"), UNLIMITED)
    [warning] = in_words(found, Runtime(has_timeout=has_timeout))
    assert says in plain(warning.words)


def test_dotnet_tries_each_start_of_a_run_that_is_captured(warned):
    code = 'class T { bool F(string s) => Regex.IsMatch(s, @"(.+?)\\s*:"); }\n'
    [found] = warned({"T.cs": "using System.Text.RegularExpressions;\n" + code})
    assert found["code"] == "polynomial"
    assert "degree 3" in found["message"]


@pytest.mark.parametrize(
    ("pattern", "loop", "prefix"),
    [
        ("w(?:[a.]+|<([a.]+)*>)+a", "([a.]+)*", "w<"),
        (r"^(?:\d+|\((\d+,?)+\))*$", r"(\d+,?)+", "("),
    ],
)
def test_java_blames_the_loop_that_it_does_not_remember(pattern, loop, prefix):
    found = find_exponential(RegexSpec(pattern, flavor="java").tree(), UNLIMITED)
    assert pattern[slice(*found.loop)] == loop
    assert found.attack.witness.startswith(prefix)


PHP_CALLS = [
    (r"preg_match('/^tag:\s*(.+?)\s*$/', $s, $m)", "`preg_match` fails and returns false"),
    (r"preg_match('/^(\w+\s?)+$/', $s)", "`preg_match` fails and returns false"),
    (r"preg_replace('/^(\w+\s?)+$/', '', $s)", "`preg_replace` fails and returns null"),
]


@pytest.mark.parametrize(("call", "says"), PHP_CALLS)
def test_php_fails_at_its_limit(warned, call, says):
    [found] = warned({"t.php": f"<?php\n{call};\n"})
    assert says in found["message"]
    assert "busy" not in found["message"]
    assert "hangs" not in found["message"]


@pytest.mark.skipif(not shutil.which("php"), reason="PHP is not installed")
@pytest.mark.parametrize(("call", "says"), PHP_CALLS)
def test_the_real_php_fails_on_the_witness(warned, call, says):
    [found] = warned({"t.php": f"<?php\n{call};\n"})
    code = f"$s = stream_get_contents(STDIN); echo json_encode({call});"
    ran = subprocess.run(
        ["php", "-r", code], input=found["witness"], text=True, capture_output=True, check=True
    )
    assert ran.stdout == says.split()[-1]


@pytest.mark.parametrize(
    ("pattern", "version"),
    [
        (r"^\b(a+)+$", (3, 2)),
        ("a*+b", (3, 2)),
        (r"(?:a{2}b){2}\d{3}", (3, 2)),
        ("(?=a)a", (3, 3)),
        ("(?<=a)b", (3, 3)),
        ("(?>a|b)", (3, 3)),
        ("(x-)?+a", None),
        ("(?=(a))", None),
        ("(?>(?=a))", None),
        (r"(a)\1", None),
        (r"(?:\d{1,3}x)+", None),
    ],
)
def test_the_ruby_from_which_a_pattern_is_linear(pattern, version):
    assert linear_from(RegexSpec(pattern, flavor="ruby").tree()) == version


@pytest.mark.parametrize(
    ("pattern", "version", "says"),
    [
        ("<.+=.+>", None, "Ruby before 3.2 is busy"),
        ("<.+=.+>", "3.1.4", "Ruby before 3.2 is busy"),
        ("<.+=.+>", "3.2.0", None),
        ("^(a+)+$", "3.3.1", None),
        ("^(?!b)(a+)+$", "3.2.2", "Ruby before 3.3 hangs"),
        ("^(?!b)(a+)+$", "3.3.0", None),
        (r"^(x-)?+size:(\s*[a-z]+)+$", None, "Ruby hangs"),
        (r"^(x-)?+size:(\s*[a-z]+)+$", "3.4.1", "Ruby hangs"),
    ],
)
def test_only_a_ruby_that_the_project_allows_counts(warned, pattern, version, says):
    files = {"mail.rb": f'def f(s) = s.gsub(/{pattern}/, "")\n'}
    found = warned(files | ({".ruby-version": version} if version else {}))
    assert [says in each["message"] for each in found] == ([True] if says else [])


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("a.js", r"x.match(/id=.*to=.*;/);"),
        ("a.js", r"x.match(/define_alias\((.+?),(.+?)\)/);"),
        ("a.js", r"x.match(/^name:\s*(.+?)\s*$/);"),
        ("a.py", "import re\nP = re.compile(r'(.+?)\\s*:')"),
        ("a.php", r"<?php preg_match('/(\w+)\w*>/', $s, $m);"),
        ("scripts/a.js", r"x.match(/(.+?)\s*:/);"),
    ],
)
def test_unlikely_cubic_time_is_told_only_on_request(warned, name, code):
    assert warned({name: code}) == []
    assert "polynomial" in codes(warned({"faxp.toml": "polynomial-degree = 2"}))


@pytest.mark.parametrize(
    "pattern", [r"(.+?)\s*:", r"^ *(#{1,6}) *([^\n]+?) *#* *(?:\n+|$)", r"^name:\s*(.*)\s*(.*)\s*;"]
)
def test_a_plain_or_steep_witness_is_told(warned, pattern):
    assert codes(warned({"a.js": f"x.match(/{pattern}/);"})) == ["polynomial"]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (r"^shipped:\s+(\d+.\d+.\d+\s+\d+:\d+)", []),
        (r"(\d\d).(\d\d).(\d{4}) (\d\d):(\d\d)", []),
        (r"\d{2}.\d{2}.\d{2}T\d{2}:\d{2}", []),
        (r"\d+:\d+ \d+.\d+.\d+", []),
        (r"(\d{4}).(\d{2}).(\d{2})", []),
        (r"v\d+.\d+.\d+", ["pitfall"]),
        (r"\d+.\d+.\d+.\d+:\d+", ["pitfall"]),
        (r"[!$&-.0-9;=A-Z_a-z~]", []),
        (r"[!#$%&'*+-/0-9=A-Za-z]", ["pitfall"]),
    ],
)
def test_the_dots_of_a_date_and_the_ranges_of_a_packed_class_are_meant(warned, pattern, expected):
    assert codes(warned({"ship.rb": f"def f(line) = %r`{pattern}` =~ line\n"})) == expected


def test_a_piece_is_slow_only_if_it_is_so_with_its_own_flags(warned):
    assert codes(warned({"a.js": "join(/^(.+)+$/);"})) == ["backtracking"]
    assert warned({"a.js": "join(/^(.+)+$/m);"}) == []


def test_a_needless_backslash_before_a_negated_class_is_no_pitfall(warned):
    assert warned({"a.js": r'RegExp("^\[^\\s@\]+$").test(x);'}) == []
    assert codes(warned({"a.js": r'RegExp("^\[ab\]$").test(x);'})) == ["pitfall"]


@pytest.mark.parametrize("flavor", ["python", "javascript"])
@pytest.mark.parametrize(("opener", "closer"), [("(?:", ")*"), ("(", ")+"), ("(?:a", ")*")])
def test_the_steps_for_nested_loops_grow_in_step_with_their_depth(flavor, opener, closer):
    pattern = RegexSpec(opener * 60 + "a" + closer * 60 + "c", flavor=flavor).tree()
    assert find_exponential(pattern, UNLIMITED.of_checks(60 * 100)).attack.witness


@pytest.mark.parametrize(
    ("pattern", "says"),
    [
        (r"x(?:.|\n)y", "any character, a line break too"),
        (r"x(?:\s|\S)y", "any character, a line break too"),
        (r"a(?!\s|$)", "not before a space or the end"),
        (r"a(?=,|$)", "only before `,` or the end"),
        ("report.pdf", "Matches `report.pdf`"),
        (r"www.example.com", "Matches `www.example.com`"),
    ],
)
def test_descriptions_use_the_usual_words(faxp, pattern, says):
    assert says in faxp("describe", pattern)[1]

"""`faxp explain` and `faxp check`."""

import json
import os
import re
import subprocess

import pytest

from faxp_ls.cli.main import main
from faxp_ls.formats.languages import LANGUAGES
from faxp_ls.formats.registry import FORMATS
from support import ROOT
from support.editor import SCRIPTS

PAPER = ["--mode", "fullmatch", "--alphabet", "[a-z]", "abcd+|ab[c-z]e+|bc+da|bc+", "accc"]
DATES = 'mode: fullmatch\ndate = /\\d{4}é/\n  match: "2024é"\n  match: "2O24é"\n  try: "x"\n'


def on_terminal(*arguments, **environment):
    pty = pytest.importorskip("pty")
    screen, terminal = pty.openpty()
    env = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment}
    command = [SCRIPTS / "faxp", *(arguments or ("explain", *PAPER))]
    subprocess.run(command, stdout=terminal, stderr=terminal, env=env, check=True)
    try:
        return os.read(screen, 65536).decode()
    finally:
        os.close(screen)
        os.close(terminal)


def test_colour_only_on_a_terminal_that_wants_it(faxp):
    assert "\x1b[" in on_terminal()
    for plain in (on_terminal(NO_COLOR="1"), faxp("explain", *PAPER)[1]):
        assert "\x1b" not in plain
        assert "█▄ ▄" in plain


def test_explain_as_json(faxp):
    status, out, _ = faxp("explain", "--json", "--limit", "1", *PAPER)
    found = json.loads(out)
    assert (status, found["axp_count"], found["axps"]) == (0, "2", [[0, 1]])
    assert found["cxps"] == [{"positions": [0], "witness": "bccc"}]


def test_explain_lists_reasons_and_ways_to_change(faxp):
    out = faxp("explain", "--limit", "5", *PAPER)[1]
    assert "`a` at 1, `c` at 4\n" in out
    assert "`c` at 2, `c` at 4 → `abcd`\n" in out


@pytest.mark.parametrize(
    ("options", "data", "matches"),
    [
        ([r"^a\n\Z"], b"a\n", True),
        (["^a$"], b"a\r\n", False),
        (["--flags=b", r"\xff"], b"\xff", True),
    ],
)
def test_standard_input_is_taken_exactly(options, data, matches):
    command = [SCRIPTS / "faxp", "explain", "--json", *options, "-"]
    done = subprocess.run(command, input=data, capture_output=True, check=True)
    assert json.loads(done.stdout)["matches"] is matches


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["explain", "a(b", "x"], "never closed\n  a(b\n   ^"),
        (["explain", r"(a+)\1", "x"], "backreference"),
        (["explain", "--wildcard", "2", "a", "x"], "bad wildcard"),
        (["explain", "--alphabet", "[ab]", "a", "x"], "not in the alphabet"),
        (["explain", "--timeout", "nan", "a", "x"], "timeout"),
        (["explain", "--limit", "-1", "a", "x"], "--limit"),
        (["explain", "a"], "STRING"),
        (["check", "no-such.faxp"], "no-such.faxp"),
        ([], "usage"),
    ],
)
def test_bad_input_exits_2_with_a_message(faxp, arguments, message):
    status, _, err = faxp(*arguments)
    assert status == 2
    assert message in err


def test_check_prints_each_failure_with_its_place(faxp, tmp_path):
    (tmp_path / "dates.faxp").write_text(DATES, "utf-8")
    (tmp_path / "notes.txt").write_text("match: nothing")
    status, out, _ = faxp("check", tmp_path)
    assert status == 1
    assert out.startswith(f"{tmp_path / 'dates.faxp'}:4:12: ✗ Does not match `date`")
    assert "`2024é`" in out
    assert out.endswith("1 file: 1 passed, 1 failed, 1 tried\n")


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("", 0),
        ('r = /a/\nmatch: "a"\ntry: "b"', 0),
        ('r = /(a+)\\1/\ntry: "a"', 0),
        ('r = /(a+)\\1/\nreject: "a"', 1),
        ("r = /(/", 1),
    ],
)
def test_the_exit_status_of_check(faxp, tmp_path, text, status):
    (tmp_path / "r.faxp").write_text(text)
    assert faxp("check", tmp_path / "r.faxp")[0] == status


def test_progress_only_on_a_terminal(faxp, tmp_path):
    for name in "abc":
        (tmp_path / f"{name}.faxp").write_text('r = /a/\nmatch: "a"')
    assert re.search(r"2 of 3 files.*\r +\r3 patterns checked", on_terminal("check", tmp_path))
    assert faxp("check", tmp_path)[1:] == ("3 patterns checked\n3 files: 3 passed\n", "")


def test_the_hook_takes_every_format():
    hook = (ROOT / ".pre-commit-hooks.yaml").read_text()
    files = re.search("files: (.*)", hook)[1]
    suffixes = [suffix for each in FORMATS for suffix in each.suffixes.split()]
    assert [suffix for suffix in (*suffixes, ".txt") if not re.search(files, suffix)] == [".txt"]


def test_the_set_up_of_neovim_takes_every_language():
    listed = re.search(r"(?s)filetypes = \{(.*?)\}", (ROOT / "docs/editors.md").read_text("utf-8"))
    names = [name for each in LANGUAGES.values() for name in each.neovim.split()]
    assert re.findall(r"\w+", listed[1]) == names


def test_an_empty_wildcard_is_an_error(capsys):
    assert main(["explain", "--wildcard", "", "a", "a"]) == 2
    assert "bad wildcard" in capsys.readouterr().err


@pytest.mark.parametrize(("encoding", "shown"), [("ascii", r"\xe9\u2013"), ("cp1252", "é–")])
def test_a_console_that_is_not_utf_8(tmp_path, encoding, shown):
    def run(*arguments):
        environment = os.environ | {"PYTHONIOENCODING": encoding}
        done = subprocess.run([SCRIPTS / "faxp", *arguments], env=environment, capture_output=True)
        return done.stdout.decode(encoding)

    lines = run("explain", "--limit=2", r"^é–\d$", "é–x").splitlines()
    assert lines[:3] == ["x Does not match", f"       {shown}x", f"       {' ' * len(shown)}#"]
    examples = run("check", ROOT / "examples") + run("explain", "^a+$", "a" * 99 + "  ")
    assert re.findall(r"\\u\w{4}|\\xd7|\\xb7", examples) == []

"""`faxp check` on files and folders as people have them."""

import json
import os
from pathlib import Path

import pytest

from faxp import limits
from faxp_ls.cli.main import main

DATES = 'mode: fullmatch\ndate = /\\d{4}é/\n  match: "2024é"\n  match: "2O24é"\n  try: "x"\n'
SIGNATURE = 'alert tcp any any -> any any (content:"a§"; sid:1;)'
# `¶` is where a stray byte does no harm, and `§` where a verdict would rest on it.
FILES = {
    "a.py": 'import re\nA = re.compile("a§")  # ¶\n# match: "aé§"\n# reject: "b"\n',
    "a.js": '// ¶\nconst a = /a§/; f("¶"); // ¶\n// match: "aé§"\n// reject: "b"\n',
    "a.rules": f'# ¶\n{SIGNATURE} # ¶\n# match: "aé§"  # ¶\n# reject: "b"\n',
    "a.l": '/* ¶ */\n%%\na.*§ { f("¶"); } // ¶\n /* match: "aé§" */\n /* reject: "b" */\n%%\n¶\n',
}
SAVINGS = {
    "byte order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big end first": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "trailing space": lambda text: text.replace("\n", " \t\n").encode(),
    "tabs": lambda text: text.replace(": ", ":\t").replace("\n ", "\n\t").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "capitals": lambda text: text.replace("match:", "MATCH:").replace("reject", "Reject").encode(),
}


def clean(name):
    return FILES[name].replace("§", "").replace("¶", "")


@pytest.fixture
def checked(faxp, tmp_path):
    def run(name, data):
        (path := tmp_path / f"mes règles {name}").write_bytes(data)
        status, out, _ = faxp("check", "--json", path)
        [file] = json.loads(out)["files"]
        return status, file["rules"], file["diagnostics"]

    return run


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", FILES)
def test_every_format_however_it_was_saved(checked, name, saving):
    status, [rule], diagnostics = expected = checked(name, clean(name).encode())
    assert (status, [test["matches"] for test in rule["tests"]], diagnostics) == (
        0,
        [True, False],
        [],
    )
    assert checked(name, SAVINGS[saving](clean(name))) == expected


@pytest.mark.parametrize("name", ["a.js", "a.rules", "a.l"])
def test_stray_latin_1(checked, name):
    data = FILES[name].encode().replace("¶".encode(), b"caf\xe9")
    mark = "§".encode()
    assert checked(name, data.replace(mark, b"")) == checked(name, clean(name).encode())
    for first, second in ((b"\xe9", b""), (b"", b"\xe9")):
        status, _, [found] = checked(name, data.replace(mark, first, 1).replace(mark, second))
        assert (status, "not valid UTF-8" in found["message"]) == (2, True)


def test_nothing_is_said_of_an_untested_rule_whose_bytes_are_in_doubt(checked):
    doubtful = b'alert tcp any any -> any any (content:"\xe9"; depth:1; sid:2;)\n'
    data = clean("a.rules").encode()
    assert checked("a.rules", data + doubtful) == checked("a.rules", data)


def test_the_coding_line(checked):
    text = "# coding: latin-1\n" + clean("a.py").replace('"a"', '"aé"')
    status, [rule], _ = checked("a.py", text.encode("latin-1"))
    assert (status, rule["tests"][0]["matches"]) == (0, True)


@pytest.mark.parametrize("name", FILES)
def test_what_is_ambiguous_is_named(checked, name):
    def message(old, new, encoding="utf-8"):
        [found] = checked(name, clean(name).replace("é", "").replace(old, new).encode(encoding))[2]
        return found["message"]

    assert "curly" in message('"b"', "“b”")
    assert ("UTF-8" if name == "a.py" else "curly") in message('"b"', "“b”", "cp1252")
    assert "did you mean reject?" in message("reject", "rejcet")
    assert checked(name, clean(name).replace("reject", "result").encode())[2] == []


def test_many_comments_in_a_row(checked):
    prose = '# it\'s "only" prose, é\n' * 50_000
    text = f'import re\nA = re.compile("""a\n{prose[:2300]}""", re.X)\n{prose}# match: "a"\n'
    status, [rule], _ = checked("a.py", text.encode())
    assert (status, rule["tests"][0]["matches"]) == (0, True)


def test_a_file_past_the_limit(faxp, tmp_path):
    (path := tmp_path / "a.faxp").touch()
    os.truncate(path, limits.MAX_FILE + 1)
    status, _, err = faxp("check", path)
    assert (status, "limit of 100 MB" in err) == (2, True)


@pytest.mark.parametrize(
    "saved",
    [
        DATES.encode(),
        DATES.encode("utf-8-sig"),
        DATES.encode("utf-16"),
        DATES.replace("\n", " \t\r\n").encode(),
        DATES.replace("match: ", "MATCH:\t").replace("mode: full", "Mode: Full").rstrip().encode(),
    ],
)
def test_check_as_json_however_the_file_was_saved(faxp, tmp_path, saved):
    path = tmp_path / "mes règles.faxp"
    path.write_bytes(saved)
    [found] = json.loads(faxp("check", "--json", path)[1])["files"]
    assert found["path"] == str(path)
    tests = [
        {"line": 3, "expect": "match", "matches": True, "ok": True},
        {"line": 4, "expect": "match", "matches": False, "ok": False},
        {"line": 5, "expect": "try", "matches": False, "ok": True},
    ]
    failed = found["rules"][0]["tests"][1]
    assert [cause["text"] for cause in failed.pop("causes")] == [[1, 2]]
    assert failed.pop("repairs") == []  # It is the string that has a typo.
    assert found["rules"] == [{"name": "date", "line": 2, "status": "exact", "tests": tests}]
    [diagnostic] = found["diagnostics"]
    assert (diagnostic["line"], diagnostic["code"]) == (4, "test-failed")


def test_check_goes_on_past_a_file_that_it_cannot_read(faxp, tmp_path):
    (tmp_path / "a.faxp").write_bytes(DATES.encode("cp1252"))
    (tmp_path / "b.faxp").write_text('r = /a/\nmatch: "a"')
    status, out, err = faxp("check", tmp_path)
    assert status == 2
    assert "line 2 is not valid UTF-8" in err
    assert "1 passed" in out


def test_a_folder_is_checked_without_what_git_ignores(tmp_path, capsys):
    (tmp_path / ".git").mkdir()
    for name in ("a", "made", "old/b", "src/c", "src/made", "src/kept/made", "src/old/d"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / f"{name}.faxp").write_text("a = /a/")
    (tmp_path / ".gitignore").write_text("old/\nmade.*\n!\n")
    (tmp_path / "src/kept/.gitignore").write_text("!made.faxp\n")

    def checked(name):
        main(["check", "--json", str(tmp_path / name)])
        paths = (Path(file["path"]) for file in json.loads(capsys.readouterr().out)["files"])
        return [path.relative_to(tmp_path).with_suffix("").as_posix() for path in paths]

    assert checked("") == ["a", "src/c", "src/kept/made"]
    assert checked("src") == ["src/c", "src/kept/made"]
    assert checked("old") == ["old/b"]
    assert checked("made.faxp") == ["made"]


@pytest.mark.parametrize(("comment", "status"), [("", 0), ('# match: "a"\n', 1)])
def test_code_past_the_limit_is_not_parsed(tmp_path, capsys, monkeypatch, comment, status):
    monkeypatch.setattr(limits, "MAX_SOURCE_TOKENS", 100)
    (path := tmp_path / "long.py").write_text(
        f'import re\nre.compile("a")\n{comment}' + "x = 1\n" * 40
    )
    assert main(["check", str(path)]) == status
    assert "more than the limit of 100 words and signs" in capsys.readouterr().out

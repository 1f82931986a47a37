"""What differs between machines: packages without a wheel, and paths that name another host."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from faxp_ls.cli.main import main


def without(package, code, folder):
    """Runs some code in a Python that cannot import a package."""
    hiding = f"import sys; sys.modules[{package!r}] = None\n"
    return subprocess.run(
        [sys.executable, "-c", hiding + code], cwd=folder, capture_output=True, text=True
    )


def test_explanations_need_no_sat_solver(tmp_path):
    code = """
import faxp
from faxp.explain import portfolio
portfolio._HEAD_START = portfolio._HEAD_START_PER_CHARACTER = 0
rule = faxp.compile("(ab|ba)+c", mode="fullmatch")
print(list(rule.explain("aabbc").axps))
try:
    rule.explain("aabbc", method="enumerate")
except faxp.InputError as error:
    print(error)
"""
    done = without("pysat", code, tmp_path)
    assert done.stdout.splitlines() == [
        "[(0, 1), (2, 3)]",
        "the method enumerate needs python-sat, which is not installed",
    ], done.stderr


def test_without_tree_sitter_only_source_files_are_refused(tmp_path):
    (tmp_path / "a.faxp").write_text('r = /a/\n  match: "a"\n')
    (tmp_path / "b.py").write_text('import re\nre.compile("a")\n# match: "b"\n')
    code = "from faxp_ls.cli.main import main\nsys.exit(main(['check', '.']))"
    done = without("tree_sitter", code, tmp_path)
    assert "error: this file is not read: that needs tree-sitter" in done.stdout
    assert "1 passed" in done.stdout
    assert done.returncode == 1


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.rules", 'alert tcp any any -> any any (content:"a"; sid:1;)\n# match pcap: "{}"\n'),
        ("a.js", 'import {{ R }} from "../{}";\nR.test("a");\n'),
    ],
)
@pytest.mark.parametrize("path", ["//elsewhere/share/a", "../elsewhere/a", "b/../../elsewhere/a"])
def test_a_path_outside_is_not_looked_up(name, text, path, tmp_path, monkeypatch, capsys):
    (project := tmp_path / "project").mkdir()
    (project / name).write_text(text.format(path))
    monkeypatch.chdir(project)
    asked = []

    def watched(function):
        def call(path, *others, **options):
            asked.append(str(path))
            if "elsewhere" in str(path):
                raise FileNotFoundError
            return function(path, *others, **options)

        return call

    for function in ("stat", "lstat"):
        monkeypatch.setattr(os, function, watched(getattr(os, function)))
    main(["check", name])
    assert any(Path(each).name == name for each in asked)
    assert [each for each in asked if "elsewhere" in each] == []
    assert ("outside the workspace" in capsys.readouterr().out) == name.endswith(".rules")

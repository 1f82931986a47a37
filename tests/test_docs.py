"""Every example in the README, the docs and `examples/` does what it shows."""

import doctest
import re
import shlex
import subprocess
import sys
import textwrap
import tomllib
from pathlib import Path

import pytest

import faxp
from faxp_ls.cli.main import main
from support.editor import SCRIPTS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
OF_THE_EXTENSION = [ROOT / "vscode-extension" / name for name in ("README.md", "media/code.md")]
FILES = {
    "faxp": "faxp",
    "python": "py",
    "javascript": "js",
    "suricata": "rules",
    "lex": "l",
    "yaml": "yml",
}


def blocks(language):
    return [
        pytest.param(block, id=f"{page.stem}-{index}")
        for page in PAGES
        for index, block in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
        )
    ]


@pytest.mark.parametrize("block", blocks("console"))
def test_commands(block, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    command, *output = block.splitlines()
    main(shlex.split(command.removeprefix("$ faxp ")))
    assert capsys.readouterr().out.splitlines() == output


@pytest.mark.parametrize(("language", "suffix"), FILES.items())
def test_rule_files(language, suffix, tmp_path, capsys):
    for block in blocks(language):
        (tmp_path / f"{block.id}.{suffix}").write_text(block.values[0], "utf-8")
    assert main(["check", str(tmp_path)]) == 0
    summary = r"\d+ patterns? checked\n\d+ files?: [1-9]\d* passed(, \d+ tried)?\n"
    assert re.fullmatch(summary, capsys.readouterr().out)


@pytest.mark.parametrize("block", blocks("pycon"))
def test_python(block):
    example = doctest.DocTestParser().get_doctest(block, {}, "example", None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0


def test_every_kind_of_example_has_a_test():
    pages = (page.read_text("utf-8") for page in (*PAGES, *OF_THE_EXTENSION))
    kinds = {kind for page in pages for kind in re.findall(r"^```(\w+)", page, re.M)}
    in_real_editors = {"lua", "elisp"}
    assert kinds == {"console", "pycon", "sh", "toml", "text", *FILES, *in_real_editors}


@pytest.mark.parametrize("block", blocks("sh"))
def test_shell_lines(block):
    """Their targets take minutes, and `.ci/run` makes most of them. Here each is only planned."""
    commands = [shlex.split(line, comments=True) for line in block.splitlines()]
    for command in (command for command in commands if command[0] == "make"):
        assert (
            subprocess.run([*command, "--dry-run"], cwd=ROOT, capture_output=True).returncode == 0
        )
    others = {" ".join(command) for command in commands if command[0] != "make"}
    required = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    names = [re.match(r"[\w-]+", each)[0] for each in required if "tree-sitter" not in each]
    assert others <= {
        "pip install .",
        "pip install --no-deps .",
        f"pip install {' '.join(names)}",
        "code --install-extension vscode-extension/faxp.vsix",
    }


def test_the_set_up_for_helix():
    [block] = (each for each in blocks("toml") if each.id.startswith("editors"))
    settings = tomllib.loads(block.values[0])
    [name] = settings["language"][0]["language-servers"]
    command = [SCRIPTS / settings["language-server"][name]["command"], "--version"]
    assert subprocess.check_output(command, text=True).startswith("faxp-ls")


@pytest.mark.parametrize("block", blocks("text"))
def test_the_repairs_shown(block, tmp_path, capsys):
    (tmp_path / "a.faxp").write_text(
        'word = /^[a-z]+$/\nmatch: "Hello"\n'
        'bold = /<b>(.*)</b>/\nmatch: "<b>one</b> and <b>two</b>" -> 1 = "one"'
    )
    main(["check", str(tmp_path)])
    assert textwrap.indent(block, "  ").lstrip() in capsys.readouterr().out


def test_the_examples_of_the_extension(tmp_path, capsys):
    for page in OF_THE_EXTENSION:
        code = re.search(r"```python\n(.*?)```", page.read_text("utf-8"), re.S)[1]
        (tmp_path / f"{page.stem}.py").write_text(code)
    main(["check", str(tmp_path)])
    assert capsys.readouterr().out.endswith("2 files: 2 passed, 1 failed\n")


def test_the_api_page_names_all_that_is_public():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    assert [name for name in faxp.__all__ if not re.search(rf"`(faxp\.)?{name}\b", page)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.S)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]


def test_only_the_example_that_says_so_fails(capsys):
    assert main(["check", str(ROOT / "examples")]) == 1
    assert re.findall(r"(\w+\.\w+):\d+:\d+:", capsys.readouterr().out) == ["dates.faxp"]


def test_the_demo():
    command = [sys.executable, "-X", "utf8", ROOT / "examples/demo.py"]
    shown = subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout
    assert "does not take `O` (letter O)" in shown
    assert '→ "2024-01-05"' in shown

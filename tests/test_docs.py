"""Every example in the README, the docs and `examples/` does what it shows."""

import doctest
import json
import re
import shlex
import subprocess
import sys
import textwrap
import tomllib
from pathlib import Path

import pytest
import yaml
from benchmarks.__main__ import SUITES

import faxp
from faxp_ls.cli.main import main
from support.editor import SCRIPTS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TUTORIAL = ROOT / "docs/tutorial.md"
OF_THE_EXTENSION = [ROOT / "vscode-extension" / name for name in ("README.md", "media/code.md")]
FILES = {
    "faxp": "faxp",
    "python": "py",
    "javascript": "js",
    "suricata": "rules",
    "lex": "l",
    "bash": "sh",
    "yaml": "yml",
}


def blocks(language):
    """Those that stand alone. The tutorial's depend on each other."""
    return [
        pytest.param(block, id=f"{page.stem}-{index}")
        for page in PAGES
        if page != TUTORIAL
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


def test_the_tutorial(tmp_path, capsys, monkeypatch):
    """A block's `write=FILE` or `append=FILE`, which a reader does not see, says where it goes."""
    monkeypatch.chdir(tmp_path)
    steps = re.findall(r"^```(\w+) ?(.*)\n((?s:.*?))^```", TUTORIAL.read_text("utf-8"), re.M)
    statuses = []
    for language, place, block in steps:
        if place:
            action, name = place.split("=")
            with open(name, {"write": "w", "append": "a"}[action], encoding="utf-8") as file:
                file.write(block)
            continue
        command, *shown = block.splitlines()
        program, *arguments = shlex.split(command.removeprefix("$ "))
        assert program == "faxp"
        statuses.append(main(arguments))
        printed = capsys.readouterr().out.splitlines()
        assert (printed == shown) if language == "console" else (printed and not shown)
    assert statuses == [0, 0, 1, 0]


def test_the_workflow(capsys, monkeypatch):
    monkeypatch.chdir(ROOT / "examples")
    workflow, scanning = (
        yaml.safe_load(each.values[0]) for each in blocks("yaml") if each.id.startswith("github")
    )
    steps = workflow["jobs"]["check"]["steps"]
    for step, start in ((steps[-1], "::error file=dates.faxp,"), (scanning[0], "{")):
        assert main(shlex.split(step["run"].partition(">")[0])[1:]) == 1
        assert capsys.readouterr().out.startswith(start)
    assert scanning[0]["run"].endswith(f"> {scanning[1]['with']['sarif_file']}")


def test_the_set_up_for_pre_commit():
    [block] = (each for each in blocks("yaml") if each.id.startswith("pre-commit"))
    [used] = yaml.safe_load(block.values[0])["repos"][0]["hooks"]
    [hook] = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text("utf-8"))
    assert used["id"] == hook["id"]
    arguments = [*hook["entry"].split()[1:], *used["args"], str(ROOT / "examples/everyday.faxp")]
    assert main(arguments) == 0


@pytest.mark.parametrize("block", [b for b in blocks("toml") if not b.id.startswith("editors")])
def test_project_settings(block, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "faxp.toml").write_text(block, "utf-8")
    (tmp_path / "suricata.yaml").write_text("vars: {address-groups: {HOME_NET: any}}")
    (tmp_path / "a.faxp").write_text("a = /a/")
    assert main(["check", "."]) == 0
    assert capsys.readouterr().err == ""


def test_the_settings_page_names_all_of_the_extension():
    manifest = json.loads((ROOT / "vscode-extension/package.json").read_text("utf-8"))
    names = manifest["contributes"]["configuration"]["properties"]
    page = (ROOT / "docs/settings.md").read_text("utf-8")
    rows = {re.sub(r"^faxp\.|(?<=warnings)\..*", "", name) for name in names}
    assert [name for name in rows if f"| `{name}` |" not in page] == []


@pytest.mark.parametrize(
    "command", ["explain", "repair", "describe", "compare", "check", "traffic"]
)
def test_every_option_is_named(command):
    usage = subprocess.check_output([SCRIPTS / "faxp", command, "--help"], encoding="utf-8")
    name = "patterns.md" if command == "describe" else "command-line.md"
    page = (ROOT / "docs" / name).read_text("utf-8")
    options = re.findall(r"\[(--[\w-]+)", usage)
    assert options
    assert [option for option in options if f"`{option}" not in page] == []


def test_each_table_of_figures_has_one_suite():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    markers = re.findall(r"<!-- benchmark: (\w+) -->", text)
    assert len(markers) == len(set(markers))
    assert set(markers) <= set(SUITES)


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
def test_shell_lines(block, monkeypatch):
    """Their targets take minutes, and `.ci/run` makes most of them. Here each is only planned."""
    monkeypatch.chdir(ROOT)
    commands = [shlex.split(line, comments=True) for line in block.splitlines()]
    for command in (command for command in commands if command[0] == "make"):
        assert (
            subprocess.run([*command, "--dry-run"], cwd=ROOT, capture_output=True).returncode == 0
        )
    assert not any(main(command[1:]) for command in commands if command[0] == "faxp")
    others = {" ".join(command) for command in commands if command[0] not in ("make", "faxp")}
    required = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    names = [re.match(r"[\w-]+", each)[0] for each in required if "tree-sitter" not in each]
    assert others <= {
        "python3 -m venv .venv",
        ". .venv/bin/activate",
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
    (tmp_path / "a.faxp").write_text('word = /^[a-z]+$/\nmatch: "Hello"\n')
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

"""Files with awkward names, and output that cannot be written."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

FAILING = 'r = /^a$/\nmatch: "b"\n'
[HOOK] = yaml.safe_load((Path(__file__).parents[3] / ".pre-commit-hooks.yaml").read_text("utf-8"))
on_posix = pytest.mark.skipif(os.name != "posix", reason="Windows has no such names")


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run_the_hook(faxp, *names):
    chosen = [name for name in names if re.search(HOOK["files"], name)]
    return faxp(*HOOK["entry"].split()[1:], "--strict", *chosen)


def test_the_hook_checks_a_script_and_leaves_out_other_files_without_a_suffix(faxp):
    Path("deploy").write_text("#!/bin/sh\ngrep '^a$' f\n# match: \"b\"\n")
    Path("LICENSE").write_text("Do as you like.\n")
    status, printed, complaints = run_the_hook(faxp, "deploy", "LICENSE")
    assert (status, complaints) == (1, "")
    assert printed.endswith("1 file: 0 passed, 1 failed\n")
    assert run_the_hook(faxp, "LICENSE")[0] == 0


@pytest.mark.parametrize("name", ["-x.faxp", "--x.faxp", "--strict.faxp"])
def test_a_name_may_start_with_a_hyphen(faxp, name):
    Path(name).write_text(FAILING)
    assert run_the_hook(faxp, name)[1].endswith("1 file: 0 passed, 1 failed\n")


@on_posix
@pytest.mark.parametrize("name", ["a\x1b[2Jb.faxp", "a\x07.faxp", "a\nb.faxp", "a\u202eb.faxp"])
@pytest.mark.parametrize("form", ["text", "github"])
def test_no_control_character_of_a_name_is_printed(faxp, name, form):
    Path(name).write_text(FAILING)
    first, *others = faxp("check", "--format", form, name)[1].split("\n")
    assert all(line.isprintable() for line in (first, *others))
    assert ".faxp" in first


@on_posix
@pytest.mark.parametrize("name", ["::error::x.faxp", " ::stop-commands::x.faxp"])
def test_a_name_is_no_workflow_command(faxp, name):
    Path(name).write_text(FAILING)
    assert faxp("check", name)[1].startswith(f"./{name}:2:")


def test_a_string_is_no_link_in_sarif(faxp):
    Path("a.faxp").write_text('r = /^ab$/\nmatch: "a[l](other.md)b"\n')
    [result] = json.loads(faxp("check", "--format=sarif", "a.faxp")[1])["runs"][0]["results"]
    assert r"\[l\](other.md)" in result["message"]["text"]
    assert not re.search(r"(?<!\\)\]\(", result["message"]["text"])


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_disk_is_one_line():
    code = "from faxp_ls.cli.main import main; raise SystemExit(main(['explain', 'a', 'b']))"
    with open("/dev/full", "w") as full:
        done = subprocess.run([sys.executable, "-c", code], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2
    assert done.stderr == b"faxp: the output cannot be written: No space left on device\n"


@on_posix
@pytest.mark.parametrize("options", [[], ["--skip-unknown"], ["--exclude=x"]])
def test_a_link_to_itself_is_one_line(faxp, options):
    Path("l.py").symlink_to("l.py")
    status, _, complaints = faxp("check", *options, "l.py")
    assert (status, complaints) == (2, "faxp: l.py: Too many levels of symbolic links\n")


def test_without_pyyaml_the_tests_of_a_yaml_file_do_not_pass():
    Path("prom.yml").write_text('relabel_configs:\n  - regex: a\n    # match: "a"\n')
    code = "import sys; sys.modules['yaml'] = None; from faxp_ls.cli.main import main"
    code += "; sys.exit(main(['check', 'prom.yml']))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 1
    assert "that needs PyYAML, which is not installed" in done.stdout

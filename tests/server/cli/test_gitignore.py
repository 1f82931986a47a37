"""The files that `faxp check` finds in a folder, against `git ls-files`."""

import os
import shutil
import subprocess
from random import Random

import pytest

from faxp_ls.cli.folders import files_in

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")

FOLDERS = ["", "a/", "a/b/", "a/b/a/", "b/", "é x/"]
FILES = [folder + name for folder in FOLDERS for name in ("t.faxp", "b.faxp", "[a].faxp")]
PARTS = [
    "a",
    "b",
    "*",
    "**",
    "*.faxp",
    "t.faxp",
    "?",
    "??",
    "[ab]",
    "[!a]*",
    "[s-u].*",
    "é x",
]
PARTS += [r"\[a\].faxp", "[[:alpha:]]", "[a", "[]a]", "[b-a]", "b ", "?? x", "t.faxp\\"]


def git(folder, *arguments):
    unset = {"GIT_CONFIG_GLOBAL": os.devnull, "XDG_CONFIG_HOME": str(folder)}
    command = ["git", "-c", "user.name=t", "-c", "user.email=t@example.com", *arguments]
    return subprocess.check_output(command, cwd=folder, env=os.environ | unset).decode()


def listed(folder):
    names = git(folder, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")
    return sorted(name for name in names if name.endswith(".faxp"))


def found(folder):
    return sorted(path.relative_to(folder).as_posix() for path in files_in(folder, pytest.fail))


@pytest.fixture
def repository(tmp_path):
    git(tmp_path, "init", "-q")
    for name in FILES:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text('r = /a/\nmatch: "b"')
    return tmp_path


@pytest.mark.parametrize("lines", ["*\n!*/\n!*.faxp", "a/**\n!a/b/\n!a/b/*.faxp"])
def test_a_file_that_is_let_in_again_is_checked(faxp, repository, lines):
    (repository / ".gitignore").write_text(lines)
    status, out, _ = faxp("check", repository)
    assert (status, "a/b/t.faxp:2" in out) == (1, True)
    assert found(repository) == listed(repository)


def test_random_patterns(repository, rounds):
    rng = Random(0)

    def line():
        body = "/".join(rng.choices(PARTS, k=rng.choice([1, 1, 2, 3])))
        return rng.choice(["", "", "!", "/", "!/"]) + body + rng.choice(["", "", "/"])

    git(repository, "add", "a/b/a/t.faxp")
    for _ in range(200 * rounds):
        written = {}
        for name in (".gitignore", "a/.gitignore", ".git/info/exclude"):
            written[name] = [line() for _ in range(rng.randint(0, 4))]
            (repository / name).write_bytes(
                rng.choice(["\n", "\r\n"]).join([*written[name], ""]).encode()
            )
        assert found(repository) == listed(repository), written


def test_a_worktree_shares_its_repository_s_excludes(repository, tmp_path_factory):
    git(repository, "commit", "-q", "--allow-empty", "-m", "Start")
    git(repository, "worktree", "add", "-q", tree := tmp_path_factory.mktemp("tree"))
    (repository / ".git/info/exclude").write_text("b.faxp")
    for name in ("b.faxp", "t.faxp"):
        (tree / name).touch()
    assert found(tree) == listed(tree) == ["t.faxp"]

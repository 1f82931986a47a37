"""What git ignores: the patterns of `.gitignore` and `info/exclude`, and the files it tracks."""

import os
import re
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from faxp_ls.document.ignore_patterns import IgnorePattern, ignore_patterns

_GIT_SECONDS = 30


def patterns_within(folder: Path, above: Sequence[IgnorePattern]) -> list[IgnorePattern]:
    """The patterns in force inside a folder. A repository's root starts afresh."""
    if os.path.exists(git := folder / ".git"):
        with suppress(OSError):  # In a submodule or a worktree, files point to the real folder.
            git = folder / git.read_text().removeprefix("gitdir:").strip()
            git /= (git / "commondir").read_text().strip()
        above = [*_read_patterns(git / "info/exclude", folder)]
    return [*above, *_read_patterns(folder / ".gitignore", folder)]


def tracked_but_ignored(folder: Path) -> list[Path]:
    """The files below a folder that git tracks in spite of a pattern; none if there is no git."""
    # A repository's settings can name a program for git to run.
    git = ["git", "-c", "core.fsmonitor=", "ls-files", "-z", "-ci", "--exclude-standard"]
    with suppress(OSError, subprocess.SubprocessError):
        listed = subprocess.run(git, cwd=folder, capture_output=True, timeout=_GIT_SECONDS).stdout
        return [Path(os.fsdecode(name)) for name in listed.split(b"\0") if name]
    return []


def _read_patterns(file: Path, folder: Path) -> Iterator[IgnorePattern]:
    """The patterns of an ignore file that applies to `folder`; none if it cannot be read."""
    with suppress(OSError):
        if file.is_file():
            lines = re.split(b"\r?\n", file.read_bytes().removeprefix(b"\xef\xbb\xbf"))
            yield from ignore_patterns(map(os.fsdecode, lines), folder)

"""What git ignores: the patterns of `.gitignore` and `info/exclude`, and the files it tracks."""

import os
import re
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import regex

_TRAILING_SPACES = re.compile(r"((?:\\.|[^\\ ]| +(?=[^ ]))*+) *")
_GLOB_PART = re.compile(
    r"(?P<folders>(?<![^/])\*\*+(?:/|\Z))|\*+|\\.|\[[!^]?+\]?+(?:\[:\w+:\]|\\.|[^\]])*+\]|.", re.S
)
_CLASS_ITEM = re.compile(r"(\[:\w+:\])|\\?(.)(?:-\\?(.))?", re.S)
_GIT_SECONDS = 30


class IgnorePattern(NamedTuple):
    folder: str  # Absolute, with a slash at its end.
    glob: "regex.Pattern[str]"
    is_negated: bool


def is_ignored(patterns: Sequence[IgnorePattern], path: Path, *, is_folder: bool) -> bool:
    """Whether the last pattern that names this very path ignores it. Its parents do not count."""
    name = _as_bytes(path.as_posix()) + ("/" if is_folder else "")
    for folder, glob, is_negated in reversed(patterns):
        if glob.fullmatch(name[len(folder) :]):
            return not is_negated
    return False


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
    base = _as_bytes(folder.as_posix()).rstrip("/") + "/"
    with suppress(OSError):
        data = file.read_bytes() if file.is_file() else b""
        for line in re.split("\r?\n", data.removeprefix(b"\xef\xbb\xbf").decode("latin-1")):
            if (found := _TRAILING_SPACES.fullmatch(line)) and line[:1] not in ("", "#"):
                with suppress(regex.error):  # As git does, pass over a malformed line.
                    yield IgnorePattern(
                        base, _glob_regex(found[1].removeprefix("!")), line[0] == "!"
                    )


def _glob_regex(glob: str) -> "regex.Pattern[str]":
    """A regex for the paths that a glob names. A folder's path ends in a slash."""
    ending, glob = "/" if glob.endswith("/") else "/?", glob.removesuffix("/")
    parts = _GLOB_PART.finditer(glob.removeprefix("/") if "/" in glob else "**/" + glob)
    return regex.compile(
        "".join(map(_glob_part_regex, parts)) + "(?<!/)" + ending, regex.S | regex.A
    )


def _glob_part_regex(found: re.Match[str]) -> str:
    """A regex for one part of a glob: a wildcard, a class or a character."""
    part = found[0]
    if found["folders"]:
        return "(?:.*/)?" if part[-1] == "/" else ".+"
    if part[0] == "*":
        return "[^/]*"
    if part[0] == "[" and len(part) > 1:
        return _class_regex(part[1:-1])
    return {"?": "[^/]", "[": "(?!)"}.get(part) or regex.escape(part[-1])


def _class_regex(inside: str) -> str:
    """A regex for a glob's class, given without its brackets. It never matches a slash."""
    items = []
    if inside.startswith(("!", "^")):
        items.append("^")
        inside = inside[1:]
    for name, first, last in _CLASS_ITEM.findall(inside):
        items.append(name or regex.escape(first))
        if last > first:
            items.append(f"-{regex.escape(last)}")
    return f"(?!/)[{''.join(items)}]"


def _as_bytes(name: str) -> str:
    """A name with one character for each byte, which is how git compares them."""
    return os.fsencode(name).decode("latin-1")

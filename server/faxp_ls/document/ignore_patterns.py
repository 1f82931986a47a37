"""Patterns for paths, in the syntax of `.gitignore`."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import regex

_TRAILING_SPACES = re.compile(r"((?:\\.|[^\\ ]| +(?=[^ ]))*+) *")
_GLOB_PART = re.compile(
    r"(?P<folders>(?<![^/])\*\*+(?:/|\Z))|\*+|\\.|\[[!^]?+\]?+(?:\[:\w+:\]|\\.|[^\]])*+\]|.", re.S
)
_CLASS_ITEM = re.compile(r"(\[:\w+:\])|\\?(.)(?:-\\?(.))?", re.S)


class IgnorePattern(NamedTuple):
    folder: str  # Absolute, with a slash at its end.
    glob: "regex.Pattern[str]"
    is_negated: bool


def is_ignored(patterns: Sequence[IgnorePattern], path: Path, *, is_folder: bool) -> bool:
    """Whether the last pattern that names this very path ignores it. Its parents do not count."""
    name = _as_bytes(path.as_posix()) + ("/" if is_folder else "")
    for folder, glob, is_negated in reversed(patterns):
        if name.startswith(folder) and glob.fullmatch(name[len(folder) :]):
            return not is_negated
    return False


def is_excluded(patterns: Sequence[IgnorePattern], file: Path) -> bool:
    """Whether the patterns ignore a file, or a folder that holds it. Its path is absolute."""
    return bool(patterns) and (
        is_ignored(patterns, file, is_folder=False)
        or any(is_ignored(patterns, folder, is_folder=True) for folder in file.parents)
    )


def exclusions(lines: Iterable[str], folder: Path) -> Iterator[IgnorePattern]:
    """As `ignore_patterns`, but a path may also start with `./` or with the folder's own."""
    start = re.compile(rf"\A(!?)(?:\.|{re.escape(folder.as_posix().rstrip('/'))})/(?=.)")
    return ignore_patterns((start.sub(r"\1/", line) for line in lines), folder)


def ignore_patterns(lines: Iterable[str], folder: Path) -> Iterator[IgnorePattern]:
    """The patterns on these lines, for the paths below a folder."""
    import regex

    base = _as_bytes(folder.as_posix()).rstrip("/") + "/"
    for line in map(_as_bytes, lines):
        if (found := _TRAILING_SPACES.fullmatch(line)) and line[:1] not in ("", "#"):
            with suppress(regex.error):  # As git does, pass over a malformed line.
                glob = regex.compile(_glob_regex(found[1].removeprefix("!")), regex.S | regex.A)
                yield IgnorePattern(base, glob, line[0] == "!")


def _glob_regex(glob: str) -> str:
    """A regex for the paths that a glob names. A folder's path ends in a slash."""
    ending, glob = "/" if glob.endswith("/") else "/?", glob.removesuffix("/")
    parts = _GLOB_PART.finditer(glob.removeprefix("/") if "/" in glob else "**/" + glob)
    return "".join(map(_glob_part_regex, parts)) + "(?<!/)" + ending


def _glob_part_regex(found: re.Match[str]) -> str:
    """A regex for one part of a glob: a wildcard, a class or a character."""
    part = found[0]
    if found["folders"]:
        return "(?:.*/)?" if part[-1] == "/" else ".+"
    if part[0] == "*":
        return "[^/]*"
    if part[0] == "[" and len(part) > 1:
        return _class_regex(part[1:-1])
    return {"?": "[^/]", "[": "(?!)"}.get(part) or re.escape(part[-1])


def _class_regex(inside: str) -> str:
    """A regex for a glob's class, given without its brackets. It never matches a slash."""
    items = []
    if inside.startswith(("!", "^")):
        items.append("^")
        inside = inside[1:]
    for name, first, last in _CLASS_ITEM.findall(inside):
        items.append(name or re.escape(first))
        if last > first:
            items.append(f"-{re.escape(last)}")
    return f"(?!/)[{''.join(items)}]"


def _as_bytes(name: str) -> str:
    """A name with one character for each byte, which is how git compares them."""
    return os.fsencode(name).decode("latin-1")

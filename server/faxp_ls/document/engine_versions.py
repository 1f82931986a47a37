"""The version of Ruby, PHP or Java that a project declares. Its files are parsed, and never run.

The setting `[versions]` comes first. Otherwise the nearest folder with a declaration decides, up
to the root of the repository. With `ruby "~> 3.2"` in a Gemfile, the oldest Ruby is `(3, 2)`.
"""

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from faxp import limits
from faxp_ls.document.project_settings import project_settings
from faxp_ls.document.workspace import Home

Version = tuple[int, ...]

_FILES = {
    "ruby": (".ruby-version", ".tool-versions", "Gemfile", "gems.rb"),
    "php": (".php-version", ".tool-versions", "composer.json"),
    "java": (".java-version", ".tool-versions"),
}
_NUMBER = r"[0-9]{1,4}(?:\.[0-9]{1,4}){0,3}"
_BOUND = re.compile(rf"([<>=!~^]{{0,2}}) ?v?({_NUMBER})")
# A bare number, or one after a name that does not change the regex engine.
_PINNED = {
    "ruby": re.compile(rf"(?:ruby-)?({_NUMBER})"),
    "php": re.compile(rf"(?:php-)?({_NUMBER})"),
    "java": re.compile(rf"(?!graalvm)(?:[a-z][a-z0-9]*-){{0,3}}({_NUMBER})"),
}
_RUBY_COMMENT = re.compile(r"(?m)^=begin(?s:.*?)(?:^=end|\Z)|#.*")
_STRINGS = r"""((?:["'][^"'\n]{0,40}["'](?:\.freeze)?\s{0,80},?\s{0,80}){1,8})"""
_IN_A_GEMFILE = re.compile(rf"(?m)^[ \t]*ruby[ \t(\[]+{_STRINGS}")
_IN_A_GEMSPEC = re.compile(
    rf"\.required_ruby_version\s*=\s*(?:Gem::Requirement\.(?:new|create)[( ])?[\[\s]*{_STRINGS}"
)


def oldest_declared(home: Home, language: str) -> Version | None:
    """The oldest version of a language that a file's project allows; None if it does not say."""
    if home.path is None or language not in _FILES:
        return None
    if version := project_settings(home).versions.get(language):
        return version
    for folder in home.path.parents:
        paths = [folder / name for name in _FILES[language]]
        if language == "ruby":
            paths += _gemspecs_in(folder)
        stamps = ((path, home.note_above(path)) for path in paths)
        found = [v for path, stamp in stamps if stamp for v in _declared(path, stamp, language)]
        if found:
            # `3` and `3.2` both name a series, which starts at `3.0` and at `3.2`.
            return min((*version, 0) if len(version) == 1 else version for version in found)
        if _is_a_repository(folder):
            break
    return None


def _is_a_repository(folder: Path) -> bool:
    try:
        return (folder / ".git").exists()
    except OSError:
        return False


def _gemspecs_in(folder: Path) -> tuple[Path, ...]:
    try:
        return _listed_gemspecs(folder, folder.stat().st_mtime_ns)
    except (OSError, ValueError):
        return ()


@lru_cache(maxsize=256)
def _listed_gemspecs(folder: Path, _changed: int) -> tuple[Path, ...]:
    return tuple(sorted(folder.glob("*.gemspec")))


@lru_cache(maxsize=256)
def _declared(path: Path, _stamp: object, language: str) -> tuple[Version, ...]:
    """The oldest version that each declaration in a file allows. A malformed one says nothing."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.MAX_IMPORTED_FILE)
    except OSError:
        return ()
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")
    if path.name == "composer.json":
        found = _in_composer(text)
    elif path.name.startswith("."):
        found = _pinned(text, language, is_shared=path.name == ".tool-versions")
    else:
        found = _in_ruby(text, _IN_A_GEMSPEC if path.suffix == ".gemspec" else _IN_A_GEMFILE)
    return tuple(version for version in found if version)


def _pinned(text: str, language: str, *, is_shared: bool) -> Iterator[Version]:
    """The versions in a version manager's file. A shared one starts each line with a language."""
    for line in text.splitlines():
        words = line.partition("#")[0].split()
        if is_shared:
            words = words[1:] if words[:1] == [language] else []
        for word in words:
            if found := _PINNED[language].match(word):
                yield _numbers(found[1])


def _in_ruby(text: str, declaration: re.Pattern[str]) -> Iterator[Version]:
    for found in declaration.finditer(_RUBY_COMMENT.sub("", text)):
        yield _lower_bound(found[1])


def _in_composer(text: str) -> Iterator[Version]:
    try:
        whole = json.loads(text)
    except (ValueError, RecursionError):
        return
    for keys in (("require", "php"), ("require", "php-64bit"), ("config", "platform", "php")):
        value = whole
        for key in keys:
            value = value.get(key) if isinstance(value, dict) else None
        if isinstance(value, str):
            # In `8.1 - 8.3`, the second number is an upper bound.
            ranges = re.split(r"\|\|?", value.replace(" - ", " <="))
            yield min(map(_lower_bound, ranges))


def _lower_bound(constraints: str) -> Version:
    """The oldest version that meets all the constraints; empty if they have no lower bound."""
    bounds = _BOUND.findall(" ".join(constraints.split()))
    lower = (_numbers(number) for sign, number in bounds if not sign.startswith(("<", "!")))
    return max(lower, default=())


def _numbers(written: str) -> Version:
    return tuple(map(int, written.split(".")))

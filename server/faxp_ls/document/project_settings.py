"""A project's settings: the nearest `faxp.toml`, or `[tool.faxp]` in a `pyproject.toml`."""

import re
import tomllib
from collections.abc import Callable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from faxp import limits
from faxp_ls.document.diagnostic import WARNING_CODES, DiagnosticCode
from faxp_ls.document.ignore_patterns import IgnorePattern, exclusions, is_excluded
from faxp_ls.document.pattern_places import PatternPlace, read_places
from faxp_ls.document.workspace import Home, PatternFunction, read_functions

Codes = frozenset[DiagnosticCode]
_Value = TypeVar("_Value")
_OWN_FILE, _SHARED_FILE = "faxp.toml", "pyproject.toml"
_VERSIONED = ("java", "php", "ruby")
_VERSION = re.compile(r"[0-9]{1,4}(?:\.[0-9]{1,4}){0,3}")


class ProjectSettings(NamedTuple):
    """A setting that is malformed has its default, and a sentence in `faults` under its key."""

    path: Path | None = None
    off: Codes = frozenset()
    degree: int = 3  # The least that `polynomial` is for.
    exclude: tuple[IgnorePattern, ...] = ()
    functions: Mapping[str, PatternFunction] = {}
    places: tuple[PatternPlace, ...] = ()
    variables: str = ""  # The path of a `suricata.yaml`, from the settings' folder.
    faults: Mapping[str, str] = {}
    versions: Mapping[str, tuple[int, ...]] = {}  # The oldest that runs the code, by language.

    def places_of(self, path: Path) -> list[PatternPlace]:
        """The tables of `[[patterns]]` that name a file. Its path is absolute."""
        return [place for place in self.places if is_excluded(place.files, path)]

    def fault_of(self, *keys: str) -> str:
        """Why one of these settings, or else the whole file, is not used; empty if all are."""
        return next((self.faults[key] for key in (*keys, "") if key in self.faults), "")


def project_settings(home: Home) -> ProjectSettings:
    """The settings that hold for a file: the nearest, with the `exclude` of all that are above."""
    files = home.above(_OWN_FILE, _SHARED_FILE)
    found = [each for path, version in files if version and (each := _settings_in(path, version))]
    if not found:
        return ProjectSettings()
    by_folder = {each.path and each.path.parent: each for each in reversed(found)}
    return found[0]._replace(exclude=tuple(p for each in by_folder.values() for p in each.exclude))


def pattern_functions(home: Home) -> dict[str, PatternFunction]:
    """The functions that the editor's settings, or the project's, say take a pattern."""
    return {**home.workspace.functions, **project_settings(home).functions}


def read_switches(given: object) -> Codes:
    """The codes that the setting `warnings` turns off. Raises `ValueError` if it is malformed."""
    if isinstance(given, bool):
        return frozenset(() if given else WARNING_CODES)
    if not (isinstance(given, dict) and all(isinstance(on, bool) for on in given.values())):
        raise ValueError("it is a table from codes to true or false")
    if unknown := given.keys() - set(WARNING_CODES):
        raise ValueError(f"{min(unknown)} is none of {', '.join(WARNING_CODES)}")
    return frozenset(DiagnosticCode(code) for code, on in given.items() if not on)


def read_degree(given: object) -> int:
    """The setting `polynomial-degree`. Raises `ValueError` if it is malformed."""
    if type(given) is not int or given < 2:
        raise ValueError("it is a whole number from 2 up")
    return given


def _read_versions(given: object) -> dict[str, tuple[int, ...]]:
    if not isinstance(given, dict):
        raise ValueError('it is a table from languages to versions, as in ruby = "3.3"')
    versions = {}
    for language, written in given.items():
        if language not in _VERSIONED:
            raise ValueError(f"{language} is none of {', '.join(_VERSIONED)}")
        # TOML's number 3.10 would be read as 3.1.
        if type(written) not in (str, int) or not _VERSION.fullmatch(str(written)):
            raise ValueError(f'the version of {language} is a number in quotes, such as "3.3"')
        numbers = tuple(map(int, str(written).split(".")))
        versions[language] = numbers if numbers[1:] else (*numbers, 0)
    return versions


def _read_path(given: object) -> str:
    if not (isinstance(given, str) and given):
        raise ValueError("it is the path of a file")
    return given


def _read_exclude(given: object, folder: Path) -> tuple[IgnorePattern, ...]:
    if not (isinstance(given, list) and all(isinstance(line, str) for line in given)):
        raise ValueError("it is a list of patterns, as .gitignore has them")
    return tuple(exclusions(given, folder))


@lru_cache(maxsize=64)
def _settings_in(path: Path, _version: object) -> ProjectSettings | None:
    """The settings in a file, read once for each version of it; None if it has none."""
    try:
        table = _table_in(path)
    except (ValueError, RecursionError) as error:
        return ProjectSettings(path, faults={"": f"{path.name} is not used: {error}"})
    if table is None:
        return None
    faults, default = {}, ProjectSettings()

    def taken(key: str, read: Callable[[object], _Value], otherwise: _Value) -> _Value:
        try:
            return read(table.pop(key)) if key in table else otherwise
        except ValueError as error:
            faults[key] = f"{key} in {path.name} is not used: {error}"
            return otherwise

    settings = ProjectSettings(
        path,
        taken("warnings", read_switches, default.off),
        taken("polynomial-degree", read_degree, default.degree),
        taken("exclude", lambda given: _read_exclude(given, path.parent), default.exclude),
        taken("pattern-functions", read_functions, default.functions),
        taken("patterns", lambda given: read_places(given, path.parent), default.places),
        taken("suricata-vars", _read_path, default.variables),
        versions=taken("versions", _read_versions, default.versions),
    )
    faults |= {key: f"{path.name} has the unknown setting {key}" for key in table}
    return settings._replace(faults=faults)


def _table_in(path: Path) -> dict[str, Any] | None:
    """faxp's table in a TOML file; None if it has none. Raises `ValueError` if it is malformed."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.MAX_IMPORTED_FILE)
    except OSError:
        return None
    is_own = path.name == _OWN_FILE
    if not (is_own or b"faxp" in data):
        return None
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    whole = tomllib.loads(data.decode("utf-16" if is_wide else "utf-8-sig"))
    tools = whole.get("tool")
    table = tools.get("faxp") if isinstance(tools, dict) else None
    if not is_own:
        return table if isinstance(table, dict) else None
    if isinstance(table, dict):
        return {key: value for key, value in whole.items() if key != "tool"} | table
    return whole

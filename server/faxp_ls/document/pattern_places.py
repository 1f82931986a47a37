"""The setting `[[patterns]]`: where the patterns of a file are, and how they are used."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from faxp.settings import Mode
from faxp.syntax import FLAVORS
from faxp_ls.document.ignore_patterns import IgnorePattern, exclusions

if TYPE_CHECKING:
    import regex

_TEXTS = ("find", "containing", "flavor", "mode", "flags", "comment")


class PatternPlace(NamedTuple):
    """One table of the setting."""

    files: tuple[IgnorePattern, ...]
    keys: tuple[str, ...]
    find: "regex.Pattern[str] | None"
    containing: "regex.Pattern[str] | None"
    flavor: str
    mode: str
    flags: str  # A letter that `?` follows holds if the pattern compiles with it.
    comment: str
    refused: tuple[tuple[str, str], ...]  # A regex, and why a pattern with it is not modelled.
    tool: str = ""  # Only in faxp's own tables: whose further rules hold.


_MEMBERS = PatternPlace._fields[:-1]


def read_places(given: object, folder: Path) -> tuple[PatternPlace, ...]:
    """The setting of a file in a folder. Raises `ValueError` if it is malformed."""
    if not (isinstance(given, list) and all(isinstance(table, dict) for table in given)):
        raise ValueError("it is a list of tables, each under [[patterns]]")
    return tuple(_place(table, folder) for table in given)


def _place(table: dict[str, Any], folder: Path) -> PatternPlace:
    if unknown := table.keys() - _MEMBERS:
        raise ValueError(f"{min(unknown)} is none of {', '.join(_MEMBERS)}")
    if wrong := [key for key in _TEXTS if not isinstance(table.get(key, ""), str)]:
        raise ValueError(f"{wrong[0]} is a string")
    files, keys = _strings(table, "files"), _strings(table, "keys")
    find, containing = _regex(table, "find"), _regex(table, "containing")
    if not (files and (keys or find)):
        raise ValueError("each table needs files, and keys or find")
    if find and "pattern" not in find.groupindex:
        raise ValueError("find needs a group (?P<pattern>…)")
    flavor, mode = table.get("flavor", "python"), table.get("mode", Mode.SEARCH.value)
    if flavor not in FLAVORS:
        raise ValueError(f"the flavor is one of {', '.join(FLAVORS)}")
    if mode not in list(Mode):
        raise ValueError("the mode is search, match or fullmatch")
    flags, comment = table.get("flags", ""), table.get("comment", "").strip()
    if strays := set(flags) - set(FLAVORS[flavor].parser().flag_letters + "b?"):
        raise ValueError(f"{flavor} has no flag {min(strays)}")
    globs, refused = tuple(exclusions(files, folder)), _refused(table.get("refused", {}))
    return PatternPlace(globs, keys, find, containing, flavor, mode, flags, comment, refused)


def _strings(table: dict[str, Any], key: str) -> tuple[str, ...]:
    given = table.get(key, [])
    given = [given] if isinstance(given, str) else given
    if not (isinstance(given, list) and all(isinstance(each, str) for each in given)):
        raise ValueError(f"{key} is a list of strings")
    return tuple(given)


def _regex(table: dict[str, Any], key: str) -> "regex.Pattern[str] | None":
    import regex  # Unlike `re`, it takes a time-out.

    try:
        return regex.compile(table[key], regex.MULTILINE) if key in table else None
    except regex.error as error:
        raise ValueError(f"{key} is no regex: {error}") from None


def _refused(given: object) -> tuple[tuple[str, str], ...]:
    if not (
        isinstance(given, dict) and all(isinstance(why, str) and why for why in given.values())
    ):
        raise ValueError("refused is a table from texts to reasons")
    return tuple((re.escape(text), why) for text, why in given.items())

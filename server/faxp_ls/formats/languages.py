"""The one list of languages, `languages.json`, which the editor extension reads too."""

import json
from pathlib import Path, PurePath
from typing import NamedTuple


class Language(NamedTuple):
    """Each member is a list with spaces: of suffixes, or of an editor's names for the language."""

    suffixes: str
    vscode: str
    neovim: str


_LISTS = json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))
LANGUAGES = {name: Language(**members) for name, members in _LISTS["read"].items()}
# Each has a module in `source/hosts`.
HOSTS = ("go", "rust", "java", "csharp", "ruby", "php", "shell")


def suffix_of(path: str) -> str:
    """A file's suffix in small letters, or its name if it has none, as with `.htaccess`."""
    name = PurePath(path).name.lower()
    return PurePath(name).suffix or (name if name.startswith(".") else "")


def language_of(path: str, language_id: str = "") -> str:
    """A file's language, by its suffix or else by the editor's name; empty if it is not listed."""
    suffix = suffix_of(path)
    by_suffix = [name for name, each in LANGUAGES.items() if suffix in each.suffixes.split()]
    by_id = [n for n, e in LANGUAGES.items() if language_id in f"{e.vscode} {e.neovim}".split()]
    return next(iter(by_suffix + by_id), "")


def usual_flavor(path: str, language_id: str) -> str:
    """The flavor of a language's own regexes; Python's if it is not known."""
    signs = {language_of(path, language_id), language_id, suffix_of(path)}
    flavors: dict[str, str] = _LISTS["flavors"]
    return next((name for name, own in flavors.items() if signs & {*own.split()}), "python")

"""The files around a document: the only ones that its reader may open."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from stat import S_ISREG
from typing import NamedTuple

from faxp.settings import Mode


class PatternFunction(NamedTuple):
    """A function that takes a pattern, as the user's settings name it."""

    mode: str = Mode.SEARCH.value
    argument: int | str = 0


def read_functions(given: object) -> dict[str, PatternFunction]:
    """The setting that names such functions. Raises `ValueError` if it is malformed."""
    if isinstance(given, list) and all(isinstance(name, str) for name in given):
        return dict.fromkeys(given, PatternFunction())
    if not isinstance(given, dict):
        raise ValueError("it is a list of names, or a table from names to modes")
    functions = {}
    for name, value in given.items():
        members = value if isinstance(value, dict) else {"mode": value}
        mode, argument = members.get("mode", Mode.SEARCH.value), members.get("argument", 0)
        if mode not in list(Mode) or members.keys() - {"mode", "argument"}:
            raise ValueError(f"{name} takes a mode (search, match or fullmatch) and an argument")
        if not (isinstance(argument, str) or (type(argument) is int and argument >= 0)):
            raise ValueError(f"the argument of {name} is a keyword, or a position from 0")
        functions[name] = PatternFunction(mode, argument)
    return functions


@dataclass(frozen=True)
class Workspace:
    roots: tuple[Path, ...] = ()  # With links resolved.
    functions: Mapping[str, PatternFunction] = field(default_factory=dict)
    unsaved: Mapping[Path, str] = field(default_factory=dict)  # The editor's own texts.

    def encloses(self, path: Path) -> bool:
        """Whether a path's text puts it in one of the roots. This is asked before the disk is: on
        Windows, looking up `//host/share` would contact that host.
        """
        return self._is_under_a_root(Path(os.path.normpath(path)))

    def holds(self, path: Path) -> bool:
        """Whether a path is in one of the roots, by its text and wherever its links lead."""
        try:
            return self.encloses(path) and self._is_under_a_root(path.resolve())
        except (OSError, RuntimeError, ValueError):
            return False

    def _is_under_a_root(self, path: Path) -> bool:
        return any(path.is_relative_to(root) for root in self.roots)

    def version(self, path: Path) -> object:
        """What changes when a file does; None if it is no regular file."""
        if (text := self.unsaved.get(path)) is not None:
            return hash(text)
        try:
            status = path.stat()
        except (OSError, ValueError):
            return None
        return (status.st_mtime_ns, status.st_size) if S_ISREG(status.st_mode) else None

    def data(self, path: Path, most: int) -> bytes:
        """A file's content. Raises `OSError` if it is outside, or has more than `most` bytes."""
        if not self.holds(path):
            raise OSError("it is outside the workspace")
        if self.version(path) is None:
            raise OSError("it is not a regular file" if path.exists() else "there is no such file")
        if (text := self.unsaved.get(path)) is not None:
            return text.encode(errors="replace")
        with path.open("rb") as file:
            data = file.read(min(path.stat().st_size, most) + 1)
        if len(data) > most:
            raise OSError(f"it is larger than the limit of {most // 10**6} MB")
        return data


@dataclass(frozen=True)
class Home:
    """Where a document is saved. It notes which other files the document rests on."""

    path: Path | None = None
    workspace: Workspace = Workspace()
    versions: dict[Path, object] = field(default_factory=dict)

    def note(self, path: Path) -> object:
        """Notes that the document depends on a file, or on its absence, and gives its version.

        A file outside the workspace is not looked up.
        """
        return self._noted(path) if self.workspace.encloses(path) else None

    def above(self, *names: str) -> Iterator[tuple[Path, object]]:
        """The files of these names in each folder above the document, each with its version."""
        if self.path is None:
            return
        for folder in self.path.parents:
            for name in names:
                yield folder / name, self._noted(folder / name)

    def note_above(self, path: Path) -> object:
        """As `note`, for a file in a folder above the document, in the workspace or not."""
        return self._noted(path)

    def _noted(self, path: Path) -> object:
        if path not in self.versions:
            self.versions[path] = self.workspace.version(path)
        return self.versions[path]

    @property
    def within_project(self) -> PurePath:
        """The document's path from the innermost root that holds it, or else its name alone."""
        if self.path is None:
            return PurePath()
        roots = (root for root in self.workspace.roots if self.path.is_relative_to(root))
        return self.path.relative_to(max(roots, default=self.path.parent))

    def is_current(self) -> bool:
        """Whether no file that the document depends on has changed."""
        return all(self.workspace.version(at) == was for at, was in list(self.versions.items()))

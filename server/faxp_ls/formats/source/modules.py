"""The other files of a workspace that a source file imports from. They are parsed, never run."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Generic, TypeVar

from faxp import limits
from faxp_ls.analysis.caches import CACHES
from faxp_ls.document.lines import Lines
from faxp_ls.document.workspace import Home
from faxp_ls.formats.source.syntax import Syntax

Reading = TypeVar("Reading")
_TREE_BYTES = 50  # For each byte of code.


class Modules(Generic[Reading]):
    """Opens each file once for one reading of a document. `evaluate` makes what is kept of it."""

    def __init__(
        self,
        home: Home,
        parse: Callable[[Lines, Path], Syntax],
        evaluate: Callable[[Syntax, Path], Reading],
    ) -> None:
        self.home, self._parse, self._evaluate = home, parse, evaluate
        self._opened: dict[Path, Reading] = {}

    def first(self, paths: Iterable[Path]) -> Path | None:
        """The first of these files that exists."""
        return next((path for path in paths if self.home.note(path) is not None), None)

    def having(self, path: Path, *words: str) -> Reading | None:
        """A file, if it can be read and holds all of these words."""
        key = path, self.home.note(path), self.home.workspace.roots
        text = CACHES.answers.ensure((Modules, key), lambda: self._text(path), len)
        if not (text and all(word in text for word in words)):
            return None
        if path not in self._opened and len(self._opened) < limits.MAX_IMPORTS:
            syntax = CACHES.answers.ensure(
                (Syntax, key),
                lambda: self._parse(Lines(text), path),
                lambda _: _TREE_BYTES * len(text),
            )
            self._opened[path] = self._evaluate(syntax, path)
        return self._opened.get(path)

    def _text(self, path: Path) -> str:
        """A file's text; empty if it cannot be read."""
        try:
            return self.home.workspace.data(path, limits.MAX_IMPORTED_FILE).decode("utf-8-sig")
        except (OSError, UnicodeDecodeError):
            return ""

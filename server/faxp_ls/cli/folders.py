"""Finding the files to check, without those that git ignores."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from pathspec import GitIgnoreSpec

from faxp_ls.formats.registry import format_of


def files_in(path: Path, on_error: Callable[[OSError], object]) -> Iterator[Path]:
    """The path itself, or a folder's files of a known format that are not hidden or ignored."""
    if not os.path.isdir(path):
        yield path
        return
    ignores = cache(_ignores)
    above = _folders_above(path.resolve())

    def is_ignored(relative: Path, ending: str = "") -> bool:
        inside = [(path / folder, relative.relative_to(folder)) for folder in relative.parents]
        # The nearest file that speaks of it decides.
        for folder, name in (*inside, *((folder, to / relative) for folder, to in above)):
            verdict = ignores(folder).check_file(name.as_posix() + ending).include
            if verdict is not None:
                return verdict
        return False

    # A folder that is asked for by name is checked, whatever those above say of it.
    above = [] if is_ignored(Path(), "/") else above
    for folder, subfolders, names in os.walk(path, onerror=on_error):
        here = Path(folder).relative_to(path)
        visible = (name for name in sorted(subfolders) if not name.startswith("."))
        subfolders[:] = [name for name in visible if not is_ignored(here / name, "/")]
        known = (name for name in sorted(names) if format_of(name) and not is_ignored(here / name))
        # Reading a pipe would wait for ever.
        yield from (file for name in known if not (file := Path(folder, name)).is_fifo())


def _folders_above(path: Path) -> list[tuple[Path, Path]]:
    """Up to the root of its repository, each with the way down from there."""
    chain = [path, *path.parents]
    root = next((at for at, folder in enumerate(chain) if os.path.exists(folder / ".git")), 0)
    return [(folder, path.relative_to(folder)) for folder in chain[1 : root + 1]]


def _ignores(folder: Path) -> GitIgnoreSpec:
    lines = []
    with suppress(OSError):
        for line in (folder / ".gitignore").read_text("utf-8-sig", "replace").splitlines():
            with suppress(ValueError):  # As git does, pass over a malformed line.
                GitIgnoreSpec.from_lines([line])
                lines.append(line)
    return GitIgnoreSpec.from_lines(lines)

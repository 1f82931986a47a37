"""Finding the files to check, without those that git ignores."""

import os
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path

from faxp_ls.cli.gitignore import IgnorePattern, is_ignored, patterns_within, tracked_but_ignored
from faxp_ls.formats.registry import format_of


def files_in(path: Path, on_error: Callable[[OSError], object]) -> Iterator[Path]:
    """The path itself, or a folder's files of a known format that are not hidden or ignored."""
    if not os.path.isdir(path):
        yield path
        return
    root = path.resolve()
    in_force, forced = {root: _patterns_above(root)}, set[Path]()
    for folder, subfolders, names in os.walk(path, onerror=on_error):
        here = root / Path(folder).relative_to(path)
        above = in_force.pop(here)
        patterns = None if above is None else patterns_within(here, above)
        if here == root or ".git" in (*subfolders, *names):
            forced.update(p for name in tracked_but_ignored(here) for p in _lineage(here, name))

        visible = (here / name for name in sorted(subfolders) if not name.startswith("."))
        subfolders.clear()
        for each in visible:
            # Inside an ignored folder no pattern counts, and only tracked files are checked.
            ignored = patterns is None or is_ignored(patterns, each, is_folder=True)
            if not ignored or each in forced:
                in_force[each] = None if ignored else patterns
                subfolders.append(each.name)
        for name in filter(format_of, sorted(names)):
            ignored = patterns is None or is_ignored(patterns, here / name, is_folder=False)
            # Reading a pipe would wait for ever.
            if (not ignored or here / name in forced) and not Path(folder, name).is_fifo():
                yield Path(folder, name)


def _lineage(folder: Path, name: Path) -> Iterator[Path]:
    """The path `name` in a folder, and each of its parents up to that folder."""
    return (folder / each for each in (name, *name.parents))


def _patterns_above(path: Path) -> list[IgnorePattern] | None:
    """The ignore patterns of the folders from the repository's root down to a path's parent."""
    folders = [path, *path.parents]
    root = next((at for at, folder in enumerate(folders) if os.path.exists(folder / ".git")), 0)
    patterns: list[IgnorePattern] = []
    for folder, inner in pairwise(folders[root::-1]):
        patterns = patterns_within(folder, patterns)
        if is_ignored(patterns, inner, is_folder=True):
            return []  # A folder that is asked for by name is checked, whatever those above say.
    return patterns


def root_of(path: Path) -> Path:
    """The folder whose files a checked one may refer to: the working one if that holds the path."""
    real, working = path.resolve(), Path.cwd().resolve()
    if real.is_relative_to(working) and working != Path(working.anchor):
        return working
    return real if real.is_dir() else real.parent

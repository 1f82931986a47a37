"""Finding the files to check, without those that git ignores."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from pathlib import Path

from faxp_ls.cli.gitignore import patterns_within, tracked_but_ignored
from faxp_ls.document.ignore_patterns import IgnorePattern, exclusions, is_excluded, is_ignored
from faxp_ls.document.project_settings import ProjectSettings, project_settings
from faxp_ls.document.workspace import Home
from faxp_ls.formats.registry import Format, format_of

_SHEBANG = re.compile(rb"#![ \t]*\S*/(?:env[ \t]+)?(?:ba|da)?sh\s")


@dataclass
class Selection:
    """The files to check, each once, and what was met on the way to them."""

    files: list[Path] = field(default_factory=list)
    excluded: int = 0
    errors: list[OSError] = field(default_factory=list)  # Of folders that cannot be listed.
    settings: dict[Path, ProjectSettings] = field(default_factory=dict)  # By folder.


def select_files(paths: Sequence[Path], exclude: Sequence[str]) -> Selection:
    """The files in these paths, less those that `exclude` or their project's settings name."""
    selection, by_target = Selection(), dict[str, Path]()
    real_folder = cache(lambda folder: Path(os.path.realpath(folder)))

    def located(path: Path) -> tuple[Path, ProjectSettings]:
        folder = real_folder(path.parent)
        if folder not in selection.settings:
            selection.settings[folder] = project_settings(Home(folder / path.name))
        return folder / path.name, selection.settings[folder]

    def is_read(path: Path) -> bool:
        return saved_format(*located(path)) is not None

    for given in paths:
        own = list(exclusions(exclude, root_of(given))) if exclude else []
        for path in files_in(given, selection.errors.append, is_read):
            real, settings = located(path)
            if is_excluded([*settings.exclude, *own], real):
                known = format_of(path.name)
                selection.excluded += not (known and known.is_incidental)
            # A file with links to it is checked under its own name.
            elif (target := os.path.realpath(path)) not in by_target or (
                by_target[target].is_symlink() and not path.is_symlink()
            ):
                by_target[target] = path
    selection.files = list(by_target.values())
    return selection


def saved_format(path: Path, settings: ProjectSettings) -> Format | None:
    """The format of a file on disk, whose path is absolute. A script may tell it by `#!`."""
    known = format_of(path.name, has_places=bool(settings.places_of(path)))
    if known is None and not path.suffix:
        with suppress(OSError):
            if path.is_file():
                with path.open("rb") as file:
                    return format_of("", "sh") if _SHEBANG.match(file.read(100)) else None
    return known


def files_in(
    path: Path,
    on_error: Callable[[OSError], object],
    is_read: Callable[[Path], object] = lambda path: format_of(path.name),
) -> Iterator[Path]:
    """The path itself, or a folder's files that are read, and are not hidden or ignored."""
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

        visible = (here / name for name in sorted(subfolders) if _is_searched(name))
        subfolders.clear()
        for each in visible:
            # Inside an ignored folder no pattern counts, and only tracked files are checked.
            ignored = patterns is None or is_ignored(patterns, each, is_folder=True)
            if not ignored or each in forced:
                in_force[each] = None if ignored else patterns
                subfolders.append(each.name)
        for name in (name for name in sorted(names) if is_read(Path(folder, name))):
            ignored = patterns is None or is_ignored(patterns, here / name, is_folder=False)
            # Reading a pipe would wait for ever.
            if (not ignored or here / name in forced) and not Path(folder, name).is_fifo():
                yield Path(folder, name)


def _is_searched(folder: str) -> bool:
    """Of the hidden folders, only those that hold a project's own workflows and settings are."""
    return not folder.startswith(".") or folder in (".github", ".gitlab")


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
    # Unlike `resolve`, this takes a link that leads to itself.
    real, working = Path(os.path.realpath(path)), Path.cwd().resolve()
    if real.is_relative_to(working) and working != Path(working.anchor):
        return working
    return real if os.path.isdir(real) else real.parent

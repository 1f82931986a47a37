"""Which file of the workspace a dotted name is in."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from faxp_ls.document.workspace import Home


def places_of(dotted: str, importer: Path, home: Home) -> Iterator[tuple[list[Path], str]]:
    """The files that may be the module of a name, and the name within it."""
    module, _, name = dotted.lstrip(".").rpartition(".")
    level = len(dotted) - len(dotted.lstrip("."))
    if level > len(importer.parents) or not (module or level):
        return
    for root in [importer.parents[level - 1]] if level else _roots(importer, home):
        folder = root.joinpath(*module.split("."))
        plain = [folder.with_name(folder.name + ".py")] if module else []
        yield [folder / "__init__.py", *plain], name


def _roots(importer: Path, home: Home) -> list[Path]:
    """Where imports are sought: beside the importer's top package, and at the workspace's top."""
    marks = replace(home, path=importer).above("__init__.py")
    top = next((path.parent for path, version in marks if not version), importer.parent)
    tops = (each for root in home.workspace.roots for each in (root, root / "src"))
    return list(dict.fromkeys([top, *tops]))

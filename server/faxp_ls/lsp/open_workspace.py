"""The editor's workspace: its folders, and the texts of its open files."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from pygls.uris import to_fs_path

from faxp_ls.document.workspace import Workspace
from faxp_ls.lsp.server import Server


def path_of(uri: str) -> Path | None:
    """Where a URI's file is saved, with links resolved; None if it names no local file."""
    try:
        path = to_fs_path(uri) if uri.startswith("file:") else None
        return Path(path).resolve() if path else None
    except (OSError, RuntimeError, ValueError):
        return None


def workspace_of(server: Server, path: Path | None) -> Workspace:
    """The editor's workspace. With no folder open, the folder of `path` is its root."""
    folders = [folder.uri for folder in server.workspace.folders.values()]
    roots = filter(None, map(path_of, folders or filter(None, [server.workspace.root_uri])))
    return Workspace(
        tuple(roots) or ((path.parent,) if path else ()),
        server.preferences.functions,
        _OpenTexts(server),
    )


class _OpenTexts(Mapping[Path, str]):
    """The open files' texts by path, as they are at the time of asking."""

    def __init__(self, server: Server) -> None:
        self._files = server.files

    def _texts_by_path(self) -> dict[Path, str]:
        snapshots = [file.snapshot for file in list(self._files.values())]
        return {each.home.path: each.lines.text for each in snapshots if each.home.path}

    def __getitem__(self, path: Path) -> str:
        return self._texts_by_path()[path]

    def __iter__(self) -> Iterator[Path]:
        return iter(self._texts_by_path())

    def __len__(self) -> int:
        return len(self._texts_by_path())

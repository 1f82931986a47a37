"""The editor's workspace: its folders, and the texts of its open files."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from pygls.uris import to_fs_path

from faxp_ls.document.workspace import Workspace
from faxp_ls.lsp.server import Server


def path_of(uri: str) -> Path | None:
    """Where a file is saved, with links resolved."""
    try:
        path = to_fs_path(uri) if uri.startswith("file:") else None
        return Path(path).resolve() if path else None
    except (OSError, RuntimeError, ValueError):
        return None


def workspace_of(server: Server, path: Path | None) -> Workspace:
    """With no folder open, that of the file at `path` stands for one."""
    folders = [folder.uri for folder in server.workspace.folders.values()]
    roots = filter(None, map(path_of, folders or filter(None, [server.workspace.root_uri])))
    return Workspace(
        tuple(roots) or ((path.parent,) if path else ()),
        server.preferences.functions,
        _OpenTexts(server),
    )


class _OpenTexts(Mapping[Path, str]):
    """The texts as they are at the time of asking."""

    def __init__(self, server: Server) -> None:
        self._files = server.files

    def _texts(self) -> dict[Path, str]:
        snapshots = [file.snapshot for file in list(self._files.values())]
        return {each.home.path: each.lines.text for each in snapshots if each.home.path}

    def __getitem__(self, path: Path) -> str:
        return self._texts()[path]

    def __iter__(self) -> Iterator[Path]:
        return iter(self._texts())

    def __len__(self) -> int:
        return len(self._texts())

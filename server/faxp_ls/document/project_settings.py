"""The table `[tool.faxp]` of the pyproject.toml that is nearest to a file."""

import tomllib
from functools import lru_cache
from pathlib import Path
from typing import Any

from faxp import limits
from faxp_ls.document.workspace import Home

FILE = "pyproject.toml"


def project_settings(home: Home) -> dict[str, Any]:
    """A file's settings; empty if it has none. Raises `ValueError` if they are malformed."""
    for path, version in home.above(FILE):
        if version:
            return _table(path, version)
    return {}


@lru_cache(maxsize=64)
def _table(path: Path, _version: object) -> dict[str, Any]:
    """The table of settings in a file, read once for each version of it."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.MAX_IMPORTED_FILE)
    except OSError:
        return {}
    if b"faxp" not in data:
        return {}
    tools = tomllib.loads(data.decode("utf-8-sig")).get("tool")
    table = tools.get("faxp") if isinstance(tools, dict) else None
    return table if isinstance(table, dict) else {}

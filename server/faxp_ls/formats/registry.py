"""Which reader a file gets."""

from collections.abc import Callable
from pathlib import PurePath

from faxp_ls.formats.faxp_file import read_faxp
from faxp_ls.formats.lines import Lines
from faxp_ls.formats.model import Document

Reader = Callable[[Lines], Document]

_BY_SUFFIX: dict[str, Reader] = {".faxp": read_faxp}
_BY_LANGUAGE: dict[str, Reader] = {"faxp": read_faxp}

SUFFIXES = tuple(_BY_SUFFIX)


def reader_for(path: str, language_id: str = "") -> Reader | None:
    return _BY_LANGUAGE.get(language_id) or _BY_SUFFIX.get(PurePath(path).suffix.lower())

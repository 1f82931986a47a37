"""Finding and reading the files to check."""

import codecs
import os
from collections.abc import Callable, Iterator
from pathlib import Path

from faxp_ls.formats.lines import Lines
from faxp_ls.formats.registry import reader_for

# The UTF-32 marks come first: one of them starts with a UTF-16 mark.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Unreadable(Exception):
    def __init__(self, message: str, line: int = 1) -> None:
        super().__init__(message)
        self.line = line


def files_in(path: Path, on_error: Callable[[OSError], object]) -> Iterator[Path]:
    """The path itself, or a folder's files of a known format, outside hidden folders."""
    if not os.path.isdir(path):
        yield path
        return
    for folder, subfolders, names in os.walk(path, onerror=on_error):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        yield from (Path(folder, name) for name in sorted(names) if reader_for(name))


def read_lines(path: Path) -> Lines:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise Unreadable(error.strerror or str(error)) from None
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        raise Unreadable("this looks like UTF-16 with no byte order mark: save it as UTF-8")
    try:
        return Lines(data.decode(encoding).removeprefix("\ufeff"))
    except UnicodeDecodeError as error:
        line = len(Lines(data[: error.start].decode(encoding, "replace")))
        message = f"line {line} is not valid {encoding.upper()}: save the file as UTF-8"
        raise Unreadable(message, line) from None

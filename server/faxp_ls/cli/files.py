"""Reading a file however it was saved."""

import codecs
import io
import re
import tokenize
from pathlib import Path

from faxp import limits
from faxp_ls.formats.comments import A_TEST
from faxp_ls.formats.lines import Lines
from faxp_ls.formats.registry import FAXP, PYTHON, TOO_LARGE, Format

# The UTF-32 marks come first: one of them starts with a UTF-16 mark.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

# Stray bytes do no harm in a comment that is no test.
_PROSE_COMMENT = rf"(?m)(?:^[ \t]*(?:#|//)(?![ \t]*{A_TEST}).*|/\*(?![ \t]*{A_TEST})[\s\S]*?\*/)"


class Unreadable(Exception):
    def __init__(self, message: str, line: int = 1) -> None:
        super().__init__(message)
        self.line = line


def read_lines(path: Path, known: Format | None) -> Lines:
    try:
        with path.open("rb") as file:
            # `read` sets aside all the room that it is given.
            data = file.read(min(path.stat().st_size or limits.MAX_FILE, limits.MAX_FILE) + 1)
    except OSError as error:
        raise Unreadable(error.strerror or str(error)) from None
    if len(data) > limits.MAX_FILE:
        raise Unreadable(TOO_LARGE)
    try:
        return Lines(_decoded(data, known).removeprefix("\ufeff"))
    except Unreadable:
        # Another language's file is none of our business unless it holds a test.
        if known is FAXP or re.search(A_TEST, data.replace(b"\0", b"").decode("cp1252", "replace")):
            raise
        return Lines("")


def _decoded(data: bytes, known: Format | None) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        raise Unreadable("this looks like UTF-16 with no byte order mark: save it as UTF-8")
    encoding = encoding or (_declared(data) if known is PYTHON else "utf-8")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if known not in (FAXP, PYTHON) and encoding == "utf-8":
            text = data.decode(errors="surrogateescape")
            if not re.search("[\udc80-\udcff]", re.sub(_PROSE_COMMENT, "", text)):
                return text
        line = len(Lines(data[: error.start].decode(encoding, "replace")))
        message = f"line {line} is not valid {encoding.upper()}: save the file as UTF-8"
        raise Unreadable(message, line) from None
    except (LookupError, UnicodeError):
        raise Unreadable(f"the coding line names {encoding}, which cannot read this file") from None


def _declared(data: bytes) -> str:
    """The encoding that a Python file's coding line names."""
    readline = io.BytesIO(re.sub(rb"[\x80-\xff]", b"", data[:1000])).readline
    try:
        return tokenize.detect_encoding(readline)[0]
    except SyntaxError as error:
        raise Unreadable(f"the coding line is wrong: {error.msg}") from None

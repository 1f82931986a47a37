"""Decoding a file however it was saved."""

import codecs
import io
import re
import tokenize
from bisect import bisect_left
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from faxp import limits
from faxp.errors import Span
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Document, RuleDef
from faxp_ls.formats.comments import A_TEST
from faxp_ls.formats.registry import FAXP, PYTHON, TOO_LARGE, Format

# The UTF-32 marks come first: one of them starts with a UTF-16 mark.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


class Unreadable(Exception):
    def __init__(self, message: str, line: int = 1) -> None:
        super().__init__(message)
        self.line = line


class DecodedFile(NamedTuple):
    lines: Lines
    guessed: Sequence[int] = ()  # Where a byte that is no UTF-8 was taken for Windows-1252.

    def rests_on_a_guess(self, span: Span) -> bool:
        return bisect_left(self.guessed, span.start) < bisect_left(self.guessed, span.end)

    def without_guesses(self, document: Document) -> Document:
        """The document less its untested rules with a guessed byte. A tested one is an error."""
        if self.guessed and not all(test.is_implicit for test, _ in document.tests):
            self._refuse_tested_guesses(document)
        for section in document.sections if self.guessed else ():
            section.rules = [
                rule
                for rule in section.rules
                if not any(map(self.rests_on_a_guess, _written(rule)))
            ]
        return document

    def _refuse_tested_guesses(self, document: Document) -> None:
        spans = [test.string.span for test, _ in document.tests]
        for section in document.sections:
            together = section.tests or section.kind.rules_compete
            spans += (
                at for rule in section.rules if together or rule.tests for at in _written(rule)
            )
        for span in filter(self.rests_on_a_guess, sorted(spans)):
            at = self.guessed[bisect_left(self.guessed, span.start)]
            raise _not_valid(self.lines.locate(at)[0] + 1, "utf-8")


def _written(rule: RuleDef) -> list[Span]:
    return [segment.span for segment in rule.pattern.segments] if rule.pattern else []


def read_bytes(path: Path, most: int = limits.MAX_FILE) -> bytes:
    try:
        with path.open("rb") as file:
            # `read` sets aside all the room that it is given.
            data = file.read(min(path.stat().st_size or most, most) + 1)
    except OSError as error:
        raise Unreadable(error.strerror or str(error)) from None
    if len(data) > most:
        raise Unreadable(f"the file is larger than the limit of {most // 10**6} MB")
    return data


def read_file(path: Path, known: Format | None) -> DecodedFile:
    data = read_bytes(path)
    try:
        return decoded(data, known)
    except Unreadable:
        # Another language's file is none of our business unless it holds a test.
        if known is FAXP or re.search(A_TEST, data.replace(b"\0", b"").decode("cp1252", "replace")):
            raise
        return DecodedFile(Lines(""))


def decoded(data: bytes, known: Format | None) -> DecodedFile:
    if len(data) > limits.MAX_FILE:
        raise Unreadable(TOO_LARGE)
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        raise Unreadable("this looks like UTF-16 with no byte order mark: save it as UTF-8")
    encoding = encoding or (_declared(data) if known is PYTHON else "utf-8")
    try:
        return DecodedFile(Lines(data.decode(encoding).removeprefix("\ufeff")))
    except UnicodeDecodeError as error:
        if known in (FAXP, PYTHON) or encoding != "utf-8":
            raise _not_valid(
                len(Lines(data[: error.start].decode(encoding, "replace"))), encoding
            ) from None
    except (LookupError, UnicodeError):
        raise Unreadable(f"the coding line names {encoding}, which cannot read this file") from None
    text = data.decode("utf-8-sig", "surrogateescape")
    guesses = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return DecodedFile(
        Lines(text.translate(guesses)), [at.start() for at in _STRAY_BYTE.finditer(text)]
    )


def _not_valid(line: int, encoding: str) -> Unreadable:
    name = encoding.upper().removesuffix("-SIG")
    cause = ", but perhaps Latin-1 or Windows-1252" * (name == "UTF-8")
    return Unreadable(f"line {line} is not valid {name}{cause}: save the file as UTF-8", line)


def _declared(data: bytes) -> str:
    """The encoding that a Python file's coding line names."""
    readline = io.BytesIO(re.sub(rb"[\x80-\xff]", b"", data[:1000])).readline
    try:
        return tokenize.detect_encoding(readline)[0]
    except SyntaxError as error:
        raise Unreadable(f"the coding line is wrong: {error.msg}") from None

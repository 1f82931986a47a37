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
from faxp_ls.formats.refusals import TOO_LARGE
from faxp_ls.formats.registry import FAXP, PYTHON, Format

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
        """Whether a span holds a byte that was no UTF-8, and was taken for Windows-1252."""
        return bisect_left(self.guessed, span.start) < bisect_left(self.guessed, span.end)

    def without_guesses(self, document: Document) -> Document:
        """The document less its untested rules with a guessed byte. A tested one is an error."""
        if not self.guessed:
            return document
        if not all(test.is_implicit for test, _ in document.tests):
            self._refuse_tested_guesses(document)
        for section in document.sections:
            section.rules = [
                rule
                for rule in section.rules
                if not any(map(self.rests_on_a_guess, _pattern_spans(rule)))
            ]
        return document

    def _refuse_tested_guesses(self, document: Document) -> None:
        """Raises `Unreadable` if a test's string or a tested pattern has a guessed byte."""
        spans = [test.string.span for test, _ in document.tests]
        for section in document.sections:
            together = section.tests or section.kind.rules_compete
            spans += (
                at
                for rule in section.rules
                if together or rule.tests
                for at in _pattern_spans(rule)
            )
        for span in filter(self.rests_on_a_guess, sorted(spans)):
            at = self.guessed[bisect_left(self.guessed, span.start)]
            raise _encoding_error(self.lines.locate(at)[0] + 1, "utf-8")


def _pattern_spans(rule: RuleDef) -> list[Span]:
    return [segment.span for segment in rule.pattern.segments] if rule.pattern else []


def read_bytes(path: Path, most: int = limits.MAX_FILE) -> bytes:
    """A file's bytes. Raises `Unreadable` if it cannot be read, or has more than `most`."""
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
    """Reads and decodes a file. An undecodable source file with no tests counts as empty."""
    data = read_bytes(path)
    try:
        return decoded(data, known)
    except Unreadable:
        # Another language's file is none of our business unless it holds a test.
        if known is FAXP or re.search(A_TEST, data.replace(b"\0", b"").decode("cp1252", "replace")):
            raise
        return DecodedFile(Lines(""))


def decoded(data: bytes, known: Format | None) -> DecodedFile:
    """Decodes bytes by their byte order mark or coding line, or as UTF-8. Raises `Unreadable`."""
    if len(data) > limits.MAX_FILE:
        raise Unreadable(TOO_LARGE)
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        raise Unreadable("this looks like UTF-16 with no byte order mark: save it as UTF-8")
    encoding = encoding or (_declared_encoding(data) if known is PYTHON else "utf-8")
    try:
        return DecodedFile(Lines(data.decode(encoding).removeprefix("\ufeff")))
    except UnicodeDecodeError as error:
        if known in (FAXP, PYTHON) or encoding != "utf-8":
            raise _encoding_error(
                len(Lines(data[: error.start].decode(encoding, "replace"))), encoding
            ) from None
    except (LookupError, UnicodeError):
        raise Unreadable(f"the coding line names {encoding}, which cannot read this file") from None
    text = data.decode("utf-8-sig", "surrogateescape")
    guesses = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return DecodedFile(
        Lines(text.translate(guesses)), [at.start() for at in _STRAY_BYTE.finditer(text)]
    )


def _encoding_error(line: int, encoding: str) -> Unreadable:
    name = encoding.upper().removesuffix("-SIG")
    guess = ", but perhaps Latin-1 or Windows-1252" if name == "UTF-8" else ""
    return Unreadable(f"line {line} is not valid {name}{guess}: save the file as UTF-8", line)


def _declared_encoding(data: bytes) -> str:
    """The encoding that a Python file's coding line names."""
    readline = io.BytesIO(re.sub(rb"[\x80-\xff]", b"", data[:1000])).readline
    try:
        return tokenize.detect_encoding(readline)[0]
    except SyntaxError as error:
        raise Unreadable(f"the coding line is wrong: {error.msg}") from None

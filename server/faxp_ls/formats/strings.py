"""Test strings: reading `"…"` and `'…'`, mapping characters back to the file, writing edits."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from faxp import Edit
from faxp.errors import Span
from faxp.explain.question import Text, codes_of

_NAMED_ESCAPES = {"\\": "\\", '"': '"', "n": "\n", "r": "\r", "t": "\t", "0": "\0"}
_ESCAPE_LETTERS = {char: letter for letter, char in _NAMED_ESCAPES.items()}
_PART = re.compile(
    r"""(?P<plain>[^"\\]+)
      | \\(?: (?P<named>[\\"nrt0]) | x(?P<byte>[0-9a-fA-F]{2})
            | u(?P<short>[0-9a-fA-F]{4}) | u\{(?P<long>[0-9a-fA-F]+)\} )""",
    re.VERBOSE,
)
_BAD_ESCAPE = re.compile(r"\\(?:[xuU]\{?[0-9a-fA-F]{0,8}\}?|.?)", re.DOTALL)
_OTHER_LANGUAGES = {"a": r"\x07", "b": r"\x08", "e": r"\x1b", "f": r"\x0c", "v": r"\x0b", "'": "'"}
# Printable to Unicode, yet drawn as nothing or as part of a neighbour.
_UNSEEN = re.compile(
    "[\u0300-\u036f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u2800\u3164\ufe00-\ufe0f\uffa0"
    "\U000e0100-\U000e01ef]"
)


class Malformed(Exception):
    """Part of a line cannot be read."""

    def __init__(self, message: str, span: Span) -> None:
        super().__init__(message)
        self.span = span


class _Part(NamedTuple):
    """A run of plain text, or one escape."""

    written: str
    value: str


@dataclass(frozen=True)
class StringLiteral:
    span: Span  # With the quotes.
    quote: str
    parts: tuple[_Part, ...]

    def value(self, *, is_bytes: bool) -> Text:
        if not is_bytes:
            return "".join(part.value for part in self.parts)
        try:
            return b"".join(map(_encode, self.parts))
        except UnicodeEncodeError:
            raise Malformed(
                "a lone surrogate has no bytes: write them as \\xHH", self.span
            ) from None

    def spans(self, *, is_bytes: bool) -> list[Span]:
        """Where each position of the value is written. The bytes of a character share a span."""
        spans, start = [], self.span.start + 1
        for unit in self._units():
            span = Span(start, start + len(unit.written))
            spans += [span] * (len(_encode(unit)) if is_bytes else 1)
            start = span.end
        return spans

    def edited(self, edits: Iterable[Edit], *, is_bytes: bool) -> str:
        """The literal after these edits. What they do not touch keeps its spelling."""
        inserted: defaultdict[int, list[int]] = defaultdict(list)
        changed: dict[int, list[int]] = {}
        for edit in edits:
            if edit.kind == "insert":
                inserted[edit.position] += codes_of(edit.new)
            else:
                changed[edit.position] = list(codes_of(edit.new))

        units: list[_Part | int] = []  # What is kept, and the codes of what is new.
        position = 0
        for unit in self._units():
            codes = codes_of(_encode(unit) if is_bytes else unit.value)
            units += inserted.pop(position, [])
            covered = range(position, position + len(codes))
            if any(at in changed or at in inserted for at in covered):
                for at, code in zip(covered, codes, strict=True):
                    units += inserted.pop(at, []) + changed.get(at, [code])
            else:
                units.append(unit)
            position = covered.stop
        units += inserted.pop(position, [])
        return self._write(units, is_bytes)

    def _write(self, units: list[_Part | int], is_bytes: bool) -> str:
        parts: list[_Part] = []
        for is_new, group in groupby(units, key=lambda unit: isinstance(unit, int)):
            if is_new:
                parts += _new_parts([u for u in group if isinstance(u, int)], is_bytes)
            else:
                parts += (unit for unit in group if isinstance(unit, _Part))
        if self.quote == "'" and all(p.written == p.value != "'" for p in parts):
            return "'" + "".join(part.written for part in parts) + "'"
        quoted = (escape(p.value) if p.written in '\\"' else p.written for p in parts)
        return '"' + "".join(quoted) + '"'

    def _units(self) -> Iterator[_Part]:
        for part in self.parts:
            if part.written == part.value:
                yield from (_Part(char, char) for char in part.value)
            else:
                yield part


def is_invisible(char: str) -> bool:
    return not char.isprintable() or bool(_UNSEEN.match(char))


def escape(char: str) -> str:
    """The escape that stands for a character of a text string."""
    code = ord(char)
    if char in _ESCAPE_LETTERS:
        return "\\" + _ESCAPE_LETTERS[char]
    if code < 0x80:
        return f"\\x{code:02x}"
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\u{{{code:x}}}"


def read_string(text: str, start: int, end: int) -> StringLiteral:
    """The literal that starts at `start`, on a line that stops at `end`."""
    quote = text[start : min(start + 1, end)]
    if quote == "'":
        close = text.find("'", start + 1, end)
        if close < 0:
            raise Malformed("this string has no closing '", Span(start, end))
        raw = text[start + 1 : close]
        return StringLiteral(Span(start, close + 1), quote, (_Part(raw, raw),))
    if quote != '"':
        curly = bool(quote) and unicodedata.category(quote) in ("Pi", "Pf")
        advice = (
            "these quotes are curly; use straight ones" if curly else "put the string in quotes"
        )
        raise Malformed(f"{advice}: \"...\" or '...'", Span(start, end))

    parts, at = [], start + 1
    while found := _PART.match(text, at, end):
        parts.append(_Part(found[0], _part_value(found)))
        at = found.end()
    if at == end:
        raise Malformed('this string has no closing "', Span(start, end))
    if bad := _BAD_ESCAPE.match(text, at, end):
        raise Malformed(_escape_advice(bad[0]), Span(*bad.span()))
    return StringLiteral(Span(start, at + 1), quote, tuple(parts))


def _part_value(found: re.Match[str]) -> str:
    if found["plain"]:
        return found["plain"]
    if found["named"]:
        return _NAMED_ESCAPES[found["named"]]
    code = int(found["byte"] or found["short"] or found["long"], 16)
    if code > 0x10FFFF:
        raise Malformed("there is no character above U+10FFFF", Span(*found.span()))
    return chr(code)


def _escape_advice(written: str) -> str:
    letter = written[1:2]
    backslash = "write \\\\ for a backslash, or use '...', which has no escapes"
    if letter in _OTHER_LANGUAGES:
        return f"{written} is not an escape here: write {_OTHER_LANGUAGES[letter]}, or {backslash}"
    if letter == "x":
        return f"\\x takes two hex digits, as in \\x0c; or {backslash}"
    if letter in ("u", "U"):
        return f"a character's number is written \\u00e9 or \\u{{1f600}}; or {backslash}"
    return f"{written} is not an escape: {backslash}"


def _encode(part: _Part) -> bytes:
    is_byte_escape = part.written != part.value and part.written.startswith("\\x")
    return part.value.encode("latin-1" if is_byte_escape else "utf-8")


def _new_parts(codes: list[int], is_bytes: bool) -> Iterator[_Part]:
    chars = bytes(codes).decode(errors="surrogateescape") if is_bytes else map(chr, codes)
    for char in chars:
        if is_bytes and "\udc80" <= char <= "\udcff":
            yield _Part(f"\\x{ord(char) & 0xFF:02x}", chr(ord(char) & 0xFF))
        else:
            yield _Part(escape(char) if is_invisible(char) else char, char)

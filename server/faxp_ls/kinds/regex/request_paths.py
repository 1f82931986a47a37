"""What a web server gives its patterns: a request's path, decoded and without its query.

A test's string is the URL as it is requested. For `/a%20b//c?d=1`, nginx matches `/a b/c`, and
`.htaccess` matches `a b/c`. The string keeps its source map, so marks fall on what was written.
"""

import re
from dataclasses import dataclass, replace
from itertools import groupby

from faxp.budget import watched
from faxp_ls.document.literals import Literal, LiteralPart
from faxp_ls.document.strings import TEST_STRINGS

_ENCODED = re.compile(r"%[0-9a-fA-F]{2}")


@dataclass(frozen=True)
class RequestPath:
    """How a server makes a pattern's subject from a URL."""

    server: str
    folder: str | None = None  # The URL that is taken off the front, for a folder's own rules.
    is_rooted: bool = False  # The subject surely starts with a slash.
    merges_slashes: bool = True

    def seen(self, url: Literal) -> Literal:
        """A test's string, with the value that the pattern is given."""
        return self._read(url)[0]

    def changes(self, url: Literal) -> list[str]:
        """What the server does to a test's string before it matches, in words."""
        return self._read(as_requested(url))[1]

    def doubt(self, url: Literal) -> str:
        """Why a request for this URL may reach no pattern at all; empty if it does."""
        path = re.split("[?#]", str(as_requested(url).value(is_bytes=False)))[0].lower()
        if "%00" in path:
            return f"{self.server} refuses a path with %00 before it tries a pattern"
        if "%2f" in path and self.server == "Apache":
            return "Apache refuses a path with %2F unless AllowEncodedSlashes is set"
        decoded = _text(_decoded(_without_query(list(as_requested(url).units()))))
        if _dot_segments(re.sub("/+", "/", decoded) if self.merges_slashes else decoded) is None:
            return f"{self.server} refuses a path whose .. leads above the root"
        return ""

    def _read(self, url: Literal) -> tuple[Literal, list[str]]:
        units, changes = list(url.units()), list[str]()

        def step(after: list[LiteralPart], words: str) -> None:
            if after != units:
                units[:] = after
                changes.append(words)

        step(_without_query(units), "takes off the query")
        step(_decoded(units), "decodes the path")
        if self.merges_slashes:
            repeated = {at.start() for at in re.finditer("(?<=/)/", _text(units))}
            step(_without(units, repeated), "merges repeated slashes")
        step(_without(units, _dot_segments(_text(units)) or set()), "resolves . and ..")
        if self.folder and _text(units).startswith(self.folder) and self.folder != "/":
            step(_without(units, {*range(len(self.folder))}), f"takes off {self.folder}")
        elif self.folder and _text(units).startswith("/"):
            step(_without(units, {0}), "drops the leading slash")
        return (replace(url, parts=_joined(units)) if changes else url), changes


def as_requested(url: Literal) -> Literal:
    """A test's string with the value that it is written with."""
    if url.syntax is not TEST_STRINGS or not url.opener:
        return url
    written = url.opener + "".join(part.written for part in url.parts) + url.closer
    return replace(TEST_STRINGS.read(written, 0, len(written)), span=url.span)


def _text(units: list[LiteralPart]) -> str:
    return "".join(unit.value for unit in units)


def _without(units: list[LiteralPart], positions: set[int]) -> list[LiteralPart]:
    """The units, of which those at these positions of the value stand for nothing."""
    kept, position = [], 0
    for unit in watched(units):
        kept.append(unit._replace(value="") if position in positions else unit)
        position += len(unit.value)
    return kept


def _without_query(units: list[LiteralPart]) -> list[LiteralPart]:
    text = _text(units)
    found = re.search("[?#]", text)
    return _without(units, {*range(found.start(), len(text))} if found else set())


def _decoded(units: list[LiteralPart]) -> list[LiteralPart]:
    decoded, at = [], 0
    while at < len(units):
        three = units[at : at + 3]
        if three[0].value == "%" and _ENCODED.fullmatch(code := _text(three)):
            written = "".join(unit.written for unit in three)
            decoded.append(LiteralPart(written, chr(int(code[1:], 16)), is_byte=True))
            at += 3
        else:
            decoded.append(units[at])
            at += 1
    return decoded


def _dot_segments(path: str) -> set[int] | None:
    """The positions that `.` and `..` take out of a path; None if they lead above its root."""
    if not path.startswith("/"):
        return set()
    removed, above = set[int](), list[range]()
    for segment in re.compile(r"([^/]*)(?:/|\Z)").finditer(path, 1):
        if segment[1] not in (".", ".."):
            above.append(range(*segment.span()))
            continue
        removed.update(range(*segment.span()))
        if segment[1] == "..":
            if not above:
                return None
            removed.update(above.pop())
    return removed


def _joined(units: list[LiteralPart]) -> tuple[LiteralPart, ...]:
    parts: list[LiteralPart] = []
    for is_plain, run in groupby(units, key=lambda unit: unit.written == unit.value):
        if is_plain:
            text = _text(list(run))
            parts.append(LiteralPart(text, text))
        else:
            parts += run
    return tuple(parts)

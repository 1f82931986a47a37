"""String literals of any language: their values, where each character stands, and edits to them."""

import re
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from faxp import Edit
from faxp.budget import UNLIMITED, watched
from faxp.errors import Span
from faxp.memo import cached_property
from faxp.text import Text, codes_of

# Printable to Unicode, yet drawn as nothing or as part of a neighbour.
_UNSEEN = re.compile(
    "[\u0300-\u036f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u2800\u3164\ufe00-\ufe0f\uffa0"
    "\U000e0100-\U000e01ef]"
)
_PIECE = 256  # Of a long string, only the pieces that an edit touches are taken apart.


class Malformed(Exception):
    """Part of a file cannot be read."""

    def __init__(self, message: str, span: Span) -> None:
        super().__init__(message)
        self.span = span


class LiteralPart(NamedTuple):
    """A run of plain text, or one escape. In bytes, all but a `byte` is UTF-8."""

    written: str
    value: str
    is_byte: bool = False

    def codes(self, is_bytes: bool) -> Text:
        return self.value.encode("latin-1" if self.is_byte else "utf-8") if is_bytes else self.value

    def pieces(self, size: int) -> list["LiteralPart"]:
        """Plain text in pieces of this size; an escape whole."""
        if self.written != self.value:
            return [self]
        texts = (self.value[at : at + size] for at in range(0, len(self.value), size))
        return [LiteralPart(text, text) for text in watched(texts)]


class Interpolation(LiteralPart):
    """A part such as `#{name}`. Its value is its own text, for which the reader puts another."""


class StringSyntax(ABC):
    """How one language writes string literals."""

    language = ""
    has_raw_strings = False
    doubles_backslashes = True  # Two of them give the regex one.

    @abstractmethod
    def read(self, text: str, start: int, end: int) -> "Literal":
        """The literal that starts at `start`, and ends by `end`."""

    @abstractmethod
    def spell(self, char: str, opener: str) -> str:
        """How to write a character after this opener, if it can be written there at all."""

    def written(self, text: Text) -> str | None:
        """A text as a new literal; None if it cannot be written."""
        empty = self.read('""', 0, 2)
        return empty.edited([Edit("insert", 0, text)], is_bytes=isinstance(text, bytes))

    def spell_byte(self, byte: int) -> str:
        return f"\\x{byte:02x}"

    def tidy(self, written: str) -> str:
        return written

    def raw(self, literal: "Literal") -> str | None:
        """The same text as a raw literal, whose escapes are left to the regex."""
        return None

    def fallbacks(self, literal: "Literal") -> list[tuple[str, str]]:
        """Openers and closers between which any string can be written."""
        return [(literal.opener, literal.closer)]


@dataclass(frozen=True)
class Literal:
    span: Span  # With the opener and the closer.
    opener: str
    closer: str
    parts: tuple[LiteralPart, ...]
    syntax: StringSyntax

    @property
    def interpolations(self) -> list[LiteralPart]:
        return [part for part in self.parts if isinstance(part, Interpolation)]

    def value(self, *, is_bytes: bool) -> Text:
        return self._bytes if is_bytes else "".join(part.value for part in self.parts)

    @cached_property
    def _bytes(self) -> bytes:
        """The literal's value as bytes. Raises `Malformed` for a lone surrogate."""
        try:
            return b"".join(bytes(codes_of(part.codes(True))) for part in self.parts)
        except UnicodeEncodeError:
            message = "a lone surrogate has no bytes: write them as \\xHH"
            raise Malformed(message, self.span) from None

    def spans(self, *, is_bytes: bool) -> Sequence[Span]:
        """Where each position of the value is written. The bytes of a character share a span."""
        if is_bytes not in self._spans:
            self._spans[is_bytes] = _Spans(self, is_bytes)
        return self._spans[is_bytes]

    @cached_property
    def _spans(self) -> dict[bool, "_Spans"]:
        return {}

    def edited(self, edits: Iterable[Edit], *, is_bytes: bool) -> str | None:
        """The literal after these edits; None if its language cannot write that.

        What they do not touch keeps its spelling, unless it would then be read differently.
        """
        units = self._applied(edits, is_bytes)
        codes = [
            c for u in units for c in ([u] if isinstance(u, int) else codes_of(u.codes(is_bytes)))
        ]
        tries: list[tuple[str, str, Iterable[LiteralPart | int]]] = [
            (self.opener, self.closer, units)
        ]
        tries += ((opener, closer, codes) for opener, closer in self.syntax.fallbacks(self))
        for opener, closer, pieces in tries:
            written = self.syntax.tidy(
                opener + "".join(self._spelt(pieces, opener, is_bytes)) + closer
            )
            with suppress(Malformed):
                back = self.syntax.read(written, 0, len(written))
                if (
                    back.span.end == len(written)
                    and back.interpolations == self.interpolations
                    and [*codes_of(back.value(is_bytes=is_bytes))] == codes
                ):
                    return written
        return None

    def units(self) -> Iterator[LiteralPart]:
        return watched(unit for part in self.parts for unit in part.pieces(1))

    def _applied(self, edits: Iterable[Edit], is_bytes: bool) -> list[LiteralPart | int]:
        """The value after the edits: the parts that are kept, and the codes of what is new."""
        inserted: defaultdict[int, list[int]] = defaultdict(list)
        changed: dict[int, list[int]] = {}
        for edit in edits:
            if edit.kind == "insert":
                inserted[edit.position] += codes_of(edit.new)
            else:
                changed[edit.position] = list(codes_of(edit.new))

        units: list[LiteralPart | int] = []
        position = 0
        pending = [piece for part in self.parts for piece in part.pieces(_PIECE)][::-1]
        while pending:
            UNLIMITED.check()
            unit = pending.pop()
            codes = unit.codes(is_bytes)
            if codes or unit.written.strip(" \t"):  # What is inserted follows a line's indentation.
                units += inserted.pop(position, [])
            covered = range(position, position + len(codes))
            if changed.keys().isdisjoint(covered) and inserted.keys().isdisjoint(covered):
                units.append(unit)
            elif unit.written == unit.value and len(unit.value) > 1:
                pending += unit.pieces(1)[::-1]
                continue
            else:
                for at, code in zip(covered, codes_of(codes), strict=True):
                    units += inserted.pop(at, []) + changed.get(at, [code])
            position = covered.stop
        return [*units, *inserted.pop(position, [])]

    def _spelt(
        self, units: Iterable[LiteralPart | int], opener: str, is_bytes: bool
    ) -> Iterator[str]:
        """The text of a literal's body: kept parts as they were, and new codes spelt."""
        for _, group in groupby(units, key=type):
            run = list(group)
            yield from (unit.written for unit in run if isinstance(unit, LiteralPart))
            codes = [unit for unit in run if isinstance(unit, int)]
            for char in (
                bytes(codes).decode(errors="surrogateescape") if is_bytes else map(chr, codes)
            ):
                if is_bytes and "\udc80" <= char <= "\udcff":
                    yield self.syntax.spell_byte(ord(char) & 0xFF)
                else:
                    yield self.syntax.spell(char, opener)


class _Spans(Sequence[Span]):
    """Where each position of a literal's value is written, kept by runs of plain text."""

    def __init__(self, literal: Literal, is_bytes: bool) -> None:
        self._firsts = [0]  # The first position of each run, and the end.
        self._runs: list[
            tuple[int, int, bool]
        ] = []  # Where it is written, and whether it is plain.
        start = literal.span.start + len(literal.opener)
        for part in watched(literal.parts):
            is_plain = part.written == part.value and (not is_bytes or part.value.isascii())
            for unit in [part] if is_plain else part.pieces(1):
                self._runs.append((start, start + len(unit.written), is_plain))
                self._firsts.append(self._firsts[-1] + len(unit.codes(is_bytes)))
                start += len(unit.written)

    def __len__(self) -> int:
        return self._firsts[-1]

    def __getitem__(self, position: int) -> Span:  # type: ignore[override]
        position = range(len(self))[position]
        run = bisect_right(self._firsts, position) - 1
        start, end, is_plain = self._runs[run]
        at = start + position - self._firsts[run]
        return Span(at, at + 1) if is_plain else Span(start, end)


def is_invisible(char: str) -> bool:
    return not char.isprintable() or bool(_UNSEEN.match(char))

"""Source maps: where in the file each character of a pattern comes from."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from faxp import Edit
from faxp.errors import Span
from faxp.syntax import joined_surrogates
from faxp_ls.document.literals import Literal, LiteralPart, Malformed, StringSyntax

_PAIR = re.compile("[\ud800-\udbff][\udc00-\udfff]")


class Replacement(NamedTuple):
    """An edit to a file."""

    span: Span
    text: str


class Segment(NamedTuple):
    """Part of a literal's value, from `offset` on; with no literal, text computed at `span`."""

    text: str
    span: Span
    literal: Literal | None = None
    offset: int = 0


@dataclass(frozen=True)
class MappedText:
    """A pattern's text with its source map. Bytes are held as one character each."""

    segments: tuple[Segment, ...]
    is_bytes: bool = False
    delimiter: str = ""  # What ends it in its string, as `/` does in PHP; or a pair of brackets.

    @classmethod
    def of(cls, literal: Literal, *, is_bytes: bool = False) -> "MappedText":
        text = "".join(part.value for part in literal.parts)
        return cls((Segment(text, literal.span, literal),), is_bytes)

    @property
    def text(self) -> str:
        return "".join(segment.text for segment in self.segments)

    def cut(self, start: int, end: int) -> "MappedText":
        return MappedText(tuple(self._between(start, end)), self.is_bytes)

    def with_pairs_joined(self) -> "MappedText":
        """The text with one character for each surrogate pair, which two literals may share."""
        segments: list[Segment] = []
        done, text = 0, self.text
        for start, end in (pair.span() for pair in _PAIR.finditer(text)):
            joined = self.cut(start, end).standing_for(joined_surrogates(text[start:end]))
            segments += (*self._between(done, start), *joined.segments)
            done = end
        return MappedText((*segments, *self._between(done, len(text)))) if done else self

    def standing_for(self, text: str) -> "MappedText":
        """Another text at the place of this one, as an escape stands for its character."""
        places = self.places(Span(0, len(self.text)))
        return MappedText((Segment(text, Span(places[0].start, places[-1].end)),))

    def places(self, span: Span) -> list[Span]:
        """Where a stretch of the text is written: once for each literal that it runs through."""
        places = []
        for text, whole, literal, offset in self._between(*span):
            if literal:
                spans = literal.spans(is_bytes=False)
                whole = Span(spans[offset].start, spans[offset + len(text) - 1].end)
            places.append(whole)
        return places

    def position_at(self, offset: int) -> int | None:
        """Which character of the text is written at an offset of the file."""
        done = 0
        for text, span, literal, first in self.segments:
            if literal and span.start <= offset < span.end:
                at = bisect_right(literal.spans(is_bytes=False), offset, key=attrgetter("end"))
                if (
                    first <= at < first + len(text)
                    and literal.spans(is_bytes=False)[at].start <= offset
                ):
                    return done + at - first
            done += len(text)
        return None

    def rewritten(
        self, changes: Iterable[Replacement], doubled: str = ""
    ) -> list[Replacement] | None:
        """The edits to the file that make these changes to the text, if there are any.

        Each character of `doubled` is written twice, as a brace is for `str.format`.
        """
        edits: dict[Literal, list[Edit]] = {}
        for (start, end), plain in changes:
            if (new := self._within_delimiters(plain)) is None:
                return None
            new = "".join(char * 2 if char in doubled else char for char in new)
            touched = list(self._between(start, end))
            # What is only inserted joins the literal on its left, if there is one.
            beside = touched or [*self._between(start - 1, start)] or [*self._between(0, 1)]
            for index, (text, _, literal, offset) in enumerate(beside or self.segments[:1]):
                if literal is None:
                    return None
                some = edits.setdefault(literal, [])
                first, last = self._with_twins(literal, Span(offset, offset + len(text)), doubled)
                if index == 0:
                    some.append(Edit("insert", last if not touched and start > 0 else first, new))
                if touched:
                    some += (Edit("delete", at, "") for at in range(first, last))
        return self._replacements(edits)

    def _with_twins(self, literal: Literal, span: Span, doubled: str) -> Span:
        """A stretch of a literal's value, with the other half of a doubled last character."""
        if not doubled or span.start == span.end:
            return span
        value = "".join(part.value for part in literal.parts)
        used = [
            range(each.offset, each.offset + len(each.text))
            for each in self.segments
            if each.literal is literal
        ]
        last = value[span.end - 1]
        is_doubled = last in doubled and value.startswith(last, span.end)
        # The text keeps the first of the two, and leaves the second out.
        if is_doubled and not any(span.end in each for each in used):
            return Span(span.start, span.end + 1)
        return span

    def _within_delimiters(self, new: str) -> str | None:
        """New text with the delimiter escaped; None if that would change its meaning."""
        tokens, opener, closer = (
            re.findall(r"(?s)\\.|.", new),
            self.delimiter[:1],
            self.delimiter[-1:],
        )
        if opener != closer:
            return new if tokens.count(opener) == tokens.count(closer) else None
        if closer in tokens and closer not in "/#~@%;,`":
            return None
        return "".join("\\" + token if token == closer else token for token in tokens)

    def _replacements(self, edits: dict[Literal, list[Edit]]) -> list[Replacement] | None:
        """Edits to literals as edits to the file; None if one cannot be written back."""
        replacements = []
        for literal, some in edits.items():
            used = [(s.offset, s.text) for s in self.segments if s.literal is literal]
            written = literal.edited(some, is_bytes=False)
            if written is None or len(set(used)) < len(used):  # A constant that stands in twice.
                return None
            replacements.append(Replacement(literal.span, written))
        return replacements

    def _between(self, start: int, end: int) -> Iterator[Segment]:
        """The segments of a stretch of the text, cut to fit it."""
        for segment in self.segments:
            first, last = max(start, 0), min(end, len(segment.text))
            if first < last:
                yield segment._replace(text=segment.text[first:last], offset=segment.offset + first)
            start, end = start - len(segment.text), end - len(segment.text)


class Verbatim(StringSyntax):
    """A pattern that is written as it is, on one line."""

    def read(self, text: str, start: int, end: int) -> Literal:
        if "\n" in text[start:end] or "\r" in text[start:end]:
            raise Malformed("a pattern cannot hold a line break", Span(start, end))
        return as_written(text, Span(start, end))

    def spell(self, char: str, opener: str) -> str:
        return char


VERBATIM = Verbatim()


def as_written(text: str, span: Span) -> Literal:
    """Any stretch of a file, line breaks and all."""
    written = text[span.start : span.end]
    return Literal(span, "", "", (LiteralPart(written, written),), VERBATIM)

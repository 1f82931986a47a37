"""Patterns that a regex finds in a line or in a string, as `find` of `[[patterns]]` does."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from faxp import limits
from faxp.budget import watched
from faxp.errors import LimitError, Span
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Literal, Malformed
from faxp_ls.document.source_map import MappedText, Verbatim, as_written

if TYPE_CHECKING:
    import regex


def search(sought: "regex.Pattern[str]", text: str) -> "regex.Match[str] | None":
    """The first match of a setting's regex. Raises `LimitError` if it takes too long."""
    try:
        return sought.search(text, timeout=limits.MAX_FIND_SECONDS)
    except TimeoutError:
        raise LimitError(
            "the search for this file's patterns takes longer than its limit"
        ) from None


def flags_in(found: "regex.Match[str]") -> str:
    """The letters in the group `flags`, and the name of each one-letter group that took part."""
    groups = found.groupdict()
    letters = (name for name, text in groups.items() if len(name) == 1 and text is not None)
    return (groups.get("flags") or "") + "".join(letters)


def in_lines(
    lines: Lines, find: "regex.Pattern[str]", marker: str
) -> Iterator[tuple[MappedText, str]]:
    """The pattern on each line that has one and is no comment, with the flags that it states."""
    for start, end in watched(map(lines.__getitem__, range(len(lines)))):
        start += lines.text.startswith("\ufeff", start)
        line = lines.text[start:end]
        found = None if line.lstrip().startswith(marker) else search(find, line)
        if found and found["pattern"]:
            first, last = found.span("pattern")
            literal = as_written(lines.text, Span(start + first, start + last))
            syntax = _InItsLine(find, line[:first], line[last:])
            yield MappedText.of(replace(literal, syntax=syntax)), flags_in(found)


class _InItsLine(Verbatim):
    """A pattern that an edit may change only so that it is still found whole."""

    def __init__(self, find: "regex.Pattern[str]", before: str, after: str) -> None:
        self._find, self._before, self._after = find, before, after

    def read(self, text: str, start: int, end: int) -> Literal:
        found = search(self._find, self._before + text[start:end] + self._after)
        if not found or found["pattern"] != text[start:end]:
            raise Malformed("this would end the pattern", Span(start, end))
        return super().read(text, start, end)

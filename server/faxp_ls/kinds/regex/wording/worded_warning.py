"""The form that every warning of a regex takes, before it has a place in a file."""

import re
from typing import NamedTuple

from faxp.errors import Span
from faxp.syntax import Pattern
from faxp.text import Text, as_text
from faxp_ls.document.diagnostic import DiagnosticCode
from faxp_ls.render.prose import Code, Prose, plain, shortened

WIDTH = 50  # Of a string or a pattern that is quoted.


class WordedWarning(NamedTuple):
    """A warning in words. Spans are in the pattern's text, and so are those of its fix."""

    code: DiagnosticCode
    span: Span
    words: Prose
    related: tuple[tuple[Span, str], ...] = ()
    witness: Text | None = None
    title: str = ""
    changes: tuple[tuple[Span, str], ...] = ()

    def json(self, pattern: str) -> dict[str, object]:
        """The warning as JSON, with `pattern` as its fix would leave it."""
        fields: dict[str, object] = {
            "code": self.code,
            "message": plain(self.words),
            "pattern": [*self.span],
        }
        if self.witness is not None:
            fields["witness"] = as_text(self.witness)
        if self.changes:
            fields["fix"] = {"title": self.title, "pattern": self.fixed(pattern)}
        return fields

    def fixed(self, pattern: str) -> str:
        """The pattern's text as the fix would leave it."""
        for (start, end), new in sorted(self.changes, reverse=True):
            pattern = pattern[:start] + new + pattern[end:]
        return pattern


def part_in_words(pattern: Pattern, span: Span, most: int = 30) -> Prose:
    """A span of the pattern as code on one line, or "the empty branch"."""
    written = re.sub(r"(?<=\S)\s*\n\s*(?=\S)", " ", pattern.source.excerpt(span))
    return [Code(shortened(written, most))] if written else ["the empty branch"]


def located(
    pattern: Pattern, rewrites: tuple[tuple[Span, str], ...]
) -> tuple[tuple[Span, str], ...]:
    """Rewrites with their spans moved from the scanned text to the pattern as written."""
    return tuple((pattern.source.locate(span), new) for span, new in rewrites)

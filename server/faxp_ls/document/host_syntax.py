"""What a file's own language says about an edit, apart from any pattern or test."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from faxp.errors import Span
from faxp_ls.document.lines import Lines
from faxp_ls.document.source_map import Replacement

_ENDS_A_PAGES_COMMENT = r"--!?>|<!--|(?i:</?script)"
_OPENS_A_TEMPLATE = r"\{[{%#]|<[%?]"  # Jinja, Helm and their like do not know the file's comments.
# What a comment cannot hold, since something reads it before the language's parser does.
_NOT_IN_COMMENTS = {
    "java": r"(?<!\\)(?:\\\\)*\\u(?!u*[0-9a-fA-F]{4})|\\u000[aAdD]",
    "php": r"\?>",
    "shell": "`",
    "html": f"{_ENDS_A_PAGES_COMMENT}|{_OPENS_A_TEMPLATE}",
    "svelte": _ENDS_A_PAGES_COMMENT,
    "yaml": f"`|{_OPENS_A_TEMPLATE}",
    "conf": _OPENS_A_TEMPLATE,
}


class EditedCopy(NamedTuple):
    """A file after some edits, with where each of them was and is."""

    lines: Lines
    old_spans: list[Span]
    new_spans: list[Span]

    @classmethod
    def of(cls, lines: Lines, edits: Sequence[Replacement]) -> "EditedCopy | None":
        """The copy; None if two edits overlap, which no editor accepts."""
        old_spans, new_spans = list[Span](), list[Span]()
        shift = 0
        for span, text in sorted(edits, key=lambda edit: edit.span):
            if old_spans and span.start < old_spans[-1].end:
                return None
            start = span.start + shift
            lines = lines.replaced(Span(start, span.end + shift), text)
            old_spans.append(span)
            new_spans.append(Span(start, start + len(text)))
            shift += len(text) - (span.end - span.start)
        return cls(lines, old_spans, new_spans)


class HostSyntax:
    """A file as its language reads it. This base is for formats that faxp's own reader knows."""

    def __init__(self, lines: Lines, language: str = "") -> None:
        self.lines = lines
        self.language = language

    def keeps_the_rest(self, copy: EditedCopy) -> bool:
        """Whether the copy has no new syntax error, and the same tokens outside the edits."""
        return True

    def adds_only_comments(self, copy: EditedCopy) -> bool:
        """Whether the copy's new lines are comments, and its code is as it was."""
        return True

    def ends_after(self, offset: int) -> list[int]:
        """Where the constructs around an offset end, from the inside out."""
        return []

    def can_hold(self, comment: str) -> bool:
        """Whether a comment, from its opener to its last string, is safe in this language."""
        if comment.startswith("/*") and re.search(r"\*/|/\*", comment[2:]):
            return False
        forbidden = _NOT_IN_COMMENTS.get(self.language)
        return not (forbidden and re.search(forbidden, comment.removeprefix("<!--")))

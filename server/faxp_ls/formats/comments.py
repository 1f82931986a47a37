"""Tests in the comments of another language's file, directly below a rule."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from faxp.errors import InputError, Span
from faxp_ls.formats.faxp_settings import Settings
from faxp_ls.formats.lines import Lines
from faxp_ls.formats.literals import Dialect, Malformed
from faxp_ls.formats.model import Expect, Problem, Rule, Section, Severity, Test
from faxp_ls.formats.strings import TEST_STRINGS

# A quote has to follow: `# try: the other way` is prose.
A_TEST = r"(?i:(match|reject|try))(?:[ \t]+([\w.]+))??[ \t]*:[ \t]*(?=[\"'“”‘’„«])"
_A_SETTING = r"(?i:(mode|wildcard|alphabet))[ \t]*:[ \t]*"
_MAYBE_MISSPELT = r"(?i:([mrt][a-z]{2,6}))[ \t]*:[ \t]*(?=[\"'])"


class CommentTests:
    """`marker` is a pattern for what opens a comment."""

    def __init__(
        self, lines: Lines, marker: str, strings: Dialect = TEST_STRINGS, *, buffers: bool = False
    ) -> None:
        self.problems: list[Problem] = []
        self.opening = rf"(?:{marker})[ \t]*(?:{A_TEST}|{_A_SETTING}|{_MAYBE_MISSPELT})"
        self._lines = lines
        self._strings = strings
        self._takes_buffers = buffers
        self._opening = re.compile(self.opening)
        self._comment_line = re.compile(rf"[ \t]*(?:{marker})")
        self._ending = re.compile(rf"\s*(?:\*/\s*)?(?:(?:{marker}|#).*)?")
        self._settings: dict[int, Settings] = {}  # By the line of code that they stand under.
        self._code_lines: dict[int, int] = {}

    def code_line_above(self, comment: Span) -> int:
        """The line that the comment trails, or the one before its run of comment lines."""
        line = first = self._lines.locate(comment.start)[0]
        while line >= 0 and self._comment_line.match(self._lines.text, *self._lines[line]):
            if line in self._code_lines:
                line = self._code_lines[line]
                break
            line -= 1
        self._code_lines[first] = line
        return line

    def read(
        self, comment: Span, line: int, above: Sequence[tuple[Rule | Section, str | None]]
    ) -> None:
        """`above` has each rule that the comment may belong to, with the mode it is used in."""
        own_line = self._lines[self._lines.locate(comment.start)[0]]
        span = Span(comment.start, min(comment.end, own_line.end))
        opening = self._opening.match(self._lines.text, *span)
        if not opening or (opening[2] and not self._takes_buffers):
            return
        rule, mode = above[0] if above else (None, None)
        settings = self._settings.get(line) or Settings(mode=mode or "")
        if opening[3]:
            with suppress(InputError):  # `# mode: read only` is prose too.
                value = self._lines.text[opening.end() : span.end].strip().removesuffix("*/")
                self._settings[line] = settings.updated(opening[3].lower(), value.strip(), 0)
            return
        if opening[4]:
            self.problems += self._misspelt(opening, span.end) if rule else []
            return
        expect = Expect(opening[1].lower())
        try:
            string = self._strings.read(self._lines.text, opening.end(), span.end)
        except Malformed as error:
            if rule and self._lines.text[opening.end()] != "'":  # That may be an apostrophe.
                self.problems.append(Problem(error.span, "syntax", str(error)))
            return
        if not self._ending.fullmatch(self._lines.text, string.span.end, span.end):
            return  # As in `# match: "a" or "b"`.
        if rule and len(above) == 1:
            test = Test(expect, span, string, settings.wildcard, settings.alphabet)
            rule.tests.append(
                replace(
                    test,
                    mode=settings.mode or None,
                    buffer=opening[2],
                    keyword=Span(*opening.span(1)),
                )
            )
        elif above:
            message = f"this test stands under {len(above)} patterns: give each a line of its own"
            self.problems.append(Problem(string.span, "syntax", message))
        elif expect is not Expect.TRY:
            message = "this test is not run: it has to stand directly below a pattern"
            self.problems.append(Problem(string.span, "syntax", message, Severity.WARNING))

    def _misspelt(self, opening: re.Match[str], end: int) -> Iterator[Problem]:
        """A comment that would be a test but for a letter or two."""
        from difflib import get_close_matches

        text = self._lines.text
        with suppress(Malformed):
            if self._ending.fullmatch(
                text, self._strings.read(text, opening.end(), end).span.end, end
            ):
                for meant in get_close_matches(opening[4].lower(), list(Expect), 1, cutoff=0.66):
                    message = f"this is not run as a test: for {opening[4]}, did you mean {meant}?"
                    yield Problem(Span(*opening.span(4)), "syntax", message, Severity.WARNING)

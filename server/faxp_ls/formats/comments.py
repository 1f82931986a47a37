"""Tests in the comments of another language's file, directly below a rule."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress

from faxp.budget import watched
from faxp.errors import InputError, Span
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, syntax_error, warning
from faxp_ls.document.expected_results import ARROW, KEY, ExpectedResults, read_results
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Literal, Malformed, StringSyntax
from faxp_ls.document.model import Expect, RuleDef, Section, Test
from faxp_ls.document.strings import TEST_STRINGS
from faxp_ls.document.workspace import Home
from faxp_ls.formats.faxp.settings import Settings

# A quote has to follow: `# try: the other way` is prose.
A_TEST = r"(?i:(match|reject|try))(?:[ \t]+([\w.]+))??[ \t]*:[ \t]*(?=[\"'“”‘’„«])"
_A_SETTING = r"(?i:(mode|wildcard|alphabet))[ \t]*:[ \t]*"
_NAMED = re.compile(r"""[ \t]+([\w.]+)[ \t]*:[ \t]*(?=["'])""")
_MAYBE_MISSPELT = r"(?i:([mrt][a-z]{2,6}))[ \t]*:[ \t]*(?=[\"'])"
STRAY = "this test is not run: it has to stand directly below a pattern or a string"


class CommentTests:
    """Reads test comments. `marker` is a pattern for what opens a comment."""

    def __init__(
        self,
        lines: Lines,
        marker: str,
        strings: StringSyntax = TEST_STRINGS,
        *,
        targets: bool = False,
        reports_strays: bool = True,
    ) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.opening = rf"(?:{marker})[ \t]*(?:{A_TEST}|{_A_SETTING}|{_MAYBE_MISSPELT})"
        self._lines = lines
        self._strings = strings
        self._takes_targets, self._reports_strays = targets, reports_strays
        self._opening = re.compile(self.opening)
        self._comment_line = re.compile(rf"[ \t]*(?:{marker}|\{{/\*)")
        self._ending = re.compile(rf"\s*(?:(?:\*/|-->)\s*)?(?:(?:{marker}|#).*)?")
        self._continued = re.compile(
            rf"""[ \t]*(?:(?:\r\n?|\n)[ \t]*(?:{marker})[ \t]*)?()(?=["'])"""
        )
        self.home: Home | None = None
        self.taken: set[int] = set()  # Where the comments start that another reader has read.
        self._settings: dict[int, Settings] = {}  # By the line of code that they stand under.
        self._code_lines: dict[int, int] = {}

    @property
    def has_tests(self) -> bool:
        return any(found[1] for found in self._opening.finditer(self._lines.text))

    def is_test(self, comment: Span) -> bool:
        """Whether a comment is a test, perhaps with a bad string, and no setting or prose."""
        opening = self._opening.match(self._lines.text, *comment)
        if not (opening and opening[1]) or opening[2]:
            return False
        end = min(comment.end, self._lines[self._lines.locate(comment.start)[0]].end)
        try:
            return self.lone_string(opening.end(), end) is not None
        except Malformed:
            return self._lines.text[opening.end()] != "'"  # That may be an apostrophe.

    def lone_string(self, start: int, end: int) -> Literal | None:
        """The string of a test that ends by `end`; None if prose follows. Raises `Malformed`."""
        string = self._strings.read(self._lines.text, start, end)
        last = self._results(string.span.end, end) or string
        return string if self._ending.fullmatch(self._lines.text, last.span.end, end) else None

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
        self, comment: Span, line: int, above: Sequence[tuple[RuleDef | Section, str | None]]
    ) -> None:
        """Adds a comment's test to its rule. `above` has the candidates, each with its mode."""
        own_line = self._lines[self._lines.locate(comment.start)[0]]
        span = Span(comment.start, min(comment.end, own_line.end))
        opening = self._opening.match(self._lines.text, *span)
        if not opening or (opening[2] and not self._takes_targets):
            return
        rule, mode = above[0] if above else (None, None)
        settings = self._settings.get(line) or Settings(mode="")
        if opening[3]:
            with suppress(InputError):  # `# mode: read only` is prose too.
                value = self._lines.text[opening.end() : span.end].strip()
                value = value.removesuffix("*/").removesuffix("-->")
                self._settings[line] = settings.updated(opening[3].lower(), value.strip(), 0)
            return
        if opening[4]:
            self.diagnostics += self._misspelt(opening, span.end) if rule else []
            return
        expect = Expect(opening[1].lower())
        try:
            string = self._strings.read(self._lines.text, opening.end(), span.end)
        except Malformed as error:
            if rule and self._lines.text[opening.end()] != "'":  # That may be an apostrophe.
                self.diagnostics.append(syntax_error(error.span, error))
            return
        try:
            more = self._more(opening[2], string) if self._takes_targets else ()
            results = self._results(string.span.end, span.end)
        except Malformed as error:
            if rule:
                self.diagnostics.append(syntax_error(error.span, error))
            return
        end = (more[-1][1] if more else results or string).span.end
        span = Span(span.start, self._lines[self._lines.locate(end)[0]].end) if more else span
        if not self._ending.fullmatch(self._lines.text, end, span.end):
            return  # As in `# match: "a" or "b"`.
        if rule and len(above) == 1:
            mode = settings.mode or mode or None
            stated = (settings.wildcard, settings.alphabet, mode, opening[2])
            rule.tests.append(
                Test(
                    expect,
                    span,
                    string,
                    *stated,
                    Span(*opening.span(1)),
                    results=results,
                    more=more,
                    home=self.home,
                )
            )
        elif above:
            message = f"this test stands under {len(above)} patterns: give each a line of its own"
            self.diagnostics.append(syntax_error(string.span, message))
        elif expect is not Expect.TRY and self._reports_strays:
            self.diagnostics.append(warning(string.span, DiagnosticCode.SYNTAX, STRAY))

    def _results(self, start: int, end: int) -> ExpectedResults | None:
        """An arrow that no `name =` follows is prose."""
        text = self._lines.text
        arrow = ARROW.match(text, start, end)
        return (
            read_results(text, start, end) if arrow and KEY.match(text, arrow.end(), end) else None
        )

    def _more(self, target: str | None, first: Literal) -> tuple[tuple[str | None, Literal], ...]:
        """The other named strings of a test's line; for a request, those of the next comments."""
        text, end, more = self._lines.text, first.span.end, []
        following = self._continued if (target or "").lower() == "http" else _NAMED
        while target and (found := following.match(text, end)):
            line = self._lines[self._lines.locate(found.end())[0]]
            more.append(
                (found[1] or None, literal := self._strings.read(text, found.end(), line.end))
            )
            end = literal.span.end
        return tuple(more)

    def _misspelt(self, opening: re.Match[str], end: int) -> Iterator[Diagnostic]:
        """A comment that would be a test but for a letter or two."""
        from difflib import get_close_matches

        text = self._lines.text
        with suppress(Malformed):
            if self._ending.fullmatch(
                text, self._strings.read(text, opening.end(), end).span.end, end
            ):
                for meant in get_close_matches(opening[4].lower(), list(Expect), 1, cutoff=0.66):
                    message = f"this is not run as a test: for {opening[4]}, did you mean {meant}?"
                    yield warning(Span(*opening.span(4)), DiagnosticCode.SYNTAX, message)


def well_formed_tests(
    lines: Lines, marker: str, within: Span, known: Container[int]
) -> Iterator[tuple[int, Span]]:
    """Where each `match` or `reject` comment starts, and its string, unless that start is known."""
    comments = CommentTests(lines, marker)
    opening = re.compile(rf"""(?:{marker})[ \t]*(?i:match|reject)[ \t]*:[ \t]*(?=["'])""")
    for found in watched(opening.finditer(lines.text, *within)):
        if found.end() not in known:
            end = lines[lines.locate(found.start())[0]].end
            # Other code may follow a comment that has a closer.
            closer = {"/*": "*/", "<!": "-->"}.get(found[0][:2])
            closed = lines.text.find(closer, found.end(), end) if closer else -1
            for stop in (end, closed) if closed >= 0 else (end,):
                with suppress(Malformed):
                    if string := comments.lone_string(found.end(), stop):
                        yield found.start(), string.span
                        break


def read_line_comments(
    comments: CommentTests, lines: Lines, rules: Sequence[RuleDef], strings: Sequence[Span]
) -> None:
    """Reads the tests of a file with no tree of its comments. None starts in one of `strings`."""
    ending: defaultdict[int, list[tuple[RuleDef, str | None]]] = defaultdict(list)
    for rule in rules:
        ending[lines.locate(rule.span.end)[0]].append((rule, getattr(rule.spec, "mode", None)))
    taken = sorted([*strings, *(rule.span for rule in rules)])
    for found in watched(re.finditer(comments.opening, lines.text)):
        at = bisect_right(taken, found.start(), key=lambda span: span.start)
        if not any(found.start() < span.end for span in taken[max(at - 2, 0) : at]):
            span = Span(found.start(), lines[lines.locate(found.start())[0]].end)
            line = comments.code_line_above(span)
            comments.read(span, line, ending[line])
    for rule in rules:
        rule.used_modes = tuple(filter(None, [getattr(rule.spec, "mode", None)]))

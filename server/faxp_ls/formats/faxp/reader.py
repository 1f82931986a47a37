"""The `.faxp` format. Each line is read alone, so a broken one does not silence the rest."""

import re
from difflib import get_close_matches
from functools import partial
from typing import NamedTuple

from faxp.budget import UNLIMITED
from faxp.errors import InputError, Span
from faxp_ls.document.diagnostic import syntax_error
from faxp_ls.document.expected_results import read_results
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Malformed
from faxp_ls.document.model import (
    Document,
    Expect,
    RuleDef,
    Section,
    SyntaxToken,
    Test,
    TokenKind,
)
from faxp_ls.document.rewriting import toggled_letter
from faxp_ls.document.source_map import VERBATIM, MappedText
from faxp_ls.document.strings import TEST_STRINGS
from faxp_ls.formats.chunks import Chunk
from faxp_ls.formats.faxp.blocks import BLOCK_TEXT, FENCE, block_at
from faxp_ls.formats.faxp.keywords import SETTINGS, TESTS
from faxp_ls.formats.faxp.settings import LEXER_MODE, Settings, letter_spans
from faxp_ls.kinds.lexer.kind import LEXER
from faxp_ls.kinds.lexer.rules import LexerRule, TokenRegexSpec
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.spec import RegexSpec

# Comment lines in a row are one token.
_LINES = re.compile(r"(?P<comments>(?:[ \t]*+#[^\r\n]*+[\r\n]*+){1,1000}+)|[^\r\n]++")
_SPACE = re.compile(r"[\s\ufeff]*")
_HEADER = re.compile(r"\[([^\]]*)\]")
_KEYWORD = re.compile(r"([\w-]+)\s*:\s*")
_RULE_START = re.compile(r"([\w.-]+)\s*=\s*")
_WORD = re.compile(r"[^\s=]*")
_VALUE = re.compile(r"(?:\[\^?\]?(?:\\.|[^\]\\])*+\]?|[^\s#]|\s++(?=[^\s#]))*+")
_TO_LAST_SLASH = re.compile(r"/(?P<pattern>.*)/(?P<flags>[a-zA-Z]*)(?=\s*\Z)")
_TO_COMMENT = re.compile(
    r"/(?P<pattern>(?:\\.|\[\^?\]?(?:\\.|[^\]\\])*+\]|[^\\\[])*?)/(?P<flags>[a-zA-Z]*)(?=\s+#)"
)


class Context(NamedTuple):
    settings: Settings = Settings()
    file_settings: Settings | None = None  # None above the first header.


def read_faxp(lines: Lines, chunk: Chunk | None = None) -> Document:
    """The rules and the tests of a chunk, or else of the whole file."""
    span, context = chunk or (Span(0, len(lines.text)), Context())
    assert isinstance(context, Context)
    reader = FaxpReader(lines.text, context)
    reader.read_lines(span)
    return reader.document


class FaxpReader:
    def __init__(self, text: str, context: Context) -> None:
        self.document = Document([Section(REGEX, None, Span(0, 0))])
        self._text = text
        self._line = Span(0, 0)
        self._settings, self._file_settings = context

    @property
    def context(self) -> Context:
        return Context(self._settings, self._file_settings)

    @property
    def read_to(self) -> int:
        return self._line.end

    def read_lines(self, span: Span) -> None:
        for found in _LINES.finditer(self._text, *span):
            UNLIMITED.check()
            if found.start() < self._line.end:  # It is inside a pattern of several lines.
                continue
            if found.lastgroup == "comments":
                self._token(Span(*found.span()), TokenKind.COMMENT)
            else:
                self._read_line(Span(*found.span()))

    def _read_line(self, line: Span) -> None:
        self._line = line
        start = self._skip_space(line.start)
        try:
            if (end := self._read_statement(start)) < self._line.end:
                self._read_comment(end)
        except Malformed as error:
            span = error.span if error.span.start < error.span.end else Span(start, line.end)
            self.document.diagnostics.append(syntax_error(span, error))

    def _read_statement(self, start: int) -> int:
        """Reads a header, a setting, a test or a rule, and gives where it ends."""
        rest = self._text[start : self._line.end]
        if not rest or rest[0] == "#":
            return start
        if rest[0] == "[":
            return self._read_header(start)
        if keyword := self._match(_KEYWORD, start):
            return self._read_keyword_line(keyword)
        if rule_start := self._match(_RULE_START, start):
            return self._read_rule(rule_start)
        raise self._unreadable(start, rest)

    def _unreadable(self, start: int, rest: str) -> Malformed:
        """The error for a line that is no statement, with a guess at what was meant."""
        span = Span(start, start + len(rest.rstrip()))
        word = _WORD.findall(rest)[0]
        if word.lower() in TESTS | SETTINGS:
            self._settings = self._settings.doubting(word.lower())
            return Malformed(f"a colon is missing after {word}", span)
        if "/" in rest and not rest.startswith(('"', "'")):
            # The tests below were meant for this, not for the rule above it.
            self._add_rule(Span(start, start + len(word)))
            return Malformed("a rule is written name = /pattern/", span)
        return Malformed(
            'expected name = /pattern/, a test such as match: "text", a setting or a [section]',
            span,
        )

    def _read_header(self, start: int) -> int:
        """Reads `[name]`, which starts a section."""
        self._settings = self._file_settings = self._file_settings or self._settings
        header = self._match(_HEADER, start)
        span = Span(start, header.end() if header else self._line.end)
        name = self._text[start : span.end].strip("[]").strip()
        self.document.sections.append(Section(REGEX, name, span))
        if not header or not name:
            raise Malformed("a section starts with its name in brackets, as in [dates]", span)
        self._token(span, TokenKind.SECTION)
        return span.end

    def _read_keyword_line(self, keyword: re.Match[str]) -> int:
        word, span = keyword[1].lower(), Span(*keyword.span(1))
        if word in TESTS:
            self._token(span, TokenKind.KEYWORD)
            return self._read_test(Expect(word), span, keyword.end())
        if word in SETTINGS:
            self._token(span, TokenKind.SETTING)
            return self._read_setting(word, keyword.end())
        follows = self._text[keyword.end() : self._line.end][:1]
        if follows == "/":
            self._add_rule(span)
            raise Malformed("a rule is written name = /pattern/", span)
        known = list(TESTS if follows in ('"', "'") else TESTS | SETTINGS)
        for meant in get_close_matches(word, known, n=1):
            self._settings = self._settings.doubting(meant)
            raise Malformed(f"unknown keyword {keyword[1]}: did you mean {meant}?", span)
        raise Malformed(f"unknown keyword {keyword[1]}: use {', '.join(known)}", span)

    def _read_test(self, expect: Expect, keyword: Span, start: int) -> int:
        string = TEST_STRINGS.read(self._text, start, self._line.end)
        results = read_results(self._text, string.span.end, self._line.end)
        stop = (results or string).span.end
        end = self._skip_space(stop)
        if end < self._line.end and self._text[end] != "#":
            advice = (
                'write \\" for a quote inside it'
                if string.opener == '"'
                else "'...' cannot hold a '"
            )
            advice = "put a comma between results" if results else advice
            raise Malformed(f"text follows the string: {advice}", Span(end, self._line.end))
        self._token(string.span, TokenKind.STRING)
        section, settings = self.document.sections[-1], self._settings
        owner = section.rules[-1] if section.rules else section
        owner.tests.append(
            Test(
                expect,
                self._line,
                string,
                settings.wildcard,
                settings.alphabet,
                keyword=keyword,
                results=results,
            )
        )
        if not results:
            return stop
        for _, written in results.written:
            for literal in written if isinstance(written, tuple) else filter(None, [written]):
                self._token(literal.span, TokenKind.STRING)
        return stop

    def _read_setting(self, name: str, start: int) -> int:
        written = self._match(_VALUE, start)
        span = Span(start, written.end() if written else start)
        try:
            self._settings = self._settings.updated(name, self._text[start : span.end], start)
        except InputError as error:
            self._settings = self._settings.doubting(name)
            raise Malformed(str(error), span) from None
        self._token(span, TokenKind.VALUE)
        return span.end

    def _read_rule(self, rule_start: re.Match[str]) -> int:
        name_span, start = Span(*rule_start.span(1)), rule_start.end()
        if rule_start[1] in TESTS | SETTINGS and not self._text.startswith("/", start):
            self._settings = self._settings.doubting(rule_start[1])
            raise Malformed(f"{rule_start[1]} takes a colon, not =", name_span)
        rule = self._add_rule(name_span)
        self._token(name_span, TokenKind.RULE)
        is_block = self._text.startswith(FENCE, start)
        found = self._read_block(start) if is_block else self._between_slashes(start)
        rule.span, end = self._line, found.end("flags")
        self._token(Span(start, end), TokenKind.PATTERN)

        settings = self._settings
        if settings.in_doubt:
            rule.flaw = f"the {min(settings.in_doubt)} setting above is malformed"
            return end
        pattern = MappedText.of(
            (BLOCK_TEXT if is_block else VERBATIM).read(self._text, *found.span("pattern"))
        )
        if settings.mode == LEXER_MODE:
            section = self.document.sections[-1]
            rule = LexerRule(LEXER, rule.name, rule.span, name_span, section=section)
            section.kind, section.rules[-1] = LEXER, rule
        rule.pattern = pattern
        own_flags = partial(VERBATIM.read, self._text, *found.span("flags"))
        rule.toggle_flag = lambda letter: (
            None
            if letter in settings.flags or (is_block and letter == "x")
            else toggled_letter(MappedText.of(own_flags()), letter)
        )
        rule.flag_spans = {"x": Span(start, start + len(FENCE))} if is_block else {}
        rule.flag_spans |= settings.flag_spans | letter_spans(found["flags"], found.start("flags"))
        flags = "".join(rule.flag_spans) + ("x" if "xx" in found["flags"] else "")
        given = pattern.text, flags, settings.alphabet, (), settings.flavor
        is_token = settings.mode == LEXER_MODE
        rule.spec = TokenRegexSpec(*given) if is_token else RegexSpec(*given, settings.mode)
        return end

    def _read_block(self, start: int) -> re.Match[str]:
        """Reads a pattern of several lines."""
        if not (found := block_at(self._text, start)):
            message = 'a pattern of several lines starts below """, and ends at a line with """'
            raise Malformed(message, Span(start, self._line.end))
        self._line = Span(self._line.start, found.end())
        return found

    def _between_slashes(self, start: int) -> re.Match[str]:
        """Reads a pattern between slashes, with its flags."""
        whole, commented = self._match(_TO_LAST_SLASH, start), self._match(_TO_COMMENT, start)
        if not (found := whole or commented):
            message = "a pattern stands between slashes, with any flags after: /pattern/i"
            raise Malformed(message, Span(start, self._line.end))
        if whole and commented:
            raise Malformed(
                "the pattern could end at this slash or at the last one: "
                "write \\/ here, or move the comment to its own line",
                Span(commented.end("pattern"), commented.end("pattern") + 1),
            )
        return found

    def _read_comment(self, start: int) -> None:
        rest = Span(self._skip_space(start), self._line.end)
        if rest.start < rest.end and self._text[rest.start] != "#":
            raise Malformed("only a # comment can follow here", rest)
        self._token(rest, TokenKind.COMMENT)

    def _add_rule(self, name: Span) -> RuleDef:
        """Adds a rule, which counts as malformed until its pattern is read."""
        title = self._text[name.start : name.end] or "(unnamed)"
        rule = RuleDef(REGEX, title, self._line, name, flaw="the rule's line is malformed")
        self.document.sections[-1].rules.append(rule)
        return rule

    def _match(self, pattern: re.Pattern[str], start: int) -> re.Match[str] | None:
        return pattern.match(self._text, start, self._line.end)

    def _skip_space(self, start: int) -> int:
        space = self._match(_SPACE, start)
        return space.end() if space else start

    def _token(self, span: Span, kind: TokenKind) -> None:
        if span.start < span.end:
            self.document.tokens.append(SyntaxToken(span, kind))

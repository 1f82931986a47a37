"""How the shell quotes a word, and the right side of `=~`."""

import re
from contextlib import suppress
from functools import cache

from faxp.errors import Span
from faxp_ls.document import quoting
from faxp_ls.document.literals import Interpolation, Literal, LiteralPart, Malformed, StringSyntax
from faxp_ls.document.quoting import HEX, NEWLINE, QuotedStrings, Quoting

_EXPANSION = r"\$\{[^{}]*\}?|\$[^\W\d]\w*|\$[0-9(@*#?!$-]|`"
_SPECIAL = r"\.^$*+?()[]{}|"
QUOTED = r"""(?s:\$'(?:\\.|[^'\\])*+'|'[^']*+'|"(?:\\.|[^"\\])*+")"""
_DOUBLE = Quoting(
    '"',
    '"',
    {rf"\\{NEWLINE}": "", r'\\([\\"$`])': quoting.itself},
    _EXPANSION,
    {char: "\\" + char for char in '"$`\\'},
)
_ANSI_C = Quoting(
    r"\$'",
    "'",
    {
        **quoting.controls("abefnrtv"),
        r"""\\([\\'"?])""": quoting.itself,
        r"\\0{1,3}(?![0-7])|\\x00": None,  # It ends the string.
        r"\\([0-7]{1,3})": quoting.ascii_only(quoting.octal),
        rf"\\x({HEX}{{1,2}})": quoting.ascii_only(quoting.character),
        rf"\\u({HEX}{{1,4}})|\\U({HEX}{{1,8}})": quoting.character,
        r"\\[cE]": None,
    },
    spelling={**quoting.BACKSLASHED, "'": "\\'"},
)
_BARE = Quoting(
    "",
    r"\Z",
    {
        rf"\\{NEWLINE}": "",
        r"\\(.)": quoting.itself,
        r"""[\s'"()|;&<>\\]|\{[^{}]*(?:,|\.\.)[^{}]*\}""": None,
    },
    _EXPANSION,
    dict.fromkeys("\\*?[]{}$`#~", "\x00"),  # An edit that needs these puts the word in quotes.
)
WORDS = QuotedStrings("The shell", [Quoting("'", "'"), _DOUBLE, _ANSI_C, _BARE], "'", '"')


def escaped(text: str) -> str:
    """The extended regex that matches just this text."""
    return "".join("\\" + char if char in _SPECIAL else char for char in text)


def unquoted(written: str) -> str | None:
    """The text in one pair of quotes; None if it has an expansion."""
    with suppress(Malformed):
        literal = WORDS.read(written, 0, len(written))
        if not literal.interpolations:
            return "".join(part.value for part in literal.parts)
    return None


def _literally(quoted: str) -> str | None:
    """Bash matches what is quoted as it stands."""
    text = unquoted(quoted)
    return None if text is None else escaped(text)


class _Conditions(QuotedStrings):
    doubles_backslashes = False


CONDITIONS = _Conditions(
    "Bash",
    [
        Quoting(
            "",
            r"\Z",
            {
                # What quoting does in a bracket expression differs among Bash's versions.
                r"""\[\^?\]?(?:\[:\w+:\]|[^\]'"\\]|\\[^\]\[\\^.$*+?(){}|-])*+(?:['"]|\\.)""": None,
                rf"\\{NEWLINE}": "",
                r"\\(.)": escaped,
                QUOTED: _literally,
                r'\$"': None,
                r"""['";&<>]|\s(?![^()]*\))""": None,
            },
            _EXPANSION,
            {char: "\\" + char for char in " ;&<>'\""},
        )
    ],
)


class _InBackticks(StringSyntax):
    r"""Words between backticks, where the shell first drops the backslash of `\\`, `\$` and of an
    escaped backtick. If the backticks are in double quotes, it drops that of `\"` too."""

    def __init__(self, inner: StringSyntax, *, is_quoted: bool) -> None:
        self.language, self.doubles_backslashes = inner.language, inner.doubles_backslashes
        self._inner = inner
        self._escape = re.compile(r'\\([\\$`"])' if is_quoted else r"\\([\\$`])")
        self._special = re.compile(r'[\\$`"]' if is_quoted else r'\\(?!")|[$`]')
        self._unit = re.compile(rf"(?s){self._escape.pattern}|.")

    def read(self, text: str, start: int, end: int) -> Literal:
        units = [each[0] for each in self._unit.finditer(text, start, end)]
        if "`" in units:
            raise Malformed("a backtick ends the command", Span(start, end))
        try:
            inner = self._inner.read("".join(unit[-1] for unit in units), 0, len(units))
        except Malformed as error:
            raise Malformed(str(error), Span(start, end)) from None
        parts: list[LiteralPart] = []
        at = len(inner.opener)
        for part in inner.parts:
            own = units[at : at + len(part.written)]
            at += len(own)
            written = "".join(own)
            if isinstance(part, Interpolation):
                parts.append(Interpolation(written, written))
            elif part.written == part.value and written != part.written:
                parts += (LiteralPart(unit, unit[-1]) for unit in own)
            else:
                parts.append(LiteralPart(written, part.value))
        opener, closer = "".join(units[: len(inner.opener)]), "".join(units[at : inner.span.end])
        span = Span(start, start + sum(map(len, units[: inner.span.end])))
        return Literal(span, opener, closer, tuple(parts), self)

    def spell(self, char: str, opener: str) -> str:
        spelt = self._inner.spell(char, self._escape.sub(r"\1", opener))
        return self._special.sub(r"\\\g<0>", spelt)

    def fallbacks(self, literal: Literal) -> list[tuple[str, str]]:
        return self._inner.fallbacks(literal)


@cache
def in_backticks(syntax: StringSyntax, backticks: tuple[bool, ...]) -> StringSyntax:
    """A syntax as it is within pairs of backticks, each of which may be in double quotes."""
    for is_quoted in reversed(backticks):
        syntax = _InBackticks(syntax, is_quoted=is_quoted)
    return syntax

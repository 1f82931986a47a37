r"""The patterns of nginx's `location` and `rewrite`, with their words read as nginx reads them.

A word ends at a space, `;` or `{`, unless it is quoted. In any word, `\\`, `\"` and `\'` stand
for their second character, and `\t`, `\r` and `\n` for a control character. Other backslashes stay.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from faxp.budget import watched
from faxp.errors import Span
from faxp_ls.document import quoting
from faxp_ls.document.literals import Literal, Malformed
from faxp_ls.document.quoting import Meaning, QuotedStrings, Quoting
from faxp_ls.document.source_map import MappedText

_ESCAPES: dict[str, Meaning] = {
    r"""\\([\\"'])""": quoting.itself,
    **quoting.controls("trn"),
    r"\\[\s\S]": quoting.itself,
    r"\\": None,
}
_NEW_BACKSLASH = "\udc5c"  # Until it is known what follows it. No file's text has a surrogate.
_SPELLING = {"\\": _NEW_BACKSLASH, "\t": "\\t", "\r": "\\r", "\n": "\\n"}
_QUOTED = r""""(?:\\[\s\S]|[^"\\])*+"|'(?:\\[\s\S]|[^'\\])*+'"""
_PLACEHOLDER = r"\{\{[^\r\n{]*?\}\}|\{%[^\r\n{]*?%\}"
_BARE = rf"""(?!["'#}}])(?:\\[\s\S]|\$\{{|{_PLACEHOLDER}|[^ \t\r\n;{{\\])++"""
_GAP = r"(?:[ \t\r\n]++(?:#[^\r\n]*+)?)*+"
_WORD = re.compile(rf"{_GAP}({_QUOTED}|{_BARE})")
_BLOCK = re.compile(rf"{_GAP}\{{")
_END = re.compile(rf"(?:{_GAP}(?:{_QUOTED}|{_BARE})){{1,2}}+{_GAP};")
_BRACES = re.compile(r"\{[\w,^&=]+\}(?:\\.|\{[\w,^&=]+\}|[^\s;{\\])*+")
# A string is passed over only within its line, as other tools' files are named `.conf` too.
_DIRECTIVE = re.compile(
    r"""(?:\A\ufeff?|(?<=[\r\n{;}]))[ \t]*+(location|rewrite)(?=[ \t\r\n])"""
    r"""|(?<![^\s{;}])(?:#[^\r\n]*|"(?:\\.|[^"\\\r\n])*+"|'(?:\\.|[^'\\\r\n])*+')"""
)


class _Words(QuotedStrings):
    def tidy(self, written: str) -> str:
        """A new backslash is doubled only where nginx would take it for an escape."""
        is_doubled = rf"""{_NEW_BACKSLASH}(?=[\\"'trn{_NEW_BACKSLASH}]|\Z)"""
        is_doubled += f"|(?<={_NEW_BACKSLASH}){_NEW_BACKSLASH}"  # A pair is written alike.
        return re.sub(is_doubled, r"\\\\", written).replace(_NEW_BACKSLASH, "\\")


# `\A` holds only where an edited word is read back.
_IN_BARE: dict[str, Meaning] = {
    rf"\$\{{|{_PLACEHOLDER}": quoting.itself,
    r"[ \t\r\n;{]|\A[#}]": None,
}
_WORDS = _Words(
    "nginx",
    [
        *(Quoting(q, q, _ESCAPES, spelling={**_SPELLING, q: "\\" + q}) for q in "\"'"),
        Quoting("", r"\Z", _ESCAPES | _IN_BARE, spelling=_SPELLING),
    ],
)


class Directive(NamedTuple):
    pattern: MappedText
    flags: str
    span: Span
    end: int  # Of the directive, or of the brace that opens its block.
    cut_word: Span | None = None  # The whole pattern, if nginx ends it early at a brace.


def directives(text: str) -> Iterator[Directive]:
    for found in watched(_DIRECTIVE.finditer(text)):
        if found[1] and (word := _WORD.match(text, found.end())):
            read = _location if found[1] == "location" else _rewrite
            try:
                directive = read(text, word)
            except Malformed:
                continue
            if directive and directive.pattern.text:
                yield directive


def _literal(text: str, word: re.Match[str]) -> Literal:
    return _WORDS.read(text, *word.span(1))


def _location(text: str, word: re.Match[str]) -> Directive | None:
    first = MappedText.of(_literal(text, word))
    if not (modifier := re.match(r"~\*?", first.text)):
        return None
    flags = "i" if modifier[0] == "~*" else ""
    if first.text != modifier[0]:  # As in `location ~\.php$`.
        return _directive(text, word, first.cut(modifier.end(), len(first.text)), flags, _BLOCK)
    if not (second := _WORD.match(text, word.end())):
        return None
    return _directive(text, second, MappedText.of(_literal(text, second)), flags, _BLOCK)


def _rewrite(text: str, word: re.Match[str]) -> Directive | None:
    return _directive(text, word, MappedText.of(_literal(text, word)), "", _END)


def _directive(
    text: str, word: re.Match[str], pattern: MappedText, flags: str, rest: re.Pattern[str]
) -> Directive | None:
    start = word.start(1)
    if word[1][0] not in "\"'" and (braces := _BRACES.match(text, word.end())):
        whole = Span(start, braces.end())
        return Directive(pattern, flags, whole, whole.end, whole)
    if ending := rest.match(text, word.end()):
        return Directive(pattern, flags, Span(*word.span(1)), ending.end())
    return None

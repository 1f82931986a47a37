"""JavaScript's strings, templates and regex literals."""

import re

from faxp.errors import Span
from faxp.syntax import joined_surrogates
from faxp_ls.document.literals import Literal, LiteralPart, Malformed, StringSyntax, is_invisible
from faxp_ls.document.strings import escape

RAW = "String.raw`"

_NAMED = dict(zip("bfnrtv", "\b\f\n\r\t\v", strict=True))
_PART = re.compile(
    r"""(?P<newline>\r\n?|\n) | [^\\'"`\r\n$]+ | ['"`$]
      | \\(?: (?P<joined>\r\n?|[\n\u2028\u2029]) | (?P<octal>[0-3][0-7]{0,2}|[4-7][0-7]?)
            | u(?P<high>[dD][89abAB][0-9a-fA-F]{2})\\u(?P<low>[dD][c-fC-F][0-9a-fA-F]{2})
            | (?P<hex>x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|u\{0*(?:10|[0-9a-fA-F])?[0-9a-fA-F]{1,4}\})
            | [^xu] )""",
    re.VERBOSE,
)
_REGEX_BODY = re.compile(r"(?![*])(?:\\.|\[(?:\\.|[^\]\\\n])*+\]|[^/\\\[\n])++")


class JavaScriptStrings(StringSyntax):
    """JavaScript's strings and templates. A substitution is left as it is written."""

    language = "JavaScript"

    def read(self, text: str, start: int, end: int) -> Literal:
        opener = RAW if text.startswith(RAW, start) else text[start]
        quote, parts, at = opener[-1], [], start + len(opener)
        while not text.startswith(quote, at, end):
            found = _PART.match(text, at, end)
            if opener == RAW and not found and text.startswith("\\", at, end):
                parts.append(LiteralPart("\\", "\\"))
            elif not found or (found["newline"] and quote != "`"):
                raise Malformed("this string is malformed", Span(start, end))
            else:
                parts.append(LiteralPart(found[0], _part_value(found, is_raw=opener == RAW)))
            at += len(parts[-1].written)
        return Literal(Span(start, at + 1), opener, quote, tuple(parts), self)

    def spell(self, char: str, opener: str) -> str:
        if opener != RAW and (char in ("\\", opener) or (opener == "`" and char in "${")):
            return "\\" + char
        return escape(char).replace("\\0", "\\x00") if is_invisible(char) else char

    def fallbacks(self, literal: Literal) -> list[tuple[str, str]]:
        # Spelt afresh, the substitutions of a template would turn into text.
        has_fields = literal.closer == "`" and "${" in "".join(p.written for p in literal.parts)
        return [] if has_fields else [(literal.closer, literal.closer)]


class RegexLiterals(StringSyntax):
    """The text between the slashes of a regex literal."""

    def read(self, text: str, start: int, end: int) -> Literal:
        if not _REGEX_BODY.fullmatch(text, start, end):
            raise Malformed("this cannot stand between slashes", Span(start, end))
        return Literal(
            Span(start, end), "", "", (LiteralPart(text[start:end], text[start:end]),), self
        )

    def spell(self, char: str, opener: str) -> str:
        return char


def _part_value(found: re.Match[str], *, is_raw: bool) -> str:
    """What one escape or run of a string stands for."""
    written = found[0]
    if is_raw or written[0] != "\\":
        return re.sub(r"\r\n?", "\n", written)
    if found["joined"]:
        return ""
    if found["high"]:
        return joined_surrogates(chr(int(found["high"], 16)) + chr(int(found["low"], 16)))
    if found["octal"] or found["hex"]:
        return chr(int(found["octal"], 8) if found["octal"] else int(written[2:].strip("{}"), 16))
    return _NAMED.get(written[1], written[1])


JAVASCRIPT_STRINGS = JavaScriptStrings()
REGEX_LITERALS = RegexLiterals()

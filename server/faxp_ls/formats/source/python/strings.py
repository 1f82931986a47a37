"""Python's string literals."""

import re
import unicodedata
from contextlib import suppress

from faxp.errors import Span
from faxp_ls.document.literals import Literal, LiteralPart, Malformed, StringSyntax, is_invisible

_OPENER = re.compile(r"([a-zA-Z]{0,2})('''|\"\"\"|'|\")")
_NAMED = dict(zip("\\'\"abfnrtv", "\\'\"\a\b\f\n\r\t\v", strict=True))
_PART = re.compile(
    r"""(?P<newline>\r\n?|\n) | (?P<brace>\{\{|\}\}) | [^\\'"\r\n{}]+ | ['"{}]
      | \\(?: (?P<joined>\r\n?|\n) | (?P<octal>[0-7]{1,3}) | x(?P<byte>[0-9a-fA-F]{2})
            | (?P<code>u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}) | N\{(?P<name>[^}'"\r\n]*)\} | [^{}] )?""",
    re.VERBOSE,
)


class PythonStrings(StringSyntax):
    """Python's string literals. In an f-string, a field is left as it is written."""

    language, has_raw_strings = "Python", True

    def read(self, text: str, start: int, end: int) -> Literal:
        opener = _OPENER.match(text, start, end)
        if not opener:
            raise Malformed("this is no string", Span(start, end))
        prefix, quote = opener[1].lower(), opener[2]
        parts, at = [], opener.end()
        while not text.startswith(quote, at, end):
            found = _PART.match(text, at, end)
            if not found or (found["newline"] and len(quote) == 1):
                raise Malformed("this string is never closed", Span(start, end))
            parts += _parts(found, prefix)
            at = found.end()
        literal = Literal(Span(start, at + len(quote)), opener[0], quote, tuple(parts), self)
        if "b" in prefix and not text[start:at].isascii():
            raise Malformed("bytes are written in ASCII", literal.span)
        return literal

    def spell(self, char: str, opener: str) -> str:
        prefix = opener.rstrip("'\"").lower()
        if "f" in prefix and char in "{}":
            return char * 2
        if "b" in prefix and not char.isascii():
            return "".join(map(self.spell_byte, char.encode(errors="replace")))
        if "r" not in prefix and char in ("\\", opener[-1]):
            return "\\" + char
        return ascii(char)[1:-1] if is_invisible(char) else char

    def raw(self, literal: Literal) -> str | None:
        # A doubled backslash was meant as one, and `\"` means the same to the regex.
        halved = {"\\\\": "\\"}
        body = "".join(halved.get(part.written, part.written) for part in literal.parts)
        written = "r" + literal.opener.lstrip("uU") + body + literal.closer
        with suppress(Malformed):
            is_whole = self.read(written, 0, len(written)).span.end == len(written)
            # The regex would read these otherwise than the string did.
            changes = any(re.match(r"\\(\s|[0-7]{3})", part.written) for part in literal.parts)
            return written if is_whole and not changes else None
        return None

    def fallbacks(self, literal: Literal) -> list[tuple[str, str]]:
        # Spelt afresh, the fields of an f-string would turn into text.
        return (
            []
            if "f" in literal.opener.lower()
            else [(re.sub("[rR]", "", literal.opener), literal.closer)]
        )


def _parts(found: re.Match[str], prefix: str) -> list[LiteralPart]:
    """What one escape or run of a string stands for, under the string's prefix."""
    written = found[0]
    if found["newline"]:
        return [LiteralPart(written, "\n")]
    if found["brace"] and "f" in prefix:
        return [LiteralPart(written, written[0])]
    if found["joined"]:
        return (
            [LiteralPart("\\", "\\"), LiteralPart(written[1:], "\n")]
            if "r" in prefix
            else [LiteralPart(written, "")]
        )
    if "r" in prefix or written[0] != "\\":
        return [LiteralPart(written, written)]
    if digits := found["octal"] or found["byte"]:
        code = int(digits, 8 if found["octal"] else 16)
        return [LiteralPart(written, chr(code & 0xFF if "b" in prefix else code), is_byte=True)]
    try:
        if "b" not in prefix and (found["code"] or found["name"] is not None):
            char = chr(int(written[2:], 16)) if found["code"] else unicodedata.lookup(found["name"])
            return [LiteralPart(written, char)]
    except (KeyError, ValueError, OverflowError):
        raise Malformed("there is no such character", Span(*found.span())) from None
    if written[1:] == "x" or ("b" not in prefix and written[1:] in ("u", "U", "N")):
        raise Malformed("this escape is cut short", Span(*found.span()))
    return [LiteralPart(written, _NAMED.get(written[1:], written))]


PYTHON_STRINGS = PythonStrings()

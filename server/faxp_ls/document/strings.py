"""The strings of tests: `"…"` with escapes, and `'…'` without."""

import re
import unicodedata

from faxp.budget import UNLIMITED
from faxp.errors import Span
from faxp_ls.document.literals import Literal, LiteralPart, Malformed, StringSyntax, is_invisible

_NAMED_ESCAPES = {"\\": "\\", '"': '"', "n": "\n", "r": "\r", "t": "\t", "0": "\0"}
_ESCAPE_LETTERS = {char: letter for letter, char in _NAMED_ESCAPES.items()}
_PART = re.compile(
    r"""(?P<plain>[^"\\]+)
      | \\(?: (?P<named>[\\"nrt0]) | x(?P<byte>[0-9a-fA-F]{2})
            | u(?P<short>[0-9a-fA-F]{4}) | [ux]\{(?P<long>[0-9a-fA-F]+)\} )""",
    re.VERBOSE,
)
_BAD_ESCAPE = re.compile(r"\\(?:[xuU]\{?[0-9a-fA-F]{0,8}\}?|.?)", re.DOTALL)
_OTHER_LANGUAGES = {"a": r"\x07", "b": r"\x08", "e": r"\x1b", "f": r"\x0c", "v": r"\x0b", "'": "'"}


class TestStrings(StringSyntax):
    def read(self, text: str, start: int, end: int) -> Literal:
        quote = text[start : min(start + 1, end)]
        if quote == "'":
            close = text.find("'", start + 1, end)
            if close < 0:
                raise Malformed("this string has no closing '", Span(start, end))
            raw = text[start + 1 : close]
            return Literal(Span(start, close + 1), quote, quote, (LiteralPart(raw, raw),), self)
        if quote != '"':
            advice = "these quotes are curly; use straight ones"
            advice = advice if is_curly(quote) else "put the string in quotes"
            raise Malformed(f"{advice}: \"...\" or '...'", Span(start, end))

        parts: list[LiteralPart] = []
        at = start + 1
        while found := self._read_parts(text, at, end):
            UNLIMITED.check()
            parts += found
            at += sum(len(part.written) for part in found)
        if at == end:
            raise Malformed('this string has no closing "', Span(start, end))
        if bad := _BAD_ESCAPE.match(text, at, end):
            raise Malformed(_escape_advice(bad[0]), Span(*bad.span()))
        return Literal(Span(start, at + 1), quote, quote, tuple(parts), self)

    def spell(self, char: str, opener: str) -> str:
        return escape(char) if is_invisible(char) or (opener == '"' and char in '\\"') else char

    def fallbacks(self, literal: Literal) -> list[tuple[str, str]]:
        return [('"', '"')]

    def _read_parts(self, text: str, at: int, end: int) -> list[LiteralPart]:
        found = _PART.match(text, at, end)
        return [LiteralPart(found[0], _part_value(found), bool(found["byte"]))] if found else []


TEST_STRINGS = TestStrings()


def is_curly(quote: str) -> bool:
    return bool(quote) and unicodedata.category(quote) in ("Pi", "Pf")


def escape(char: str) -> str:
    """The escape that stands for a character of a text string."""
    code = ord(char)
    if char in _ESCAPE_LETTERS:
        return "\\" + _ESCAPE_LETTERS[char]
    if code < 0x80:
        return f"\\x{code:02x}"
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\u{{{code:x}}}"


def _part_value(found: re.Match[str]) -> str:
    """What one escape or plain run of a test string stands for."""
    if found["plain"]:
        return found["plain"]
    if found["named"]:
        return _NAMED_ESCAPES[found["named"]]
    code = int(found["byte"] or found["short"] or found["long"], 16)
    if code > 0x10FFFF:
        raise Malformed("there is no character above U+10FFFF", Span(*found.span()))
    return chr(code)


def _escape_advice(written: str) -> str:
    """Says what to write in place of an escape that test strings lack."""
    letter = written[1:2]
    backslash = "write \\\\ for a backslash, or use '...', which has no escapes"
    if letter in _OTHER_LANGUAGES:
        return f"{written} is not an escape here: write {_OTHER_LANGUAGES[letter]}, or {backslash}"
    if letter == "x":
        return f"\\x takes two hex digits, as in \\x0c; or {backslash}"
    if letter in ("u", "U"):
        return f"a character's number is written \\u00e9 or \\u{{1f600}}; or {backslash}"
    return f"{written} is not an escape: {backslash}"

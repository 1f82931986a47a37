"""Test strings in signature files, which also take `|0d 0a|`."""

import re

from faxp.errors import Span
from faxp_ls.document.literals import LiteralPart, Malformed, is_invisible
from faxp_ls.document.strings import TestStrings

_HEX_RUN = re.compile(r"\|(?: *[0-9a-fA-F]{2})+ *\|")
_IN_A_RUN = re.compile(r"[0-9a-fA-F]{2}|[ |]+")
_PLAIN = re.compile(r'[^"\\|]+|\\[;:]')


class PayloadStrings(TestStrings):
    def spell(self, char: str, opener: str) -> str:
        if opener == '"' and (char == "|" or is_invisible(char)):
            return f"|{char.encode(errors='replace').hex(' ')}|"
        return super().spell(char, opener)

    def spell_byte(self, byte: int) -> str:
        return f"|{byte:02x}|"

    def tidy(self, written: str) -> str:
        return re.sub(r"(?<=[0-9a-fA-F]{2})\|\|(?=[0-9a-fA-F]{2})", " ", written)

    def _read_parts(self, text: str, at: int, end: int) -> list[LiteralPart]:
        if run := _HEX_RUN.match(text, at, end):
            items = _IN_A_RUN.findall(run[0])
            return [
                LiteralPart(item, chr(int(item, 16)) if item.isalnum() else "", True)
                for item in items
            ]
        if text.startswith("|", at, end):
            message = "bars hold pairs of hex digits, as in |0d 0a|; a bar itself is |7c|"
            raise Malformed(message, Span(at, at + 1))
        if plain := _PLAIN.match(text, at, end):
            return [LiteralPart(plain[0], plain[0].removeprefix("\\"))]
        return super()._read_parts(text, at, end)


PAYLOAD_STRINGS = PayloadStrings()

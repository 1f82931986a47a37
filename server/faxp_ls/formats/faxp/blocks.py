"""A `.faxp` pattern that runs over several lines, between two rows of three quotes."""

import re

from faxp.errors import Span
from faxp_ls.document.literals import Literal, LiteralPart, Malformed, StringSyntax

FENCE = '"""'
# It ends at the first line that starts with the quotes, unless another block opens before that.
_BLOCK = re.compile(
    r"""\"{3}(?P<pattern>[ \t]*+(?=[\r\n])
        (?:[\r\n]++(?![ \t]*+(?:\"{3}|[\w.-]++[ \t]*+=[ \t]*+\"{3}))[^\r\n]*+)*+[\r\n]++[ \t]*+)
        \"{3}(?P<flags>[a-zA-Z]*+)(?P<rest>[^\r\n]*+)""",
    re.VERBOSE,
)


def block_at(text: str, start: int) -> re.Match[str] | None:
    return _BLOCK.match(text, start)


class _BlockText(StringSyntax):
    """The pattern stands as it is, except that each line ends in a newline."""

    def read(self, text: str, start: int, end: int) -> Literal:
        if re.search(r'[\r\n][ \t]*"""', text[start:end]):
            raise Malformed("three quotes would end the pattern", Span(start, end))
        pieces = re.findall(r"\r\n?|[^\r]+", text[start:end])
        parts = (LiteralPart(each, "\n" if each[0] == "\r" else each) for each in pieces)
        return Literal(Span(start, end), "", "", tuple(parts), self)

    def spell(self, char: str, opener: str) -> str:
        return char


BLOCK_TEXT = _BlockText()

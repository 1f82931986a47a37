"""YAML's scalars: plain, quoted and in blocks."""

import re
from itertools import pairwise

from faxp.errors import Span
from faxp_ls.document import quoting
from faxp_ls.document.literals import Literal, LiteralPart, Malformed, StringSyntax
from faxp_ls.document.quoting import HEX, NEWLINE, Meaning, QuotedStrings, Quoting

_LINE = re.compile(rf"([^\r\n]*)({NEWLINE}|\Z)")
_HEADER = re.compile(rf"[|>][-+0-9]*[^\r\n]*{NEWLINE}")
_SPECIAL = {"N": "\x85", "_": "\xa0", "L": "\u2028", "P": "\u2029"}


def _folded(written: str) -> str:
    return "\n" * (len(re.findall(NEWLINE, written)) - 1) or " "


_FOLDING: dict[str, Meaning] = {r"[ \t]*+(?:(?:\r\n?+|\n)[ \t]*+)++": _folded}
_SINGLE = Quoting("'", "'", {"''": "'", **_FOLDING}, spelling={"'": "''", "\n": ""})
_DOUBLE = Quoting(
    '"',
    '"',
    {
        **quoting.controls("0abtnvfre"),
        r'\\([\\"/ \t])': quoting.itself,
        r"\\([N_LP])": _SPECIAL.get,
        rf"\\x({HEX}{{2}})|\\u({HEX}{{4}})|\\U({HEX}{{8}})": quoting.character,
        rf"\\{NEWLINE}[ \t]*": "",
        r"\\": None,
        **_FOLDING,
    },
    spelling=quoting.BACKSLASHED,
    by_number=quoting.padded_escape,
)
# What an edit may not leave in a plain scalar. `\A` holds only where an edited one is read back.
_NOT_PLAIN = (
    r":(?:\s|\Z)|[ \t](?:#|\Z)|\A(?:[\s,\[\]{}#&*!|>%@`?:]|-(?:\s|\Z))"
    r"|\A(?i:[-+.\d]+|~|null|true|false|yes|no|on|off)\Z"
)


def _strings(needing_quotes: str) -> QuotedStrings:
    spelling = dict.fromkeys(needing_quotes, "")
    plain = Quoting("", r"\Z", {**_FOLDING, _NOT_PLAIN: None}, spelling=spelling)
    return QuotedStrings("YAML", [_SINGLE, _DOUBLE, plain], "'", '"')


IN_BLOCK, IN_FLOW = _strings("\n\t"), _strings("\n\t,[]{}?:")


class BlockScalars(StringSyntax):
    """Scalars after `|` or `>`, laid out as the one that is written so and has this value."""

    language = "YAML"
    doubles_backslashes = False

    def __init__(self, written: str, value: str) -> None:
        first = next((line for line in written.splitlines()[1:] if line.strip(" ")), "")
        self._width = _spaces_before(first) - _spaces_before(value.lstrip("\n"))
        self._ends_its_line = written.rstrip(" ").endswith(("\r", "\n"))

    def read(self, text: str, start: int, end: int) -> Literal:
        if not (header := _HEADER.match(text, start, end)):
            raise Malformed("this block is empty", Span(start, end))
        signs = header[0].split()[0]
        lines = [(m[1], m[2]) for m in _LINE.finditer(text, header.end(), end) if m[0]]
        while "+" not in signs and lines and not lines[-1][0].strip(" "):
            lines.pop()
        width = self._width
        is_cut = self._ends_its_line and not (lines and lines[-1][1])
        if is_cut or any(line[:width].strip(" ") for line, _ in lines):
            raise Malformed("this block is empty, or is not indented", Span(start, end))
        if _spaces_before(next((line for line, _ in lines if line.strip(" ")), "")) > width:
            raise Malformed("a block that starts with a space is not modelled", Span(start, end))
        bodies = [line[width:] for line, _ in lines]
        breaks = _folded_breaks(bodies) if ">" in signs else ["\n"] * len(bodies)
        parts: list[LiteralPart] = []
        for (line, ending), body, value in zip(lines, bodies, breaks, strict=True):
            parts += (LiteralPart(line[:width], ""), LiteralPart(body, body))
            parts.append(LiteralPart(ending, value))
        closer = parts.pop().written if "-" in signs and parts else ""
        written = tuple(part for part in parts if part.written)
        size = sum(len(part.written) for part in written) + len(closer)
        return Literal(Span(start, header.end() + size), header[0], closer, written, self)

    def spell(self, char: str, opener: str) -> str:
        return char if char.isprintable() else ""

    def fallbacks(self, literal: Literal) -> list[tuple[str, str]]:
        return []


def _spaces_before(line: str) -> int:
    return len(line) - len(line.lstrip(" "))


def _folded_breaks(bodies: list[str]) -> list[str]:
    """What each line's break stands for after `>`."""
    breaks = ["\n"] * len(bodies)
    filled = [at for at, body in enumerate(bodies) if body]
    for at, following in pairwise(filled):
        if bodies[at][0] not in " \t" and bodies[following][0] not in " \t":
            breaks[at] = " " if following == at + 1 else ""
    return breaks

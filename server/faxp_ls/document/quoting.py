"""String literals as data: a language lists its forms of quoting, and one reader takes them all."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile

from faxp.budget import UNLIMITED
from faxp.errors import Span
from faxp.syntax import joined_surrogates
from faxp_ls.document.literals import (
    Interpolation,
    Literal,
    LiteralPart,
    Malformed,
    StringSyntax,
    is_invisible,
)

# What an escape stands for: a text, or a function of its last group. None refuses the literal.
Meaning = str | Callable[[str], str | None] | None

HEX = "[0-9a-fA-F]"
NEWLINE = r"(?:\r\n?|\n)"
PARTNERS = {"(": ")", "[": "]", "{": "}", "<": ">"}
_PLAIN = re.compile(r"[^\W_]+|(?s:.)")
_CONTROLS = dict(zip("abefnrtv0", "\a\b\x1b\f\n\r\t\v\0", strict=True))


@dataclass(frozen=True)
class Quoting:
    """One form of literal. All but `spelling` are regexes."""

    opener: str
    closer: str | Callable[[str], str]  # A function gets the opener.
    escapes: Mapping[str, Meaning] = field(default_factory=dict)
    interpolation: str = "(?!)"
    spelling: Mapping[str, str] = field(default_factory=dict)  # Of what is not written as it is.
    by_number: Callable[[int], str] | None = None  # How any other unseen character is written.
    nests: bool = False  # Brackets like its own may stand in it, in pairs.
    dedented: Callable[[list[list[LiteralPart]], str], list[LiteralPart] | None] | None = None


class QuotedStrings(StringSyntax):
    """A language's literals. `fallback` has the quotes between which any text can be written."""

    def __init__(self, language: str, forms: Sequence[Quoting], *fallbacks: str) -> None:
        self.language, self._forms, self._fallbacks = language, forms, fallbacks

    def read(self, text: str, start: int, end: int) -> Literal:
        form, opener = self._form_at(text, start, end)
        closer = re.compile(form.closer if isinstance(form.closer, str) else form.closer(opener))
        special = re.compile("|".join([*form.escapes, form.interpolation]))
        parts: list[LiteralPart] = []
        at, depth = start + len(opener), 0
        while (
            (is_special := special.match(text, at, end)) or depth or not closer.match(text, at, end)
        ):
            UNLIMITED.check()
            part = _special_part(form, text, at, end) if is_special else _plain_part(text, at, end)
            if part is None:
                raise Malformed("this string is malformed, or is not modelled", Span(start, end))
            if form.nests and opener[-1] in PARTNERS:
                depth += {opener[-1]: 1, PARTNERS[opener[-1]]: -1}.get(part.written, 0)
            parts.append(part)
            at += len(part.written)
        closed = closer.match(text, at, end)
        assert closed is not None
        kept = form.dedented(_lines(parts), closed[0]) if form.dedented else parts
        if kept is None:
            raise Malformed("a line of this string is indented too little", Span(start, end))
        return Literal(Span(start, closed.end()), opener, closed[0], _merged(kept), self)

    def spell(self, char: str, opener: str) -> str:
        form, _ = self._form_at(opener, 0, len(opener))
        if char in form.spelling:
            return form.spelling[char]
        return form.by_number(ord(char)) if form.by_number and is_invisible(char) else char

    def fallbacks(self, literal: Literal) -> list[tuple[str, str]]:
        # Spelt afresh, an interpolation would turn into text.
        return [] if literal.interpolations else [(quote, quote) for quote in self._fallbacks]

    def _form_at(self, text: str, start: int, end: int) -> tuple[Quoting, str]:
        for form in self._forms:
            if opened := re.compile(form.opener).match(text, start, end):
                return form, opened[0]
        raise Malformed("this is no string", Span(start, end))


class _Formats(StringSyntax):
    """Literals as a function such as `sprintf` reads them."""

    def __init__(self, syntax: StringSyntax, marks: str, doubled: str) -> None:
        self.language, self._syntax = syntax.language, syntax
        self._marks, self._doubled = re.compile(f"({marks})"), doubled

    def read(self, text: str, start: int, end: int) -> Literal:
        return self.marked(self._syntax.read(text, start, end))

    def marked(self, literal: Literal) -> Literal:
        parts: list[LiteralPart] = []
        for part in literal.parts:
            if not _is_plain(part) and (
                isinstance(part, Interpolation) or part.value in [*self._doubled]
            ):
                raise Malformed("this format is not modelled", literal.span)
            pieces = self._marks.split(part.written) if _is_plain(part) else ()
            parts += [self._part(each, at) for at, each in enumerate(pieces) if each] or [part]
        return replace(literal, parts=tuple(parts), syntax=self)

    def _part(self, written: str, index: int) -> LiteralPart:
        if index % 2 == 0:
            return LiteralPart(written, written)
        is_doubled = written == written[0] * 2
        return LiteralPart(written, written[0]) if is_doubled else Interpolation(written, written)

    def spell(self, char: str, opener: str) -> str:
        return char * 2 if char in self._doubled else self._syntax.spell(char, opener)

    def fallbacks(self, literal: Literal) -> list[tuple[str, str]]:
        return []


def as_a_format(literal: Literal, marks: str, doubled: str) -> Literal:
    """A literal in which `marks` are interpolations, and these signs are written twice."""
    return _Formats(literal.syntax, marks, doubled).marked(literal)


def _special_part(form: Quoting, text: str, at: int, end: int) -> LiteralPart | None:
    for pattern, meaning in form.escapes.items():
        if found := re.compile(pattern).match(text, at, end):
            value = meaning(found[found.lastindex or 0]) if callable(meaning) else meaning
            return None if value is None else LiteralPart(found[0], value)
    found = re.compile(form.interpolation).match(text, at, end)
    return found and Interpolation(found[0], found[0])


def _plain_part(text: str, at: int, end: int) -> LiteralPart | None:
    found = _PLAIN.match(text, at, end)
    return found and LiteralPart(found[0], found[0])


def _merged(parts: list[LiteralPart]) -> tuple[LiteralPart, ...]:
    """The parts, with each run of plain text as one."""
    runs: list[list[LiteralPart]] = []
    for part in parts:
        if runs and _is_plain(part) and _is_plain(runs[-1][-1]):
            runs[-1].append(part)
        else:
            runs.append([part])
    texts = ((run, "".join(part.written for part in run)) for run in runs)
    return tuple(LiteralPart(text, text) if run[1:] else run[0] for run, text in texts)


def _is_plain(part: LiteralPart) -> bool:
    return part.written == part.value and not isinstance(part, Interpolation)


def _lines(parts: list[LiteralPart]) -> list[list[LiteralPart]]:
    lines: list[list[LiteralPart]] = [[]]
    for part in parts:
        lines[-1].append(part)
        if part.written.endswith("\n"):
            lines.append([])
    return lines


# For the tables.


def indentation(line: Sequence[LiteralPart]) -> int:
    return len(list(takewhile(lambda part: part.written in (" ", "\t"), line)))


def without_indentation(line: Sequence[LiteralPart], width: int) -> list[LiteralPart]:
    count = min(width, indentation(line))
    return [*(part._replace(value="") for part in line[:count]), *line[count:]]


def by_its_closer(lines: list[list[LiteralPart]], closer: str) -> list[LiteralPart] | None:
    """Lines without the indentation of the closer's own line; None if one with text lacks it."""
    last = closer.rpartition("\n")[2]
    width = len(last) - len(last.lstrip())
    texts = ("".join(part.written for part in line) for line in lines)
    if any(text.strip("\r\n") and not text.startswith(last[:width]) for text in texts):
        return None
    return [part for line in lines for part in without_indentation(line, width)]


def controls(letters: str) -> dict[str, Meaning]:
    r"""The escapes such as `\n` with these letters."""
    return {rf"\\([{letters}])": _CONTROLS.get}


def itself(written: str) -> str:
    return written


def character(digits: str, base: int = 16) -> str | None:
    code = int(digits, base)
    return chr(code) if code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF else None


def utf16_character(digits: str) -> str | None:
    """As `character`, for a language whose strings can hold a lone surrogate."""
    return chr(code) if (code := int(digits, 16)) <= 0x10FFFF else None


def octal(digits: str) -> str | None:
    return character(digits, 8)


def ascii_only(meaning: Callable[[str], str | None]) -> Meaning:
    """The meaning of an escape for a byte, of which only ASCII's are characters."""
    return lambda digits: char if (char := meaning(digits)) and char.isascii() else None


def utf16_escape(code: int) -> str:
    units = chr(code).encode("utf-16-be", "surrogatepass").hex()
    return "".join(f"\\u{units[at : at + 4]}" for at in range(0, len(units), 4))


def padded_escape(code: int) -> str:
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


def braced_escape(code: int) -> str:
    return f"\\u{{{code:x}}}"


SURROGATE_PAIR: dict[str, Meaning] = {
    rf"\\u([dD][89abAB]{HEX}{{2}}\\u[dD][c-fC-F]{HEX}{{2}})": lambda pair: joined_surrogates(
        chr(int(pair[:4], 16)) + chr(int(pair[6:], 16))
    )
}
BACKSLASHED = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"}

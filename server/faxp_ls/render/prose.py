"""Sentences in which users' text stays marked apart, so that each output can escape it."""

from collections.abc import Iterable
from typing import NamedTuple

from faxp_ls.document.literals import is_invisible
from faxp_ls.document.strings import escape


class Code(NamedTuple):
    text: str


class CharName(str):
    """Words that name a character, so that a report can tell which it has named."""

    char = ""

    def of(self, char: str) -> "CharName":
        self.char = char
        return self


Prose = list[str | Code]


def visible(text: str) -> str:
    """Text made safe for a terminal, with escapes for what cannot be seen."""
    if not any(map(is_invisible, set(text))):
        return text
    return "".join(escape(char) if is_invisible(char) else char for char in text)


def plain(prose: Prose, quote: str = "`") -> str:
    return visible("".join(quote + p.text + quote if isinstance(p, Code) else p for p in prose))


def joined(items: Iterable[Prose], separator: str) -> Prose:
    result: Prose = []
    for item in items:
        if item:
            result += [separator, *item] if result else item
    return result


def listed(items: list[Prose], conjunction: str = "and") -> Prose:
    return joined([joined(items[:-1], ", "), *items[-1:]], f" {conjunction} ")


def capitalised(prose: Prose) -> Prose:
    first = prose[0]
    if isinstance(first, Code):
        return prose
    words = first[:1].upper() + first[1:]
    return [
        CharName(words).of(first.char) if isinstance(first, CharName) else words,
        *prose[1:],
    ]


def uncapitalised(prose: Prose) -> Prose:
    """A sentence as a clause of another."""
    first = prose[0]
    if isinstance(first, Code):
        return prose
    words = first[:1].lower() + first[1:]
    return [CharName(words).of(first.char) if isinstance(first, CharName) else words, *prose[1:]]


def shortened(text: str, most: int = 40) -> str:
    return text if len(text) <= most else f"{text[: most * 2 // 3]}…{text[-(most // 4) :]}"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{number(count)} {noun if count == 1 else plural or noun + 's'}"


def number(count: int) -> str:
    if count < 10**7:
        return f"{count:,}"
    from decimal import Decimal  # `float` and `str` both refuse the largest counts.

    mantissa, exponent = f"{Decimal(count):.1e}".split("e")
    return f"{mantissa} × 10^{int(exponent)}"

"""Sentences in which users' text stays marked apart, so that each output can escape it."""

from collections.abc import Iterable
from typing import NamedTuple

from faxp_ls.document.literals import is_invisible
from faxp_ls.document.strings import escape


class Code(NamedTuple):
    """A user's own text within a sentence, which is shown as code."""

    text: str


class CharName(str):
    """Words that name a character, so that a report can tell which it has named."""

    char = ""

    def of(self, char: str) -> "CharName":
        """Notes which character these words name, and returns them."""
        self.char = char
        return self


Prose = list[str | Code]


def visible(text: str) -> str:
    """Text made safe for a terminal, with escapes for what cannot be seen."""
    if not any(map(is_invisible, set(text))):
        return text
    return "".join(escape(char) if is_invisible(char) else char for char in text)


def plain(prose: Prose, quote: str = "`") -> str:
    """Prose as plain text that is safe for a terminal, with `quote` around its code."""
    return visible("".join(quote + p.text + quote if isinstance(p, Code) else p for p in prose))


def joined(items: Iterable[Prose], separator: str) -> Prose:
    """Phrases with a separator between them. Empty ones are left out."""
    result: Prose = []
    for item in items:
        if item:
            result += [separator, *item] if result else item
    return result


def listed(items: list[Prose], conjunction: str = "and") -> Prose:
    """Phrases as a list in a sentence: "a, b and c"."""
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
    """A sentence with a small first letter, to serve as a clause of another."""
    first = prose[0]
    if isinstance(first, Code):
        return prose
    words = first[:1].lower() + first[1:]
    return [CharName(words).of(first.char) if isinstance(first, CharName) else words, *prose[1:]]


def shortened(text: str, most: int = 40) -> str:
    """A text with "…" for its middle, if it has more than `most` characters."""
    return text if len(text) <= most else f"{text[: most * 2 // 3]}…{text[-(most // 4) :]}"


def counted(count: int, noun: str, plural: str = "") -> str:
    """A count with its noun, as in "1 line" or "2 lines"."""
    return f"{number(count)} {noun if count == 1 else plural or noun + 's'}"


def number(count: int) -> str:
    """A count with commas between its thousands, or with a power of ten if it is huge."""
    if count < 10**7:
        return f"{count:,}"
    from decimal import Decimal  # `float` and `str` both refuse the largest counts.

    mantissa, exponent = f"{Decimal(count):.1e}".split("e")
    return f"{mantissa} × 10^{int(exponent)}"

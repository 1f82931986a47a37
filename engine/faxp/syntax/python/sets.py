"""Which characters a class takes.

The Unicode tables and the corners of case folding change between Python versions, so they are
read from `re` itself. It only ever sees one class that we spell, never a user's pattern.
"""

import re
import sys
from array import array
from functools import cache, lru_cache
from typing import NamedTuple

from faxp.syntax.charset import CharSet

# No word character, digit or space lies above the fourth plane, and no cased one above the second.
_CATEGORIES_END = 0x40000
_CASED_END = 0x20000


class Range(NamedTuple):
    first: int
    last: int


# A character, a range, or the letter of a category such as `\d`.
ClassItem = int | Range | str


@cache
def _characters_below(end: int) -> str:
    encoding = "utf-32-le" if sys.byteorder == "little" else "utf-32-be"
    return array("I", range(end)).tobytes().decode(encoding, "surrogatepass")


@cache
def category(letter: str, *, ascii_only: bool) -> CharSet:
    if letter.isupper():
        return ~category(letter.lower(), ascii_only=ascii_only)
    characters = _characters_below(0x80 if ascii_only else _CATEGORIES_END)
    runs = re.finditer(rf"\{letter}+", characters, re.ASCII if ascii_only else 0)
    return CharSet(run.span() for run in runs)


@cache
def _cased() -> tuple[str, CharSet]:
    """Every character that case folding can touch."""
    characters = _characters_below(_CATEGORIES_END)
    found: set[str] = set()
    for start in range(0, _CASED_END, 64):
        block = characters[start : start + 64]
        if block.lower() != block.upper():
            for char in block:
                if char.lower() != char.upper():
                    found.update(char, char.lower(), char.upper())
    return "".join(found), CharSet.of(found)


@lru_cache(maxsize=2048)
def class_set(
    items: tuple[ClassItem, ...], *, negated: bool, ascii_only: bool, ignore_case: bool
) -> CharSet:
    chars = CharSet.union(_item_set(item, ascii_only) for item in items)
    if ignore_case:
        cased_text, cased = _cased()
        flags = re.IGNORECASE | (re.ASCII if ascii_only else 0)
        folded = re.findall(f"[{''.join(map(_spell, items))}]", cased_text, flags)
        chars = (chars - cased) | CharSet.of(folded)
    return ~chars if negated else chars


def _item_set(item: ClassItem, ascii_only: bool) -> CharSet:
    if isinstance(item, str):
        return category(item, ascii_only=ascii_only)
    return CharSet.between(item, item) if isinstance(item, int) else CharSet.between(*item)


def _spell(item: ClassItem) -> str:
    if isinstance(item, str):
        return "\\" + item
    if isinstance(item, int):
        return f"\\U{item:08x}"
    return f"{_spell(item.first)}-{_spell(item.last)}"

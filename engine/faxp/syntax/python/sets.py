"""Which characters a class takes.

The Unicode tables and the corners of case folding change between Python versions, so they are
read from `re` itself. It only ever sees one class that we spell, never a user's pattern.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from faxp.syntax.charset import CharSet
from faxp.syntax.unicode import cased_characters, characters_below

# The end of the last plane that has a word character, a digit or a space.
_CATEGORY_ENDS = {"w": 0x40000, "d": 0x20000, "s": 0x10000}


class Range(NamedTuple):
    first: int
    last: int


# A character, a range, or the letter of a category such as `\d`.
ClassItem = int | Range | str


@cache
def category(letter: str, *, ascii_only: bool) -> CharSet:
    r"""The characters of `\d`, `\s`, `\w` or their capitals, as `re` itself gives them."""
    if letter.isupper():
        return ~category(letter.lower(), ascii_only=ascii_only)
    characters = characters_below(0x80 if ascii_only else _CATEGORY_ENDS[letter])
    # A repeat passes over the others sooner than a search does.
    pattern = rf"\{letter.upper()}*+(\{letter}*+)"
    runs = re.finditer(pattern, characters, re.ASCII if ascii_only else 0)
    return CharSet(run.span(1) for run in runs)


@cache
def _cased() -> CharSet:
    return CharSet.of(cased_characters())


@lru_cache(maxsize=2048)
def alike(code: int, *, ascii_only: bool) -> CharSet:
    """What a backreference takes for this character when it ignores case: less than a class."""
    twice = re.compile(r"(.)\1", re.IGNORECASE | re.DOTALL | (re.ASCII if ascii_only else 0))
    folded = class_set((code,), negated=False, ascii_only=ascii_only, ignore_case=True)
    return CharSet.of(char for char in map(chr, folded) if twice.match(chr(code) + char))


@lru_cache(maxsize=2048)
def class_set(
    items: tuple[ClassItem, ...], *, negated: bool, ascii_only: bool, ignore_case: bool
) -> CharSet:
    """The characters that a class takes, with case folded as `re` does it."""
    chars = CharSet.union(_item_set(item, ascii_only) for item in items)
    if ignore_case:
        flags = re.IGNORECASE | (re.ASCII if ascii_only else 0)
        folded = re.findall(f"[{''.join(map(_spell, items))}]", cased_characters(), flags)
        chars = (chars - _cased()) | CharSet.of(folded)
    return ~chars if negated else chars


def _item_set(item: ClassItem, ascii_only: bool) -> CharSet:
    """The characters of one item of a class."""
    if isinstance(item, str):
        return category(item, ascii_only=ascii_only)
    return CharSet.between(item, item) if isinstance(item, int) else CharSet.between(*item)


def _spell(item: ClassItem) -> str:
    """One item of a class, as `re` reads it."""
    if isinstance(item, str):
        return "\\" + item
    if isinstance(item, int):
        return f"\\U{item:08x}"
    return f"{_spell(item.first)}-{_spell(item.last)}"

"""Other spellings for a class: with more characters, or with fewer."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from faxp.errors import UnsupportedError
from faxp.syntax.charset import DIGIT, CharSet
from faxp.syntax.classes import class_items, class_without, with_items
from faxp.syntax.spelling import Speller
from faxp.syntax.tree import Chars
from faxp.syntax.tree_index import TreeIndex
from faxp.text import sort_of

_RANGES = {"0": "0-9", "a": "a-z", "A": "A-Z"}
# The classes that people write, the narrowest first.
_USUAL = (r"\d", "[0-9]", "[a-z]", "[A-Z]", "[a-zA-Z]", "[a-zA-Z0-9]", r"\w", r"\s", r"\S")
_LATIN_LETTERS = CharSet([(0xC0, 0xD7), (0xD8, 0xF7), (0xF8, 0x250)])


def ranges_for(speller: Speller, chars: Iterable[str]) -> list[str]:
    """The items of a class for these characters, each letter and digit with all of its sort."""
    sorts = ((_RANGES.get(sort_of(char)) if char.isascii() else None, char) for char in chars)
    return list(
        dict.fromkeys(whole or speller.character(ord(char), in_class=True) for whole, char in sorts)
    )


def with_all_letters(speller: Speller, written: str, lacked: CharSet) -> Iterator[str]:
    """A class of ASCII letters as one that takes the letters of any script, or else Latin ones."""
    items = [item[0] for item in class_items(speller, written)] or [written]
    others = [item for item in items if item not in ("a-z", "A-Z")]
    if others == items and r"\w" not in items:
        return
    if speller.flavor.spellings.character:
        yield speller.bracketed("[", ["[:alpha:]", *others])
        return
    options = [with_items(speller, f"[{''.join(others)}]", [r"\p{L}"]) if others else r"\p{L}"]
    signs = [item for item in others if item not in ("0-9", r"\d", "_")]
    has_digits = "0-9" in others or r"\d" in others
    if has_digits and "_" in others:
        options.append(with_items(speller, f"[{''.join(signs)}]", [r"\w"]) if signs else r"\w")
    else:
        letters = r"[^\W_]" if has_digits else r"[^\W\d]" if "_" in others else r"[^\W\d_]"
        if not lacked - (speller.read(letters, speller.flags) or CharSet()):
            yield speller.group(f"{letters}|[{''.join(signs)}]") if signs else letters
            return
    own = [item for item in items if item not in others]
    latin = f"[{''.join(own)}{speller.ranges(_LATIN_LETTERS)}]"
    options.append(with_items(speller, latin, others))
    taking = (
        new for new in options if not lacked - (speller.read(new, speller.flags) or CharSet())
    )
    yield from islice(taking, 1)


def without(index: TreeIndex, node: Chars, unwanted: CharSet) -> Iterator[str]:
    """A class less some characters, as near to how it is written as can be."""
    speller, written = index.speller, index.text(node)
    rest = (node.chars - unwanted) & speller.universe
    if not rest:
        return
    if len(few := list(islice(rest, 2))) == 1:
        yield speller.character(few[0])
    elif written == "." and unwanted == CharSet.of(" "):
        yield speller.from_perl(r"\S")
    elif written.startswith("[^"):
        yield with_items(speller, written, [speller.ranges(unwanted)])
    elif class_items(speller, written):
        for new in class_without(speller, written, unwanted):
            yield new[1:-1] if re.fullmatch(r"\[\\[dws]\]", new) else new
    elif written in (r"\S", r"\D", r"\W") or (
        written == r"\w" and not speller.flavor.spellings.character
    ):
        items = r"\d" if unwanted == DIGIT and written == r"\w" else speller.ranges(unwanted)
        yield speller.bracketed("[^", [speller.as_item(written.swapcase()), items])
    else:
        with suppress(UnsupportedError):
            yield speller.spell(rest)


def usual_within(index: TreeIndex, node: Chars, needed: str, unwanted: str) -> Iterator[str]:
    """The usual classes within this one that take all of `needed` and none of `unwanted`."""
    for usual in dict.fromkeys(map(index.speller.from_perl, _USUAL)):
        chars = index.speller.read(usual, index.speller.flags) or CharSet()
        if not (CharSet.of(needed) - chars or chars & CharSet.of(unwanted) or chars - node.chars):
            yield usual

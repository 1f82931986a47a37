"""A class, an escape or a dot, in plain words."""

import re

from faxp.syntax import CharSet, Speller, class_items
from faxp_ls.render.characters import name
from faxp_ls.render.prose import Code, Prose, listed, shortened

_MOST_ITEMS = 6
# One of them, and several.
_NOUNS = {
    **dict.fromkeys((r"\d", "0-9", "[:digit:]", r"\p{Nd}"), ("a digit", "digits")),
    **dict.fromkeys(("a-z", "[:lower:]"), ("a small letter", "small letters")),
    **dict.fromkeys(("A-Z", "[:upper:]"), ("a capital", "capitals")),
    **dict.fromkeys(("a-zA-Z", "[:alpha:]"), ("a letter", "letters")),
    **dict.fromkeys((r"\s", "[:space:]"), ("a space character", "space characters")),
    r"\w": ("a word character", "word characters"),
    r"\D": ("a non-digit", "non-digits"),
    r"\S": ("a non-space character", "non-space characters"),
    r"\W": ("a non-word character", "non-word characters"),
    r"\p{L}": ("a letter of any script", "letters of any script"),
    r"\p{Lu}": ("a capital of any script", "capitals of any script"),
    r"\p{Ll}": ("a small letter of any script", "small letters of any script"),
    r"\p{N}": ("a number sign of any script", "number signs of any script"),
    r"\h": ("a space or a tab", "spaces or tabs"),
    "[:alnum:]": ("a letter or a digit", "letters or digits"),
    "[:xdigit:]": ("a hex digit", "hex digits"),
    "[:punct:]": ("a punctuation mark", "punctuation marks"),
}
_GLOSSES = {
    r"\s": " (a space, a tab or a line break)",
    r"\w": " (a letter, a digit or _)",
    r"\W": " (no letter, digit or _)",
}
_ESCAPES = {r"\n": "\n", r"\r": "\r", r"\t": "\t", r"\f": "\f", r"\0": "\0"}
_SOME_OF_ALL = CharSet.between(0x20, 0xFF)


def class_in_words(speller: Speller, written: str, chars: CharSet, *, several: bool) -> Prose:
    """What a class takes, in words: one character of it, or with `several` a run of them."""
    if not _SOME_OF_ALL - chars and (0x0A in chars or written == "."):
        if several:
            return ["characters, line breaks too" if 0x0A in chars else "characters within a line"]
        return [
            "any character, a line break too" if 0x0A in chars else "any character but a line break"
        ]
    if written == ".":
        return ["characters within a line" if several else "any character but a line break"]
    is_hex = r"\h" in written and ord("a") in (speller.read(r"\h") or ())
    listed_items = [item[0] for item in class_items(speller, written)]
    items = _merged(["[:xdigit:]" if is_hex and each == r"\h" else each for each in listed_items])
    written = "[:xdigit:]" if is_hex and written == r"\h" else written
    if not items and written in _NOUNS:
        return [_noun(written, several=several), _GLOSSES.get(written, "")]
    if not items:
        if is_class(written, chars):
            return [f"{'characters' if several else 'a character'} of ", Code(written)]
        return name(chr(chars.bounds[0]), article="a") if chars else [Code(written)]
    is_negated = written.startswith("[^")
    told = items if len(items) <= _MOST_ITEMS + 2 else items[:_MOST_ITEMS]
    words = [_item_in_words(item, several=several) for item in told]
    if rest := len(items) - len(told):
        words.append([f"{rest} more"])
    if is_negated:
        return [
            "characters other than " if several else "any character but ",
            *listed(words, "and" if several else "or"),
        ]
    return listed(words, "or")


def is_class(written: str, chars: CharSet) -> bool:
    """Whether a piece stands for several characters, and not for one in its two cases."""
    size = sum(end - start for start, end in chars.ranges())
    return size > (1 if written.startswith("[") else 4)


def _noun(written: str, *, several: bool) -> str:
    """The noun for a well-known class, such as "a digit", or with `several` "digits"."""
    singular, plural = _NOUNS[written]
    return plural if several else singular


def _merged(items: list[str]) -> list[str]:
    """A class's items, with the ranges that make up the letters or the hex digits as one."""
    for wanted, whole in (({"a-z", "A-Z"}, "a-zA-Z"), ({"0-9", "a-f", "A-F"}, "[:xdigit:]")):
        if wanted <= set(items):
            items = [whole, *(item for item in items if item not in wanted)]
    return items


def _item_in_words(item: str, *, several: bool) -> Prose:
    """One item of a class in words: its noun, the ends of its range, or its character."""
    if item in _NOUNS:
        return [_noun(item, several=several)]
    if ends := re.fullmatch(r"(\\?.|\\x\w\w|\\u\w{4})-(.+)", item, re.S):
        return [Code(ends[1]), " to ", Code(ends[2])]
    char = _ESCAPES.get(item) or re.sub(r"\A\\(?=\W\Z)", "", item)
    return name(char, article="a") if len(char) == 1 else [Code(shortened(item))]

"""Reading escapes and bracketed classes."""

import unicodedata

from faxp.errors import PatternError, Span
from faxp.syntax.python.sets import ClassItem, Range
from faxp.syntax.scanner import HEX_DIGITS, OCTAL_DIGITS, Scanner

# Outside a class, `\b` is taken as an anchor before this table is asked.
_CONTROLS = {"a": 7, "b": 8, "f": 12, "n": 10, "r": 13, "t": 9, "v": 11}
_HEX_LENGTHS = {"x": 2, "u": 4, "U": 8}


def read_character(scanner: Scanner, *, is_bytes: bool) -> int | str:
    """One character, plain or escaped, or the letter of a category."""
    start = scanner.at
    if not scanner.accept("\\"):
        return ord(scanner.take())
    if octal := scanner.take_while(OCTAL_DIGITS, 3):
        if int(octal, 8) > 0o377:
            raise scanner.error(rf"the octal escape \{octal} is above \377", start)
        return int(octal, 8)
    letter = scanner.take()
    if not letter:
        raise scanner.error("the pattern ends in a lone backslash", start)
    if letter in "dDsSwW":
        return letter
    if letter in _CONTROLS:
        return _CONTROLS[letter]
    if letter in "uUN" and is_bytes:
        raise scanner.error(rf"\{letter} cannot be used in a byte pattern", start)
    if letter in _HEX_LENGTHS:
        return _read_hex(scanner, letter, start)
    if letter == "N":
        return _read_named(scanner, start)
    if letter.isascii() and letter.isalnum():
        raise scanner.error(rf"Python has no escape \{letter} here", start)
    return ord(letter)


def read_class(scanner: Scanner, *, is_bytes: bool) -> tuple[tuple[ClassItem, ...], bool]:
    """The items of the class whose `[` was just read, and whether it is negated."""
    opener = Span(scanner.at - 1, scanner.at)
    negated = scanner.accept("^")
    items: list[ClassItem] = []
    while not (items and scanner.accept("]")):
        if scanner.done:
            raise PatternError("this character class is never closed", opener)
        start = scanner.at
        first = read_character(scanner, is_bytes=is_bytes)
        if not scanner.accept("-"):
            items.append(first)
        elif scanner.peek() in ("]", ""):
            items += (first, ord("-"))
        else:
            last = read_character(scanner, is_bytes=is_bytes)
            if isinstance(first, str) or isinstance(last, str):
                raise scanner.error(r"a range needs a character at each end; \- is a hyphen", start)
            if last < first:
                raise scanner.error("this range runs backwards", start)
            items.append(Range(first, last))
    return tuple(dict.fromkeys(items)), negated


def _read_hex(scanner: Scanner, letter: str, start: int) -> int:
    r"""Reads the digits of `\x`, `\u` or `\U`, and gives their code."""
    length = _HEX_LENGTHS[letter]
    digits = scanner.take_while(HEX_DIGITS, length)
    if len(digits) < length:
        raise scanner.error(rf"\{letter} takes {length} hex digits", start)
    if int(digits, 16) > 0x10FFFF:
        raise scanner.error("there is no character above U+10FFFF", start)
    return int(digits, 16)


def _read_named(scanner: Scanner, start: int) -> int:
    r"""Reads the name of `\N{…}`, and gives its character's code."""
    name = scanner.accept("{") and scanner.take_until("}")
    if not name:
        raise scanner.error(r"\N takes a character's name, as in \N{EM DASH}", start)
    try:
        return ord(unicodedata.lookup(name))
    except (KeyError, TypeError, UnicodeError):
        raise scanner.error(f"no character is named {name!r}", start) from None

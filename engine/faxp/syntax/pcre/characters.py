"""Reading the escapes that stand for a character or a set of them."""

import re

from faxp.syntax.charset import SURROGATES, CharSet
from faxp.syntax.pcre.sets import Flags, character_type, property_set
from faxp.syntax.release_marks import Mark
from faxp.syntax.scanner import HEX_DIGITS, OCTAL_DIGITS, Scanner

# Outside a class, `\b` is taken as an anchor before this table is asked.
_CONTROLS = {"a": 7, "b": 8, "e": 27, "f": 12, "n": 10, "r": 13, "t": 9}
_BRACED = {
    "x": (re.compile(r"\{[ \t]*([0-9a-fA-F]+)[ \t]*\}"), 16),
    "o": (re.compile(r"\{[ \t]*([0-7]+)[ \t]*\}"), 8),
    "N": (re.compile(r"\{[ \t]*U\+([0-9a-fA-F]+)[ \t]*\}"), 16),
}
_PROPERTY = re.compile(r"\{[-_ \t-\r]*(\^?)([^}]*)\}|()([A-Za-z])")


def read_character(scanner: Scanner, flags: Flags, *, is_bytes: bool) -> int | CharSet:
    """One character, plain or escaped, or the set of a type or a property."""
    start = scanner.at
    found = _read_escape(scanner, flags, is_bytes) if scanner.accept("\\") else ord(scanner.take())
    if isinstance(found, int):
        if found > (0xFF if is_bytes else 0x10FFFF):
            limit = "a byte" if is_bytes else "a character"
            raise scanner.error(f"this number is too large for {limit}", start)
        if found in SURROGATES:
            raise scanner.error("PCRE does not take a surrogate for a character", start)
    return found


def _read_escape(scanner: Scanner, flags: Flags, is_bytes: bool) -> int | CharSet:
    start = scanner.at - 1
    if octal := scanner.take_while(OCTAL_DIGITS, 3):
        return int(octal, 8)
    letter = scanner.take()
    if not letter:
        raise scanner.error("the pattern ends in a lone backslash", start)
    if letter in _CONTROLS:
        return _CONTROLS[letter]
    if letter in "dDsSwWhHvV":
        return character_type(letter, flags)
    if letter in "pP":
        return _read_property(scanner, flags, start, negated=letter == "P")
    if letter == "c":
        if not " " <= (control := scanner.take()) <= "~":
            raise scanner.error(r"\c takes a printable ASCII character", start)
        return ord(control.upper()) ^ 0x40
    if letter == "x" and (digits := scanner.take_while(HEX_DIGITS, 2)):
        return int(digits, 16)
    if letter in _BRACED and not (letter == "N" and is_bytes):
        braced, base = _BRACED[letter]
        if letter == "x" and scanner.peek() != "{" and Mark.PCRE_BEFORE_10_45 in flags:
            return 0
        if number := scanner.match(braced):
            if Mark.PCRE_BEFORE_10_43 in flags and re.search(r"[ \t]", number[0]):
                raise scanner.error("a space in these braces needs PCRE2 10.43", start)
            return int(number[1], base)
        raise scanner.error(rf"\{letter} needs a character's number here, as in \x{{e9}}", start)
    if letter.isascii() and letter.isalpha():
        advice = r"; write \x{...}" if letter == "u" else ""
        raise scanner.error(rf"PCRE has no escape \{letter} here{advice}", start)
    return ord(letter)


def _read_property(scanner: Scanner, flags: Flags, start: int, *, negated: bool) -> CharSet:
    written = scanner.match(_PROPERTY)
    chars = written and property_set(written[2] or written[4] or "", flags)
    if written is None or chars is None:
        raise scanner.error(r"PCRE knows no such property; write one as \p{Lu} or \p{Greek}", start)
    return ~chars if negated != bool(written[1]) else chars

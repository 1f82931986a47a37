"""Reading escapes, and classes without the flag `v`."""

import re
from collections.abc import Callable

from faxp.errors import PatternError, Span
from faxp.syntax.charset import CharSet
from faxp.syntax.javascript import sets
from faxp.syntax.scanner import Scanner
from faxp.syntax.source import joined_surrogates

_CONTROLS = {"f": 12, "n": 10, "r": 13, "t": 9, "v": 11}
_SYNTAX = "^$\\.*+?()[]{}|/"
_HEX = re.compile(r"x([0-9a-fA-F]{2})|u([0-9a-fA-F]{4})")
_PAIR = re.compile(r"u([dD][89abAB][0-9a-fA-F]{2})\\u([dD][c-fC-F][0-9a-fA-F]{2})")
_BRACED = re.compile(r"u\{([0-9a-fA-F]+)\}")
_LEGACY_OCTAL = re.compile(r"[0-3][0-7]{0,2}|[4-7][0-7]?")
_NUL = re.compile(r"0(?![0-9])")
_CONTROL = {False: re.compile("c([A-Za-z])"), True: re.compile("c([A-Za-z0-9_])")}
_PROPERTY = re.compile(r"([pP])\{([\w=]*)\}")


class CharacterReader:
    def __init__(
        self,
        scanner: Scanner,
        flags: frozenset[str],
        refuse: Callable[[str, Span], None],
        *,
        has_names: bool,
    ) -> None:
        self.scanner = scanner
        self.flags = flags
        self.refuse = refuse
        self.is_unicode = bool(flags & {"u", "v"})
        self.folding = sets.folding(flags)
        self._has_names = has_names

    def read_character(self, *, in_class: bool) -> int | CharSet:
        """One character, plain or escaped, or the set of a class escape; not yet folded."""
        scanner = self.scanner
        start = scanner.at
        if not scanner.accept("\\"):
            return ord(scanner.take())
        if (code := self._read_number(in_class)) is not None:
            return code
        if self.is_unicode and (written := scanner.match(_PROPERTY)):
            return self._property_set(written[2], start, negated=written[1] == "P")
        if not self.is_unicode and scanner.peek() == "c":
            return ord("\\")
        letter = scanner.take()
        if not letter:
            raise scanner.error("the pattern ends in a lone backslash", start)
        if letter in "dDsSwW":
            return sets.class_escape(letter, self.flags)
        if letter in _CONTROLS or (letter == "b" and in_class):
            return _CONTROLS.get(letter, 8)
        if self.is_unicode and letter not in _SYNTAX and not (letter == "-" and in_class):
            raise scanner.error(rf"with the flag u or v, there is no escape \{letter} here", start)
        if letter == "k" and self._has_names:
            raise scanner.error(r"\k takes a group's name, as in \k<name>", start)
        return ord(letter)

    def read_class(self) -> CharSet:
        """The class whose `[` was just read."""
        scanner = self.scanner
        opener = Span(scanner.at - 1, scanner.at)
        negated = scanner.accept("^")
        parts = []
        while not scanner.accept("]"):
            if scanner.done:
                raise PatternError("this character class is never closed", opener)
            start = scanner.at
            first = self.read_character(in_class=True)
            if scanner.peek() != "-" or scanner.text[scanner.at + 1 : scanner.at + 2] in ("]", ""):
                parts.append(as_set(first))
                continue
            scanner.take()
            last = self.read_character(in_class=True)
            if self.is_unicode or (isinstance(first, int) and isinstance(last, int)):
                parts.append(self.range(first, last, start))
            else:
                parts += (as_set(first), CharSet.of("-"), as_set(last))
        chars = self.folding.closure(CharSet.union(parts))
        return ~chars if negated else chars

    def range(self, first: int | CharSet, last: int | CharSet, start: int) -> CharSet:
        """The characters between a range's ends. Raises `PatternError` if it is no range."""
        if not (isinstance(first, int) and isinstance(last, int)):
            raise self.scanner.error(
                r"a range needs a character at each end; \- is a hyphen", start
            )
        if last < first:
            raise self.scanner.error("this range runs backwards", start)
        return CharSet.between(first, last)

    def _read_number(self, in_class: bool) -> int | None:
        """Reads an escape that gives a character by its code; None if this is none."""
        scanner = self.scanner
        start = scanner.at - 1
        if self.is_unicode and (pair := scanner.match(_PAIR)):
            return ord(joined_surrogates(chr(int(pair[1], 16)) + chr(int(pair[2], 16))))
        if self.is_unicode and (braced := scanner.match(_BRACED)):
            if int(braced[1], 16) > 0x10FFFF:
                raise scanner.error("there is no character above U+10FFFF", start)
            return int(braced[1], 16)
        if digits := scanner.match(_HEX):
            return int(digits[1] or digits[2], 16)
        if octal := scanner.match(_NUL if self.is_unicode else _LEGACY_OCTAL):
            return int(octal[0], 8)
        control = scanner.match(_CONTROL[in_class and not self.is_unicode])
        return ord(control[1]) % 32 if control else None

    def _property_set(self, name: str, start: int, *, negated: bool) -> CharSet:
        r"""The characters of `\p{name}`, or of `\P{name}`."""
        of_strings = (
            "v" in self.flags and not negated and sets.PROPERTIES_OF_STRINGS.fullmatch(name)
        )
        if of_strings or name in sets.UNMODELLED_PROPERTIES:
            self.refuse(f"the property {name}", self.scanner.span(start))
            return CharSet()
        chars = sets.property_set(name)
        if chars is None:
            message = r"JavaScript knows no such property; write one as \p{Lu} or \p{Script=Greek}"
            raise self.scanner.error(message, start)
        if "v" in self.flags:
            chars = self.folding.closure(chars)
        return ~chars if negated else chars


def as_set(item: int | CharSet) -> CharSet:
    return CharSet.between(item, item) if isinstance(item, int) else item

"""Reading escapes and bracketed classes by a dialect's table."""

import re
from collections.abc import Callable

from faxp import limits
from faxp.errors import LimitError, PatternError, Span, UnsupportedError
from faxp.syntax.charset import CharSet
from faxp.syntax.scanner import Scanner
from faxp.syntax.tabular.table import Flags, SyntaxTable

_CONTROLS = {"a": 7, "e": 27, "f": 12, "n": 10, "r": 13, "t": 9, "v": 11}
_OPERATORS: dict[str, Callable[[CharSet, CharSet], CharSet]] = {
    "&&": CharSet.__and__,
    "--": CharSet.__sub__,
    "~~": lambda a, b: (a - b) | (b - a),
}


def skip_spaces(scanner: Scanner, table: SyntaxTable) -> bool:
    """Skips white space or a comment, as under the flag x, and says whether there was any."""
    if not scanner.accept("#"):
        return bool(scanner.take_while(table.spaces))
    while not scanner.done and scanner.peek() not in table.comment_ends:
        scanner.take()
    return True


class CharacterReader:
    """Reads one character, escape or class under some flags."""

    def __init__(self, scanner: Scanner, table: SyntaxTable, flags: Flags) -> None:
        self._scanner, self._table, self._flags = scanner, table, flags
        self._syntax = table.classes
        self._quoting = False

    def read(self) -> CharSet:
        """Reads a character or an escape outside a class."""
        found = self._read_character(self._flags)
        return self.folded(CharSet.between(found, found)) if isinstance(found, int) else found

    def folded(self, chars: CharSet) -> CharSet:
        return self._table.folded(chars, self._flags) if "i" in self._flags else chars

    def read_class(self, depth: int = 0) -> CharSet:
        """Reads the class whose `[` is next."""
        scanner, syntax = self._scanner, self._syntax
        opener = Span(scanner.at, scanner.at + 1)
        if depth > limits.MAX_NESTING:
            raise LimitError(f"classes are nested more than {limits.MAX_NESTING} deep", opener)
        self._refuse_if_odd()
        scanner.take()
        is_negated = scanner.accept("^")
        chars = self._read_union(opener, depth, is_first=True)
        while operator := next(filter(scanner.accept, syntax.operators), ""):
            chars = _OPERATORS[operator](chars, self._read_union(opener, depth))
        if syntax.folds_whole and not depth:
            chars = self.folded(chars)
        chars = ~chars if is_negated else chars
        if scanner.accept("-"):
            chars -= self.read_class(depth + 1)
        if not scanner.accept("]"):
            raise PatternError("a subtracted class has to come last in its class", opener)
        return chars

    def _read_union(self, opener: Span, depth: int, *, is_first: bool = False) -> CharSet:
        """Reads items up to the class's end or an operator. A first `]` is a character."""
        ends = ("]", *self._syntax.operators, *(["-["] if self._syntax.subtracts else []))
        items: list[CharSet] = []
        while not (self._comes(*ends) and not (is_first and not items and self._comes("]", "-"))):
            if self._scanner.done:
                raise PatternError("this character class is never closed", opener)
            items.append(self._read_item(depth))
        return CharSet.union(items)

    def _read_item(self, depth: int) -> CharSet:
        scanner, syntax = self._scanner, self._syntax
        start, flags = scanner.at, self._flags - {"i"} if syntax.folds_whole else self._flags
        if not self._quoting:
            self._refuse_if_odd()
            if posix := scanner.match(re.compile(syntax.posix)):
                if (named := syntax.posix_set(posix[2], flags)) is None:
                    raise scanner.error(f"{self._table.title} has no such POSIX class", start)
                return ~named if posix[1] else named
            if syntax.nests and scanner.peek() == "[":
                return self.read_class(depth + 1)
        first = self._read_member(flags)
        if isinstance(first, CharSet) and (
            syntax.hyphen_after_type or not self._accept_range_sign()
        ):
            return first
        is_range = isinstance(first, int) and self._accept_range_sign()
        last = self._read_member(flags) if is_range else first
        if isinstance(first, CharSet) or isinstance(last, CharSet):
            raise scanner.error(r"a range needs a character at each end; \- is a hyphen", start)
        if last < first:
            raise scanner.error("this range runs backwards", start)
        chars = CharSet.between(first, last)
        return chars if syntax.folds_whole else self.folded(chars)

    def _accept_range_sign(self) -> bool:
        """Reads a hyphen if it is next and makes a range."""
        scanner, syntax = self._scanner, self._syntax
        if not self._comes("-") or self._comes(*syntax.operators):
            return False
        self._refuse_if_odd()
        hyphen, scanner.at = scanner.at, scanner.at + 1
        if self._comes("]", *(["["] if syntax.subtracts else [])) or scanner.done:
            scanner.at, self._quoting = hyphen, False
            return False
        return True

    def _comes(self, *signs: str) -> bool:
        """Whether one of these comes next, with its special meaning."""
        scanner, table = self._scanner, self._table
        is_spaced = self._syntax.skips_spaces and "x" in self._flags
        while not self._quoting or scanner.accept("\\E"):
            while is_spaced and skip_spaces(scanner, table):
                pass
            self._quoting = self._syntax.quotes and scanner.accept("\\Q")
            if not self._quoting:
                return scanner.text.startswith(signs, scanner.at)
        return False

    def _refuse_if_odd(self) -> None:
        scanner = self._scanner
        if odd := re.compile(self._syntax.odd).match(scanner.text, scanner.at):
            construct = f"{odd[0]} at this place in a class"
            raise UnsupportedError(f"{construct} is not supported", Span(*odd.span()))

    def _read_member(self, flags: Flags) -> int | CharSet:
        scanner = self._scanner
        if self._quoting and not scanner.done:
            return ord(scanner.take())
        if self._syntax.has_backspace and scanner.accept("\\b"):
            return 8
        if scanner.peek() == "\\":
            self._table.check_next(scanner, scanner.at)
        return self._read_character(flags)

    def _read_character(self, flags: Flags) -> int | CharSet:
        """One character, plain or escaped, or the set of a type or a property."""
        scanner, table = self._scanner, self._table
        start = scanner.at
        if not scanner.accept("\\"):
            return ord(scanner.take() or "\0")
        for pattern, number in table.numbers.items():
            if written := scanner.match(re.compile(pattern)):
                if not 0 <= (code := number(written[written.lastindex or 0])) <= 0x10FFFF:
                    raise scanner.error("this escape names no character", start)
                return code
        letter = scanner.take()
        if not letter:
            raise scanner.error("the pattern ends in a lone backslash", start)
        if letter in table.controls:
            return _CONTROLS[letter]
        if letter.isascii() and letter.lower() in table.types:
            chars = table.types[letter.lower()](flags)
            return chars if letter.islower() else ~chars
        if letter in "pP":
            return self._read_property(start, flags, is_negated=letter == "P")
        if not re.fullmatch(table.literal, letter):
            raise scanner.error(f"{table.title} has no escape \\{letter} here", start)
        return ord(letter)

    def _read_property(self, start: int, flags: Flags, *, is_negated: bool) -> CharSet:
        scanner, table = self._scanner, self._table
        written = scanner.match(re.compile(table.property))
        try:
            chars = written and table.property_set(written[written.lastindex or 0], flags)
        except UnsupportedError as error:
            raise UnsupportedError(str(error), scanner.span(start)) from None
        if written is None or chars is None:
            raise scanner.error(rf"{table.title} knows no such property; one is \p{{Lu}}", start)
        return ~chars if is_negated != bool(written.groupdict().get("not")) else chars

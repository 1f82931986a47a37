"""Reading bracketed classes, and the set expressions of `(?[...])`."""

import re
from collections.abc import Callable

from faxp import limits
from faxp.errors import PatternError, Span
from faxp.syntax.charset import CharSet
from faxp.syntax.pcre.characters import read_character
from faxp.syntax.pcre.sets import Flags, folding, posix_class
from faxp.syntax.release_marks import Mark
from faxp.syntax.scanner import Scanner

POSIX_ITEM = re.compile(r"\[([:.=])((?:\\[\]\\]|(?!\[\1|\1\])[^\]])*+)\1\]")
_NOTHING = re.compile(r"(?:\\E|\\Q\\E)*+")
_NOTHING_OR_BLANKS = re.compile(r"(?:\\E|\\Q\\E|[ \t])*+")
_OPERATORS: dict[str, Callable[[CharSet, CharSet], CharSet]] = {
    "|": CharSet.__or__,
    "+": CharSet.__or__,
    "-": CharSet.__sub__,
    "^": lambda a, b: (a - b) | (b - a),
}


class ClassReader:
    def __init__(self, scanner: Scanner, flags: Flags, *, is_bytes: bool) -> None:
        self._scanner = scanner
        self._flags = flags
        self._is_bytes = is_bytes
        self._fold = folding(flags, is_bytes=is_bytes).closure
        self._ignored = _NOTHING_OR_BLANKS if "xx" in flags else _NOTHING
        self._quoting = False

    def read_class(self) -> CharSet:
        """The class whose `[` was just read."""
        scanner = self._scanner
        opener = Span(scanner.at - 1, scanner.at)
        scanner.match(self._ignored)
        negated = scanner.accept("^")
        ranges: list[tuple[int, int]] = []
        sets: list[CharSet] = []
        while not (self._comes("]") and (ranges or sets)):
            if scanner.done:
                raise PatternError("this character class is never closed", opener)
            start = scanner.at
            first = last = self._read_item()
            if isinstance(first, CharSet):
                if self._comes("-"):
                    scanner.take()
                    if not self._comes("]"):
                        raise self._half_a_range(start)
                    ranges.append((0x2D, 0x2E))
                sets.append(first)
                continue
            if self._comes("-"):
                scanner.take()
                if self._comes("]") or scanner.done:
                    ranges.append((0x2D, 0x2E))
                else:
                    last = self._read_item()
            if isinstance(last, CharSet):
                raise self._half_a_range(start)
            if last < first:
                raise scanner.error("this range runs backwards", start)
            ranges.append((first, last + 1))
        scanner.take()
        chars = CharSet.union((self._fold(CharSet(ranges)), *sets))
        return ~chars if negated else chars

    def read_expression(self, start: int, closer: str = "])", depth: int = 0) -> CharSet:
        """The set of a `(?[...])` expression, in which `&` binds most tightly."""
        scanner, self._ignored = self._scanner, _NOTHING_OR_BLANKS
        if depth > limits.MAX_NESTING:
            raise scanner.error("this set expression is nested too deeply", start)
        result, operator = CharSet(), "|"
        while operator in _OPERATORS:
            term = self._read_operand(start, depth)
            while self._comes("&"):
                scanner.take()
                term &= self._read_operand(start, depth)
            result = _OPERATORS[operator](result, term)
            if scanner.accept(closer):
                return result
            operator = scanner.take()
        raise scanner.error("a set expression needs an operator or its end here", start)

    def _read_operand(self, start: int, depth: int) -> CharSet:
        """Reads one operand of a set expression, with any `!` before it."""
        scanner, negated = self._scanner, False
        while self._comes("!"):
            scanner.take()
            negated = not negated
        if self._quoting or not scanner.text.startswith(("(", "[", "\\"), scanner.at):
            raise scanner.error(
                "a set expression takes classes and escapes, as in [a] + \\d", start
            )
        if scanner.accept("("):
            chars = self.read_expression(start, ")", depth + 1)
        elif not POSIX_ITEM.match(scanner.text, scanner.at) and scanner.accept("["):
            chars = self.read_class()
        else:
            item = self._read_item()
            chars = self._fold(CharSet.between(item, item)) if isinstance(item, int) else item
        return ~chars if negated else chars

    def _comes(self, char: str) -> bool:
        """Whether this comes next, with its special meaning."""
        scanner = self._scanner
        while not self._quoting or scanner.accept("\\E"):
            scanner.match(self._ignored)
            self._quoting = scanner.accept("\\Q")
            if not self._quoting:
                return scanner.peek() == char
        return False

    def _read_item(self) -> int | CharSet:
        """Reads one character, escape or POSIX class inside a class."""
        scanner = self._scanner
        start = scanner.at
        if self._quoting:
            return ord(scanner.take())
        if posix := scanner.match(POSIX_ITEM):
            chars = posix_class(posix[2].removeprefix("^"), self._flags)
            if chars is None or posix[1] != ":":
                raise scanner.error("PCRE has no such POSIX class", start)
            return ~chars if posix[2].startswith("^") else chars
        has_plain_k = Mark.PCRE_BEFORE_10_45 not in self._flags
        if scanner.accept("\\g") or (has_plain_k and scanner.accept("\\k")):
            return ord(scanner.text[scanner.at - 1])
        return read_character(scanner, self._flags, is_bytes=self._is_bytes)

    def _half_a_range(self, start: int) -> PatternError:
        return self._scanner.error(r"a range needs a character at each end; \- is a hyphen", start)

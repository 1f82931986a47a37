"""Classes under the flag `v`: nested, with `--` and `&&`, and holding strings as well."""

import re
from typing import NamedTuple

from faxp import limits
from faxp.errors import LimitError, PatternError, Span
from faxp.syntax.charset import CharSet
from faxp.syntax.javascript.characters import CharacterReader, as_set
from faxp.syntax.tree import Chars, Choice, Group, Node, Sequence

_NEEDS_ESCAPE = re.compile(r"[()\[\]{}/|-]|([&!#$%*+,.:;<=>?@^`~])\1")
_ESCAPED_PUNCTUATION = re.compile(r"\\([&\-!#%,:;<=>@`~])")
_RANGE = re.compile(r"-(?!-)")


class _Members(NamedTuple):
    chars: CharSet
    strings: frozenset[tuple[CharSet, ...]] = frozenset()
    may_hold_strings: bool = False  # By its syntax, whatever is left in it.


def read_set(reader: CharacterReader) -> Node:
    """The class whose `[` was just read."""
    start = reader.scanner.at - 1
    members = _read_class(reader, 0)
    span = reader.scanner.span(start)
    if not members.strings:
        return Chars(members.chars, span)
    ordered = sorted({*members.strings, (members.chars,)}, key=lambda s: (-len(s), repr(s)))
    branches = (Sequence(tuple(Chars(chars, span) for chars in string)) for string in ordered)
    return Group(Choice(tuple(branches)), span)


def _read_class(reader: CharacterReader, depth: int) -> _Members:
    """Reads a class of the flag `v`, with its nested classes and operators."""
    scanner = reader.scanner
    opener = Span(scanner.at - 1, scanner.at)
    if depth > limits.MAX_NESTING:
        raise LimitError(f"classes are nested more than {limits.MAX_NESTING} deep", opener)
    negated = scanner.accept("^")
    result, operator, count = _Members(CharSet()), "", 0
    while not scanner.accept("]"):
        if scanner.done:
            raise PatternError("this character class is never closed", opener)
        start = scanner.at
        written = next((op for op in ("--", "&&") if count and scanner.accept(op)), "")
        operator = written if count == 1 else operator
        if written != operator or (written == "&&" and scanner.peek() == "&"):
            scanner.take()
            raise scanner.error("put brackets around each part that has its own operator", start)
        operand, is_range = _read_operand(reader, depth)
        if is_range and operator:
            raise scanner.error(f"a range needs its own brackets beside {operator}", start)
        result, count = _combined(result, operator, operand), count + 1 + is_range
    if "i" in reader.flags and (operator or (negated and depth)):
        # Node 20 folds case after these, and the standard before.
        reader.refuse("ignoring case in a set operation", scanner.span(opener.start))
    if negated and result.may_hold_strings:
        raise scanner.error("a negated class cannot hold strings", opener.start)
    return _Members(~result.chars) if negated else result


def _combined(left: _Members, operator: str, right: _Members) -> _Members:
    """The difference, the intersection or the union of two operands."""
    if operator == "--":
        return _Members(left.chars - right.chars, left.strings - right.strings, left[2])
    if operator == "&&":
        return _Members(
            left.chars & right.chars, left.strings & right.strings, left[2] and right[2]
        )
    return _Members(left.chars | right.chars, left.strings | right.strings, left[2] or right[2])


def _read_operand(reader: CharacterReader, depth: int) -> tuple[_Members, bool]:
    """One operand of a class, and whether it is a range."""
    scanner = reader.scanner
    start = scanner.at
    if scanner.accept("["):
        return _read_class(reader, depth + 1), False
    if scanner.accept("\\q{"):
        return _read_strings(reader, start), False
    first = _read_character(reader)
    is_range = bool(scanner.match(_RANGE))
    chars = reader.range(first, _read_character(reader), start) if is_range else as_set(first)
    return _Members(reader.folding.closure(chars)), is_range


def _read_strings(reader: CharacterReader, start: int) -> _Members:
    r"""Reads the strings of `\q{…}`."""
    scanner = reader.scanner
    strings: list[list[CharSet]] = [[]]
    while not scanner.accept("}"):
        if scanner.accept("|"):
            strings.append([])
        elif isinstance(code := _read_character(reader), int):
            strings[-1].append(reader.folding.alike(code))
        else:
            raise scanner.error(r"\q{...} takes characters, not classes", start)
    longer = frozenset(tuple(string) for string in strings if len(string) != 1)
    return _Members(CharSet.union(s[0] for s in strings if len(s) == 1), longer, bool(longer))


def _read_character(reader: CharacterReader) -> int | CharSet:
    scanner = reader.scanner
    start = scanner.at
    if scanner.done:
        raise scanner.error("the pattern ends inside a class", start - 1)
    if scanner.match(_NEEDS_ESCAPE):
        raise scanner.error("with the flag v, this needs a backslash in a class", start)
    escaped = scanner.match(_ESCAPED_PUNCTUATION)
    return ord(escaped[1]) if escaped else reader.read_character(in_class=True)

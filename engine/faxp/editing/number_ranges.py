r"""Ranges of numbers as patterns: 0 to 255 is `25[0-5]|2[0-4]\d|[01]?\d?\d`."""

import re
from collections.abc import Iterator
from itertools import groupby, product
from typing import NamedTuple

from faxp.syntax import tree
from faxp.syntax.charset import DIGIT

_Digits = tuple[int, int]  # The lowest and the highest digit at one position.

_ANY_DIGIT = (0, 9)
_MOST_NUMBERS = 2000
# Where months, hours, days, minutes, percentages and octets end.
_USUAL_LIMITS = (9, 12, 23, 31, 59, 99, 100, 255)


class Gap(NamedTuple):
    low: int
    high: int
    shortest: int  # The fewest digits that the numbers around it have.
    is_between: bool  # There are numbers on both of its sides.


def number_range(low: int, high: int, *, shortest: int, longest: int) -> list[str]:
    """The alternatives, in Perl's syntax, that match the numbers from `low` to `high`.

    A number has `shortest` digits or more, and zeros may pad it to `longest`. The longer
    alternatives come first, so that a search finds all of a number.
    """
    width = len(str(high))
    if shortest >= width:
        return [_spelled(digits) for digits in _blocks(low, high, shortest)]
    if longest >= width and (low == 0 or width == 2) and shortest == 1:
        blocks = reversed(list(_blocks(low, high, width)))
        return [_with_optional_zeros(digits) for digits in blocks]
    alternatives = []
    for length in range(width, shortest - 1, -1):
        first = low if length == shortest else max(low, 10 ** (length - 1))
        blocks = reversed(list(_blocks(first, min(high, 10**length - 1), length)))
        alternatives += [_spelled(digits) for digits in blocks]
    return alternatives


def _blocks(low: int, high: int, width: int) -> Iterator[list[_Digits]]:
    """Splits a range into blocks in which each position has its own range of digits."""
    while low <= high:
        free = 0  # The last positions, which may hold any digit.
        while (
            free + 1 < width and low % 10 ** (free + 1) == 0 and low + 10 ** (free + 1) <= high + 1
        ):
            free += 1
        size = 10**free
        first = low // size % 10
        last = min(9, first + (high + 1 - low) // size - 1)
        fixed = str(low).zfill(width)[: width - free - 1]
        yield [*((int(each), int(each)) for each in fixed), (first, last), *[_ANY_DIGIT] * free]
        low += (last - first + 1) * size


def _spelled(digits: list[_Digits]) -> str:
    pieces = []
    for (first, last), same in groupby(digits):
        count = len(list(same))
        if (first, last) == _ANY_DIGIT:
            pieces.append(rf"\d{{{count}}}" if count > 2 else r"\d" * count)
        elif first == last:
            pieces.append(str(first) * count)
        else:
            pieces.append(f"[{first}{'-' if last > first + 1 else ''}{last}]" * count)
    return "".join(pieces)


def _with_optional_zeros(digits: list[_Digits]) -> str:
    """A block whose leading zeros may be left out."""
    if digits[0][0] != 0:
        return _spelled(digits)
    head, rest = _spelled(digits[:1]) + "?", digits[1:]
    if len(rest) == 1 or any(each != _ANY_DIGIT for each in rest):
        return head + _spelled(rest)
    return head + (r"\d?\d" if len(rest) == 2 else rf"\d{{1,{len(rest)}}}")


def numbers_matched(node: tree.Node) -> set[str] | None:
    """All that a node matches; None unless that is a small set of strings of digits."""
    found: set[str] | None = None
    match node:
        case tree.Chars(chars) if chars.bounds and "0" <= chr(chars.bounds[0]) <= "9":
            if ord("a") not in chars and ord("A") not in chars:
                found = set(map(chr, chars & DIGIT))
        case tree.Group(body):
            found = numbers_matched(body)
        case tree.Choice(branches):
            each = [numbers_matched(branch) for branch in branches]
            if None not in each:
                found = set().union(*filter(None, each))
        case tree.Sequence(items):
            found = _concatenated([numbers_matched(item) for item in items])
        case tree.Repeat(body, fewest, most) if most is not None and most <= 5:
            once = numbers_matched(body)
            counted = [_concatenated([once] * count) for count in range(fewest, most + 1)]
            if None not in counted:
                found = set().union(*filter(None, counted))
    return found if found is not None and len(found) <= _MOST_NUMBERS else None


def gap_around(node: tree.Node, number: str) -> Gap | None:
    """The numbers that are missing from a node's ranges, around one of them. None if the node
    is no set of ranges. Above the last range, the gap runs to a usual limit such as 31."""
    matched = numbers_matched(node) if re.fullmatch("[0-9]{1,9}", number) else None
    values = sorted({int(each) for each in matched or () if each})
    # A list of codes has more gaps than numbers.
    if not matched or len(values) < 5 or values[-1] - values[0] > 2 * len(values):
        return None
    if (value := int(number)) in values:
        return None
    low = max((each + 1 for each in values if each < value), default=value)
    usual = next((each for each in _USUAL_LIMITS if each >= value), value)
    high = min((each - 1 for each in values if each > value), default=usual)
    shortest = min(len(each) for each in (number, *matched) if each)
    return Gap(low, high, shortest, is_between=values[0] < value < values[-1])


def _concatenated(parts: list[set[str] | None]) -> set[str] | None:
    found = {""}
    for part in parts:
        if part is None or len(found) * len(part) > _MOST_NUMBERS:
            return None
        found = {one + other for one, other in product(found, part)}
    return found

"""The capturing groups of a pattern, kept to check its references as `re` does."""

import sys
from collections.abc import Mapping

from faxp.errors import PatternError, Span
from faxp.syntax.tree import Group, Width


class Captures:
    def __init__(
        self, closed: Mapping[int, Group], names: dict[str, list[int]], *, is_bytes: bool
    ) -> None:
        self._is_bytes = is_bytes
        self._closed = closed
        self._names = names
        self._count = 0
        self._conditions: list[tuple[int, Span]] = []
        self._first_in_lookbehind: list[int] = []

    def open(self, name: str | None, span: Span) -> int:
        """Numbers a new group. Raises `PatternError` if its name is taken."""
        self._count += 1
        if name is not None:
            self._check_name(name, span)
            if self._names.setdefault(name, [self._count]) != [self._count]:
                raise PatternError(f"two groups are named {name!r}", span)
        return self._count

    def enter_lookbehind(self) -> None:
        self._first_in_lookbehind.append(self._count + 1)

    def leave_lookbehind(self) -> None:
        self._first_in_lookbehind.pop()

    def number_of(self, name: str, span: Span) -> int:
        """The number of an earlier group with this name."""
        self._check_name(name, span)
        if name not in self._names:
            raise PatternError(f"no group before this is named {name!r}", span)
        return self._names[name][0]

    def refer_to(self, number: int, span: Span) -> Width:
        """Check a backreference, and give the width of what it matches."""
        if number > self._count:
            raise PatternError(f"there is no group {number} before this", span)
        if number not in self._closed:
            raise PatternError("a group cannot be referred to from inside itself", span)
        if self._first_in_lookbehind and number >= self._first_in_lookbehind[0]:
            raise PatternError("a lookbehind cannot refer to a group inside itself", span)
        return self._closed[number].width

    def test(self, group: str, span: Span) -> int:
        """Check the condition of `(?(group)...)`. A number may refer to a later group."""
        number = self.number_of(group, span) if group.isidentifier() else _group_number(group, span)
        if self._first_in_lookbehind:
            self.refer_to(number, span)
        self._conditions.append((number, span))
        return number

    def check_conditions(self) -> None:
        """Raises `PatternError` for a conditional on a group that the pattern lacks."""
        for number, span in self._conditions:
            if not 0 < number <= self._count:
                raise PatternError(f"there is no group {number}", span)

    def _check_name(self, name: str, span: Span) -> None:
        ascii_only = self._is_bytes and sys.version_info >= (3, 12)
        if not name.isidentifier() or (ascii_only and not name.isascii()):
            raise PatternError(f"{name!r} cannot be a group's name", span)


def _group_number(text: str, span: Span) -> int:
    # Before 3.12, `re` takes whatever `int` takes.
    if sys.version_info < (3, 12) or (text.isascii() and text.isdecimal()):
        try:
            return int(text)
        except ValueError:
            pass
    raise PatternError(f"{text!r} is not a group's name or number", span)

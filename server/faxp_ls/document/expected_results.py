"""What a test writes after `->`: the groups and the matches that it expects."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from faxp.errors import Span
from faxp.results import ALL, Expected, Result
from faxp_ls.document.literals import Literal, Malformed
from faxp_ls.document.strings import TEST_STRINGS

ARROW = re.compile(r"[ \t]*->[ \t]*")
KEY = re.compile(r"([\w$]+)[ \t]*=[ \t]*")
_COMMA = re.compile(r"[ \t]*,[ \t]*")
_NONE = re.compile(r"none\b", re.IGNORECASE)
_OPEN, _CLOSE = re.compile(r"\[[ \t]*"), re.compile(r"[ \t]*\]")
_Written = Literal | tuple[Literal, ...] | None


class ExpectedResults(NamedTuple):
    span: Span  # From the end of the test's string.
    written: tuple[tuple[int | str, _Written], ...]

    def values(self, *, is_bytes: bool) -> Expected:
        """The stated results, as text or as bytes."""

        def value(written: _Written) -> Result:
            if isinstance(written, tuple):
                return tuple(each.value(is_bytes=is_bytes) for each in written)
            return None if written is None else written.value(is_bytes=is_bytes)

        return {key: value(written) for key, written in self.written}


def read_results(text: str, start: int, end: int) -> ExpectedResults | None:
    """Reads what follows a test's arrow; None if no arrow is at `start`. Raises `Malformed`."""
    written: dict[int | str, _Written] = {}
    at, joint = start, ARROW
    while found := joint.match(text, at, end):
        if not (key := KEY.match(text, found.end(), end)):
            advice = 'a result is written 1 = "text", name = none or all = ["a", "b"]'
            raise Malformed(advice, Span(found.start(), end))
        name = int(key[1]) if key[1].isdecimal() and len(key[1]) < 9 else key[1]
        if name in written:
            raise Malformed(f"{name} is given twice", Span(*key.span(1)))
        written[name], at = _read_value(text, key.end(), end, takes_a_list=name == ALL)
        joint = _COMMA
    return ExpectedResults(Span(start, at), tuple(written.items())) if written else None


def _read_value(text: str, at: int, end: int, *, takes_a_list: bool) -> tuple[_Written, int]:
    """Reads a string, a list of strings or `none`, and gives where it ends."""
    if found := _NONE.match(text, at, end):
        return None, found.end()
    if not (takes_a_list and (found := _OPEN.match(text, at, end))):
        literal = TEST_STRINGS.read(text, at, end)
        return literal, literal.span.end
    items, at = [], found.end()
    while not (found := _CLOSE.match(text, at, end)):
        if at == end:
            raise Malformed("this list has no closing ]", Span(at - 1, end))
        items.append(literal := TEST_STRINGS.read(text, at, end))
        at = (
            comma.end()
            if (comma := _COMMA.match(text, literal.span.end, end))
            else literal.span.end
        )
    return tuple(items), found.end()


def written_results(results: Mapping[int | str, Result]) -> str:
    """Some results as a test states them, from the arrow on."""

    def written(value: Result) -> str:
        if isinstance(value, tuple):
            return f"[{', '.join(map(written, value))}]"
        if value is None:
            return "none"
        return str(TEST_STRINGS.written(value))

    return " -> " + ", ".join(f"{key} = {written(value)}" for key, value in results.items())

"""Evidence from common kinds of number: a month of 13, or an octet of 999.

A number is taken to be of a kind only if the text around it, or its group's name, says so, and
every passing test has a number of that kind there.
"""

import re
from collections.abc import Iterator

from faxp.causes.cause import CauseKind
from faxp.causes.unwanted.match import MatchCause, NumberField, UnwantedMatch
from faxp.editing.number_ranges import numbers_matched
from faxp.errors import Span
from faxp.results.path import Path, Visit
from faxp.syntax.tree import Group, Repeat, Sequence

_FIELDS = {
    "octet": NumberField("an IPv4 octet", 0, 255),
    "prefix": NumberField("a prefix length", 0, 32),
    "port": NumberField("a port", 0, 65535),
    "month": NumberField("a month", 1, 12),
    "day": NumberField("a day of the month", 1, 31),
    "quarter": NumberField("a quarter of the year", 1, 4),
    "week": NumberField("a week of the year", 1, 53),
    "hour": NumberField("an hour", 0, 23),
    "clock": NumberField("an hour before am or pm", 1, 12),
    "minute": NumberField("a minute", 0, 59),
    "second": NumberField("a second", 0, 59),
    "percent": NumberField("a percentage", 0, 100),
    "byte": NumberField("a byte", 0, 255),
}
_IPV4 = r"(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})"
# Each format has a group for each of its fields. Of two that fit, the first with a fault is taken.
_FORMATS = [
    (re.compile(rf"(?<![\d.]){written}(?!\d)"), fields.split())
    for written, fields in (
        (rf"{_IPV4}(?:/(\d+)|:(\d+))?(?!\.\d)", "octet octet octet octet prefix port"),
        (r"\d{4}[-/.](\d\d?)[-/.](\d\d?)", "month day"),
        (r"(?:19|20)\d\d(\d\d)(\d\d)", "month day"),
        (r"(?:19|20)\d\d[-/](\d\d)(?![-/.]\d)", "month"),
        (r"(?<=(?<![A-Za-z])Q)(\d)", "quarter"),
        (r"\d{4}-?W(\d\d)", "week"),
        (r"(?<![-/])(\d\d?)/(\d\d?)/(?:\d{4}|\d\d)", "month day"),
        (r"(?<![-/])(\d\d?)[-/.](\d\d?)[-/.](?:\d{4}|\d\d(?![-/.]\d))", "day month"),
        (r"(?<![-/])(\d\d?)-(\d\d?)-\d{4}", "month day"),
        (r"(?<![-/])(\d\d)/(?:20)?\d\d(?!/)", "month"),
        (r"(?<!:)(\d\d?):(\d\d)(?::(\d\d))?(?= ?[AaPp][Mm])", "clock minute second"),
        (r"(?<!:)(\d\d?):(\d\d)(?::(\d\d))?(?!:| ?[AaPp][Mm])", "hour minute second"),
        (r"(?<=[A-Za-z\]]:)(\d{1,6})", "port"),
        (r"(?:(?<=[Pp]ort[ =])|(?<=PORT=))(\d{1,6})", "port"),
        (r"(\d{1,3})(?= ?%)", "percent"),
        (r"(?<=[Bb]\()(\d{1,3}), ?(\d{1,3}), ?(\d{1,3})", "byte byte byte"),
    )
]
_LONGEST = 300  # Of the match.


def out_of_range(match: UnwantedMatch) -> Iterator[MatchCause]:
    """The numbers of the match that are too small or too large for what they seem to be."""
    path = match.path
    if path.match.end - path.match.start > _LONGEST:
        return
    for numbers in _ways_to_read(match):
        for span, field in numbers:
            part = _part_for(path, span)
            if part and not _is_within(path.read(span), field):
                same = (_part_for(path, other) for other, own in numbers if own == field)
                parts = tuple(dict.fromkeys(filter(None, same)))
                yield match.cause(
                    CauseKind.OUT_OF_RANGE, part, span, field=field, field_parts=parts
                )
                return


def _ways_to_read(match: UnwantedMatch) -> Iterator[list[tuple[Span, NumberField]]]:
    """The match's numbers with their kinds, for each format that the passing tests fit too."""
    path, tests = match.path, match.tests.paths
    for name, numbers in match.index.pattern.names.items():
        field = _FIELDS.get(name.lower().rstrip("s"))
        seen = [test.read(test.groups[numbers[0]]) for test in tests if numbers[0] in test.groups]
        span = path.groups.get(numbers[0])
        fits = field and all(_is_within(each, field) for each in seen)
        if field and span and fits and path.read(span).isdecimal():
            yield [(span, field)]
    for written, names in _FORMATS:
        fields = [_FIELDS[name] for name in names]
        if found := written.search(path.text, _start_of_the_number(path)):
            others = [written.search(test.text, _start_of_the_number(test)) for test in tests]
            pairs = (zip(other.groups(), fields, strict=True) for other in others if other)
            fit = all(_is_within(text, field) for each in pairs for text, field in each if text)
            if fit and (any(others) or not tests):
                spans = (Span(*found.span(at + 1)) for at in range(len(fields)))
                yield [each for each in zip(spans, fields, strict=True) if each[0].start >= 0]
    text, seen = path.read(path.match), [test.read(test.match) for test in tests]
    for field in _FIELDS.values() if text.isdecimal() and len(text) < 7 else ():
        # A number alone says nothing, unless a test stands right at the limit.
        is_at_the_limit = str(field.high) in seen or int(text) == field.high + 1
        is_port = field is _FIELDS["port"] and len(text) == 5 and {*seen} & {"80", "443", "8080"}
        if (is_at_the_limit or is_port) and all(_is_within(each, field) for each in seen):
            yield [(path.match, field._replace(name=""))]


def _start_of_the_number(path: Path) -> int:
    """Where the match starts, or the number that it starts inside."""
    return len(path.text[: path.match.start].rstrip("0123456789"))


def _is_within(number: str, field: NumberField) -> bool:
    return number.isdecimal() and len(number) < 10 and field.low <= int(number) <= field.high


def _part_for(path: Path, number: Span) -> Span | None:
    """The subpattern that matches just this number, with no capturing group in it."""
    extents = path.index.extents
    for visit in path.visits:
        node = visit.node
        is_one_part = not (isinstance(node, Sequence) or node.captures or _is_optional_group(visit))
        if is_one_part and visit.stretch == number and node in extents:
            return extents[node]
        if isinstance(node, Sequence) and visit.start <= number.start and number.end <= visit.end:
            inner = [each for each in visit.children if _is_of(each, number)]
            are_plain = all(each.node in extents and not each.node.captures for each in inner)
            if inner and are_plain and (inner[0].start, inner[-1].end) == number:
                return Span(extents[inner[0].node].start, extents[inner[-1].node].end)
    return None


def _is_of(visit: Visit, number: Span) -> bool:
    """Whether a visit matches some of a number, or is an optional digit beside it."""
    if visit.start == visit.end:
        is_a_digit = visit.node.width.most == 1 and numbers_matched(visit.node) is not None
        return is_a_digit and number.start <= visit.start <= number.end
    return number.start <= visit.start and visit.end <= number.end


def _is_optional_group(visit: Visit) -> bool:
    return isinstance(visit.node, Repeat) and isinstance(visit.node.body, Group)

"""What splitting and replacing give, in Python and in JavaScript."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from faxp.errors import UnsupportedError
from faxp.results.finder import Finder, Found
from faxp.syntax.parser import Loops
from faxp.syntax.source import joined_surrogates
from faxp.text import Text, as_text, like

_PYTHON_FIELD = re.compile(r"\\(?:g<(\w+)>|([1-9][0-9]?)(?![0-9])|(.?))", re.DOTALL)
_PYTHON_ESCAPES = dict(zip("abfnrtv\\", "\a\b\f\n\r\t\v\\", strict=True))
_JAVASCRIPT_FIELD = re.compile(r"\$(?:([$&`'])|([0-9]{1,2})|<([^>]*)>)")


def groups_of(finder: Finder, found: Found) -> list[Text | None]:
    return [finder.group(found, number) for number in sorted(finder.pattern.groups)]


def split(finder: Finder) -> list[Text | None]:
    """The pieces that the flavor's `split` makes of the string, with the groups between them."""
    is_javascript = finder.pattern.loops is Loops.JAVASCRIPT
    if is_javascript and not finder.units:
        return [] if finder.first() else [finder.text]
    pieces: list[Text | None] = []
    done = 0
    for found in _javascript_separators(finder) if is_javascript else finder.each():
        pieces += (finder.stretch(done, found.groups[0].start), *groups_of(finder, found))
        done = found.groups[0].end
    return [*pieces, finder.stretch(done)]


def _javascript_separators(finder: Finder) -> Iterator[Found]:
    """The matches at which JavaScript splits: no empty one at an end, or after a cut."""
    start = done = 0
    while (found := finder.first(start)) and found.groups[0].start < len(finder.units):
        if found.groups[0].end == done:
            start = done + 1
        else:
            start = done = found.groups[0].end
            yield found


def replaced(finder: Finder, template: Text, *, only_first: bool = False) -> Text:
    """The string with its matches replaced by a template.

    Raises `UnsupportedError` for a template that the engine may refuse.
    """
    fill = _javascript_filled if finder.pattern.loops is Loops.JAVASCRIPT else _python_filled
    matches: Iterable[Found] = islice(finder.each(), 1 if only_first else None)
    pieces, done = [], 0
    for found in matches:
        before = as_text(finder.stretch(done, found.groups[0].start))
        pieces += [before, fill(finder, found, as_text(template))]
        done = found.groups[0].end
    whole = "".join(pieces) + as_text(finder.stretch(done))
    return like(finder.text, joined_surrogates(whole) if fill is _javascript_filled else whole)


def _python_filled(finder: Finder, found: Found, template: str) -> str:
    """A template of `re.sub`, filled in for one match."""

    def value(field: re.Match[str]) -> str:
        name, escaped = field[1] or field[2], field[3]
        if escaped in _PYTHON_ESCAPES or (escaped and not escaped.isalnum()):
            return _PYTHON_ESCAPES.get(escaped, field[0])
        number = finder.number(int(name[:9]) if name.isdecimal() else name, found) if name else None
        if number is None:
            raise UnsupportedError(f"{field[0]} in the replacement is no group or plain escape")
        return as_text(finder.group(found, number) or "")

    return _PYTHON_FIELD.sub(value, template)


def _javascript_filled(finder: Finder, found: Found, template: str) -> str:
    """A template of JavaScript's `replace`, filled in for one match."""
    (start, end), groups = found.groups[0], finder.pattern.groups

    def value(field: re.Match[str]) -> str:
        if sign := field[1]:
            ends = {"&": (start, end), "`": (0, start), "'": (end, None)}
            return as_text(finder.stretch(*ends[sign])) if sign in ends else "$"
        if digits := field[2]:
            own = digits if int(digits) in groups else digits[0]
            if int(own) not in groups:
                return field[0]
            return as_text(finder.group(found, int(own)) or "") + digits[len(own) :]
        if not finder.pattern.names:
            return "$" + _JAVASCRIPT_FIELD.sub(value, field[0][1:])
        number = finder.number(field[3], found)
        return as_text((number and finder.group(found, number)) or "")

    return _JAVASCRIPT_FIELD.sub(value, template)

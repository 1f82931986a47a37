"""The replacement templates of `re.sub`."""

import re

from faxp.errors import UnsupportedError
from faxp.syntax.flavor_spec import Replaced

_FIELD = r"(?s)\\(?:g<(\w+)>|([1-9][0-9]?)(?![0-9])|(.?))"
_ESCAPES = dict(zip("abfnrtv\\", "\a\b\f\n\r\t\v\\", strict=True))


def filled(template: str, match: Replaced) -> str:
    """A template, filled in for one match. Raises `UnsupportedError` if `re` may refuse it."""

    def value(field: re.Match[str]) -> str:
        name, escaped = field[1] or field[2], field[3]
        if escaped in _ESCAPES or (escaped and not escaped.isalnum()):
            return _ESCAPES.get(escaped, field[0])
        text = match.group(int(name[:9]) if name.isdecimal() else name) if name else None
        if text is None:
            raise UnsupportedError(f"{field[0]} in the replacement is no group or plain escape")
        return text

    return re.sub(_FIELD, value, template)

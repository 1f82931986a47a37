"""The replacement templates of JavaScript's `replace`."""

import re

from faxp.syntax.flavor_spec import Replaced

_FIELD = r"\$(?:([$&`'])|([0-9]{1,2})|<([^>]*)>)"


def filled(template: str, match: Replaced) -> str:
    """A template, filled in for one match."""

    def value(field: re.Match[str]) -> str:
        if sign := field[1]:
            stretches = {"&": lambda: match.group(0), "`": match.before, "'": match.after}
            return stretches[sign]() or "" if sign in stretches else "$"
        if digits := field[2]:
            for own in (digits, digits[0]):
                if int(own) and (text := match.group(int(own))) is not None:
                    return text + digits[len(own) :]
            return field[0]
        if not match.has_names:
            return "$" + filled(field[0][1:], match)
        return match.group(field[3]) or ""

    return re.sub(_FIELD, value, template)

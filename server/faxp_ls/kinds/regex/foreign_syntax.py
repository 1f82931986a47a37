"""Hints for a pattern that holds what another tool was meant to take out or fill in."""

import re

from faxp.repair import pasted_slashes
from faxp_ls.render.prose import Code, Prose, shortened

_PLACEHOLDER = re.compile(
    r"%\{[A-Z]\w*(?::[\w.\[\]@-]+){0,2}\}"  # Grok.
    r"|(?<![?Pkg\\])<[A-Z][A-Z0-9_-]{2,}>"  # Fail2ban.
    r"|%\(\w+\)s|\$\{[A-Za-z_]\w*\}|\{\{ ?[A-Za-z_]\w* ?\}\}"
)


def foreign_syntax(pattern: str, text: str) -> Prose:
    """The hint for a pattern that rejects `text`, if it has such syntax that the text lacks."""
    if pasted_slashes(pattern) and not (text.startswith("/") and "/" in text[1:]):
        return [
            "The pattern seems to be pasted with its slashes. "
            "Here they are plain characters, which the string would need."
        ]
    for found in _PLACEHOLDER.finditer(pattern):
        if found[0] not in text:
            return [
                Code(shortened(found[0])),
                " looks like a placeholder that another tool fills in. "
                "Here it is plain text: put its pattern in its place.",
            ]
    return []

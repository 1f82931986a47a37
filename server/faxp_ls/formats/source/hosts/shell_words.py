"""How the shell quotes a word, and the right side of `=~`."""

import re

from faxp_ls.document import quoting
from faxp_ls.document.quoting import HEX, NEWLINE, QuotedStrings, Quoting

_EXPANSION = r"\$\{[^{}]*\}?|\$[^\W\d]\w*|\$[0-9(@*#?!$-]|`"
_SPECIAL = r"\.^$*+?()[]{}|"
_DOUBLE = Quoting(
    '"',
    '"',
    {rf"\\{NEWLINE}": "", r'\\([\\"$`])': quoting.itself},
    _EXPANSION,
    {char: "\\" + char for char in '"$`\\'},
)
_ANSI_C = Quoting(
    r"\$'",
    "'",
    {
        **quoting.controls("abefnrtv"),
        r"""\\([\\'"?])""": quoting.itself,
        r"\\0{1,3}(?![0-7])|\\x00": None,  # It ends the string.
        r"\\([0-7]{1,3})": quoting.ascii_only(quoting.octal),
        rf"\\x({HEX}{{1,2}})": quoting.ascii_only(quoting.character),
        rf"\\u({HEX}{{1,4}})|\\U({HEX}{{1,8}})": quoting.character,
        r"\\[cE]": None,
    },
    spelling={**quoting.BACKSLASHED, "'": "\\'"},
)
_BARE = Quoting(
    "",
    r"\Z",
    {rf"\\{NEWLINE}": "", r"\\(.)": quoting.itself, r"""[\s'"()|;&<>]|\{[^{}]*,[^{}]*\}""": None},
    _EXPANSION,
    dict.fromkeys("\\*?[]{}$`#~", "\x00"),  # An edit that needs these puts the word in quotes.
)
WORDS = QuotedStrings("The shell", [Quoting("'", "'"), _DOUBLE, _ANSI_C, _BARE], "'", '"')


def _literally(quoted: str) -> str | None:
    """Bash matches what is quoted as it stands."""
    if re.search(r"\$[\w{(]|`", quoted):
        return None
    return "".join("\\" + char if char in _SPECIAL else char for char in quoted)


class _Conditions(QuotedStrings):
    doubles_backslashes = False


CONDITIONS = _Conditions(
    "Bash",
    [
        Quoting(
            "",
            r"\Z",
            {
                # What quoting does in a bracket expression differs among Bash's versions.
                r"""\[\^?\]?(?:\[:\w+:\]|[^\]'"\\]|\\[^\]\[\\^.$*+?(){}|-])*+(?:['"]|\\.)""": None,
                r"""\\(.)|'([^']*)'|"([^"\\]*)\"""": _literally,
                r"""['";&<>]|\s(?![^()]*\))""": None,
            },
            _EXPANSION,
            {char: "\\" + char for char in " ;&<>'\""},
        )
    ],
)

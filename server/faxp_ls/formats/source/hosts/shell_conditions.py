"""The right side of Bash's `=~`, where quotes turn a regex into plain text."""

import re
from contextlib import suppress

from faxp_ls.document.literals import Malformed
from faxp_ls.formats.source.hosts.shell_words import CONDITIONS, QUOTED, unquoted

# Text such as `.`, `*`, `$5`, `(none)` or `[ERROR]` is quoted on purpose, and has none of these.
_MEANT_AS_A_REGEX = re.compile(
    r"""(?x) (?<!\.)\.\*(?![.\w]*/) | \w\.\+ | \A\^(?:[\w(\[\\./-].) | [\w)\]*+?}]{2}\$\Z
    | \[\^?[^\]\[]{0,40}?(?:[a-z]-[a-z]|[A-Z]-[A-Z]|[0-9]-[0-9])[^\]\[]{0,40}\][*+?{]
    | \[(?:a-z|A-Z|a-f|A-F|0-9|1-9)+[_.-]*\] | \[\[:[a-z]+:\] | \\[dsw][*+{] | \w\\\.\w
    | \(\w+(?:\|\w+)+\) | \A\w+(?:\|\w+)+\Z"""
)
_PIECE = re.compile(rf"(?s)\\.|({QUOTED})|.")


def looks_like_a_regex(text: str) -> bool:
    return bool(_MEANT_AS_A_REGEX.search(text))


def without_quotes(word: str) -> tuple[str, str]:
    """The regex that a word was meant to be, and the word that gives it.

    Both are empty unless the word has a regex in quotes. The second is empty if only a variable
    can hold the regex, as with `\\w`, from which Bash drops the backslash.
    """
    meant, written, has_a_regex = "", "", False
    for piece in _PIECE.finditer(word):
        text = unquoted(piece[0]) if piece[1] else None
        if text and looks_like_a_regex(text):
            has_a_regex = True
            meant += text
            written += "".join(CONDITIONS.spell(char, "") for char in text)
        else:
            meant += (_regex_of(piece[0]) or "") if len(piece[0]) > 1 else piece[0]
            written += piece[0]
    if not has_a_regex:
        return "", ""
    return meant, written if _regex_of(written) == meant and not written.startswith("#") else ""


def _regex_of(word: str) -> str | None:
    with suppress(Malformed):
        literal = CONDITIONS.read(word, 0, len(word))
        if not literal.interpolations:
            return "".join(part.value for part in literal.parts)
    return None

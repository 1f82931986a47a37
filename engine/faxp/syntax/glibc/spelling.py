"""Writing in POSIX's syntax, which has no escapes for characters and none at all in a class."""

import re

_TYPES = {"d": "0-9", "w": "[:alnum:]_", "s": "[:space:]"}
_PERL_TOKEN = r"(?s)\[\^?(?:\\.|[^\]])+\]|\\.|."
# A collating symbol is a character at any place in a class. `bracketed` puts each in its own.
_PLACED = {"[.].]": "]", "[.^.]": "^", "[.-.]": "-"}
CLASS_ITEM = r"(?s)\[([:=]).+?\1\]|(?:\[\..\.\]|.)(?:-(?:\[\..\.\]|.))?"


def character(char: str, in_class: bool, *, special: str) -> str:
    if in_class:
        return f"[.{char}.]" if char in "]^-" else char
    return "\\" + char if char in special else char


def bracketed(opener: str, items: list[str]) -> str:
    """A class, with `]` first, `^` not first, and `[` and `-` last."""
    plain = [
        _PLACED.get(item, item.replace("\\-", "-") if len(item) == 2 else item) for item in items
    ]
    ranks = {"]": 0, "[": 2, "^": 3, "-": 4}
    inside = "".join(sorted(dict.fromkeys(plain), key=lambda item: ranks.get(item[0], 1)))
    return opener + ("[.^.]" + inside[1:] if inside[:1] == "^" and opener == "[" else inside) + "]"


def from_perl(piece: str, *, is_basic: bool) -> str:
    """A piece of Perl's syntax, with no lookaround or lazy repeat, in POSIX's."""

    def respelt(token: re.Match[str]) -> str:
        written = token[0]
        if written == r"[\s\S]":
            return "."
        if written[0] == "[":
            return re.sub(r"\\([dws])", lambda each: _TYPES[each[1]], written)
        if is_basic and written[-1] in "(){}|+?":
            return written[-1] if written[0] == "\\" else "\\" + written
        return {r"\d": "[0-9]", r"\D": "[^0-9]"}.get(written, written)

    return re.sub(_PERL_TOKEN, respelt, piece)

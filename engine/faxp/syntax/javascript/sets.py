"""Which characters JavaScript's class escapes and properties take."""

import re
from functools import cache

from faxp.syntax import unicode
from faxp.syntax.charset import ASCII_WORD, DIGIT, CharSet

LINE_BREAKS = CharSet.of("\n\r\u2028\u2029")
SPACE = CharSet.union(
    (
        LINE_BREAKS,
        CharSet.of("\t\v\f \xa0\u1680\u202f\u205f\u3000\ufeff"),
        CharSet.between(0x2000, 0x200A),
    )
)
# Valid, but with no table to hand.
UNMODELLED_PROPERTIES = ("Changes_When_NFKC_Casefolded", "CWKCF")
PROPERTIES_OF_STRINGS = re.compile(
    r"Basic_Emoji|Emoji_Keycap_Sequence|RGI_Emoji(?:_(?:Modifier|Flag|Tag|ZWJ)_Sequence)?"
)
_SCRIPT = re.compile(r"(?!Hrkt|Katakana_Or)(?:[A-Z][a-z]+_?)*[a-z]?(?<!_)|SignWriting")


def folding(flags: frozenset[str]) -> unicode.Folding:
    """Which characters count as alike under these flags."""
    if "i" not in flags:
        return unicode.NO_FOLDING
    return unicode.simple_folding() if flags & {"u", "v"} else unicode.uppercase_folding()


def class_escape(letter: str, flags: frozenset[str]) -> CharSet:
    r"""The characters of `\d`, `\s`, `\w` or their capitals."""
    if letter.isupper():
        return ~class_escape(letter.lower(), flags)
    return (
        folding(flags).closure(ASCII_WORD) if letter == "w" else DIGIT if letter == "d" else SPACE
    )


def property_set(written: str) -> CharSet | None:
    """The characters of a Unicode property; None if JavaScript has no such name."""
    kind, _, value = written.rpartition("=")
    if kind in ("sc", "Script", "scx", "Script_Extensions"):
        return unicode.lookup(written) if _SCRIPT.fullmatch(value) else None
    name = _property_names().get(value, "")
    if kind in ("gc", "General_Category"):
        return unicode.lookup(name) if name.startswith("gc=") else None
    return unicode.lookup(name) if written == value else None


@cache
def _property_names() -> dict[str, str]:
    """Each name of a property, with the name to look it up by."""
    binary = {
        name: names[0] for names in (*unicode.BINARY_PROPERTIES, ["Assigned"]) for name in names
    }
    return binary | {name: f"gc={all_[0]}" for all_ in unicode.GENERAL_CATEGORIES for name in all_}

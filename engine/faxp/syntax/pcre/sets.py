"""Which characters PCRE2's types, POSIX names and properties take, under a set of flags."""

import string
from functools import cache

from faxp.syntax import unicode
from faxp.syntax.charset import SURROGATES, CharSet
from faxp.syntax.pcre.older_scripts import shared_before_10_45
from faxp.syntax.posix import POSIX_CLASSES
from faxp.syntax.release_marks import Mark
from faxp.syntax.unicode import HORIZONTAL_SPACES, VERTICAL_SPACES, categories, loose

Flags = frozenset[str]

_UNICODE_CATEGORIES = {
    "alnum": "L N",
    "alpha": "L",
    "cntrl": "Cc",
    "digit": "Nd",
    "lower": "Ll",
    "upper": "Lu",
    "word": "L N Mn Pc",
}
_TYPES = {"d": "digit", "s": "space", "w": "word"}
_SPECIAL_PROPERTIES = {"xan": "alnum", "xps": "space", "xsp": "space", "xwd": "word"}
_OWN_BINARY_PROPERTIES = """
    Grapheme_Link=Gr_Link Prepended_Concatenation_Mark=PCM IDS_Unary_Operator=IDSU
    ID_Compat_Math_Continue ID_Compat_Math_Start Modifier_Combining_Mark=MCM
"""


def folding(flags: Flags, *, is_bytes: bool) -> unicode.Folding:
    """Which characters count as alike under these flags."""
    if "i" not in flags:
        return unicode.NO_FOLDING
    if is_bytes and "u" not in flags:
        return unicode.ASCII_FOLDING
    return unicode.simple_folding(keep_ascii_apart="r" in flags)


def character_type(letter: str, flags: Flags) -> CharSet:
    r"""The characters of `\d`, `\s`, `\w`, `\h`, `\v` or one of their capitals."""
    if letter.isupper():
        return ~character_type(letter.lower(), flags)
    if letter in "hv":
        return HORIZONTAL_SPACES if letter == "h" else VERTICAL_SPACES
    in_unicode = "u" in flags and f"a{letter.upper()}" not in flags
    return _in_release(_TYPES[letter], flags) if in_unicode else POSIX_CLASSES[_TYPES[letter]]


def posix_class(name: str, flags: Flags) -> CharSet | None:
    """The characters of `[:name:]` under these flags; None if there is no such class."""
    if name not in POSIX_CLASSES:
        return None
    in_ascii = "u" not in flags or "aP" in flags or ("aT" in flags and name.endswith("digit"))
    if in_ascii and "i" in flags and name in ("lower", "upper"):
        name = "alpha"
    return POSIX_CLASSES[name] if in_ascii else _in_release(name, flags)


def property_set(written: str, flags: Flags) -> CharSet | None:
    """The characters of a Unicode property; None if PCRE has no such name."""
    name = loose(written)
    kind, _, value = name.replace(":", "=", 1).rpartition("=")
    if kind:
        known = {"sc": "sc", "script": "sc", "bc": "bc", "bidiclass": "bc"}
        if kind in ("scx", "scriptextensions"):
            return _script(value, flags)
        return unicode.lookup(f"{known[kind]}={value}") if kind in known else None
    ignores_case = "i" in flags and Mark.PCRE_BEFORE_10_45 not in flags
    if name == "l&" or (name in ("ll", "lu", "lt") and ignores_case):
        name = "lc"
    if name in _SPECIAL_PROPERTIES:
        return _in_release(_SPECIAL_PROPERTIES[name], flags)
    if name == "xuc":
        return CharSet.of("$@`") | (CharSet.between(0xA0, 0x10FFFF) - SURROGATES)
    if name in _property_names():
        return unicode.lookup(_property_names()[name])
    return _script(name, flags)


def _script(name: str, flags: Flags) -> CharSet | None:
    own, extended = unicode.lookup(f"sc={name}"), unicode.lookup(f"scx={name}")
    if own is None or extended is None:
        return None
    if Mark.PCRE_BEFORE_10_40 in flags:
        return own
    if Mark.PCRE_BEFORE_10_45 in flags:
        return own | shared_before_10_45(own, extended)
    return own | extended


def _in_release(name: str, flags: Flags) -> CharSet:
    """A POSIX class under the flag `u`, in the release that the flags mark."""
    if Mark.PCRE_BEFORE_10_43 in flags and name == "word":
        return _in_unicode("alnum") | CharSet.of("_")
    if Mark.PCRE_BEFORE_10_43 in flags and name == "xdigit":
        return POSIX_CLASSES[name]
    return _in_unicode(name)


@cache
def _property_names() -> dict[str, str]:
    """Each loose name of a property, with the name to look it up by."""
    own = [line.split("=") for line in _OWN_BINARY_PROPERTIES.split()]
    binary = {loose(name): names[0] for names in unicode.BINARY_PROPERTIES + own for name in names}
    return binary | {short.lower(): f"gc={short}" for short, *_ in unicode.GENERAL_CATEGORIES}


@cache
def _in_unicode(name: str) -> CharSet:
    """The characters of a POSIX class under the flag `u`."""
    match name:
        case "blank":
            return HORIZONTAL_SPACES
        case "space":
            return categories("Z") | HORIZONTAL_SPACES | VERTICAL_SPACES
        case "graph":
            unseen = CharSet.of("\u061c\u180e\u2066\u2067\u2068\u2069")
            return categories("L", "M", "N", "P", "S", "Cf") - unseen
        case "print":
            return _in_unicode("graph") | categories("Zs") | CharSet.of("\u180e")
        case "punct":
            return categories("P") | POSIX_CLASSES["punct"]
        case "xdigit":
            return POSIX_CLASSES[name] | CharSet.of(chr(ord(c) + 0xFEE0) for c in string.hexdigits)
        case "ascii":
            return POSIX_CLASSES[name]
        case _:
            return categories(*_UNICODE_CATEGORIES[name].split())

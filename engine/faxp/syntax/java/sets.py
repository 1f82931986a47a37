"""Which characters Java's types and properties take, and how it ignores case."""

from functools import lru_cache

from faxp.errors import UnsupportedError
from faxp.syntax import unicode
from faxp.syntax.charset import ALL_TEXT, CharSet
from faxp.syntax.posix import POSIX_CLASSES
from faxp.syntax.release_marks import Mark
from faxp.syntax.tabular.table import Flags
from faxp.syntax.unicode import categories

_POSIX_NAMES = {
    name.title(): name for name in POSIX_CLASSES if name not in ("ascii", "word", "xdigit")
}
_POSIX_NAMES["XDigit"] = "xdigit"
_CASES = ("Lu", "Ll", "Lt")
# The names that `Is` may stand before, in any case.
_BINARY = {
    **{name.upper(): name for name in ("Alphabetic", "Assigned", "Ideographic", "Letter")},
    "CONTROL": "Cc",
    "PUNCTUATION": "P",
    "WHITESPACE": "WSpace",
    "WHITE_SPACE": "WSpace",
    "JOINCONTROL": "JoinC",
    "JOIN_CONTROL": "JoinC",
    "NONCHARACTERCODEPOINT": "NChar",
    "NONCHARACTER_CODE_POINT": "NChar",
    "LOWERCASE": "Lower",
    "UPPERCASE": "Upper",
    "TITLECASE": "Lt",
}
_FROM_JAVA_21 = {
    name.upper(): name
    for name in (
        *("Emoji", "Emoji_Presentation", "Emoji_Modifier", "Emoji_Modifier_Base"),
        *("Emoji_Component", "Extended_Pictographic"),
    )
}
_OF_CHARACTER = {
    "javaLowerCase": "Lower",
    "javaUpperCase": "Upper",
    "javaTitleCase": "Lt",
    "javaAlphabetic": "Alphabetic",
    "javaIdeographic": "Ideographic",
    "javaDigit": "Nd",
    "javaDefined": "Assigned",
    "javaLetter": "L",
    "javaSpaceChar": "Z",
    "javaISOControl": "Cc",
    "javaMirrored": "Bidi_Mirrored",
}


def posix_set(name: str, flags: Flags) -> CharSet:
    if "i" in flags and name in ("lower", "upper"):
        return _looked_up("Lower", flags) if "U" in flags else POSIX_CLASSES["alpha"]
    return unicode.compatibility_class(name) if "U" in flags else POSIX_CLASSES[name]


def property_set(written: str, flags: Flags) -> CharSet | None:
    r"""The characters of `\p{…}`; None if Java has no such name."""
    kind, sign, name = written.partition("=")
    if sign:
        match kind.lower():
            case "sc" | "script":
                return _script(name)
            case "blk" | "block":
                return _block(name)
            case "gc" | "general_category":
                return _plain_property(name, flags - {"U"})
        return None
    if written.startswith("In"):
        return _block(written[2:])
    if written.startswith("Is"):
        name = written[2:]
        if name.upper() in _BINARY:
            return _looked_up(_BINARY[name.upper()], flags)
        if name.upper() in _FROM_JAVA_21 and Mark.JAVA_BEFORE_21 not in flags:
            return _looked_up(_FROM_JAVA_21[name.upper()], flags)
        posix = {"hexdigit": "xdigit", "hex_digit": "xdigit"}.get(name.lower(), name.lower())
        if posix in POSIX_CLASSES and posix != "ascii":
            return posix_set(posix, flags | {"U"})
        return _plain_property(name, flags) or _script(name)
    if "U" in flags and written.lower() in _POSIX_NAMES.values():
        return posix_set(written.lower(), flags)
    return _plain_property(written, flags)


def _plain_property(name: str, flags: Flags) -> CharSet | None:
    if name in _POSIX_NAMES:
        return posix_set(_POSIX_NAMES[name], flags)
    if any(name == each[0] for each in unicode.GENERAL_CATEGORIES):
        return categories("LC" if "i" in flags and name in _CASES else name)
    if name in _OF_CHARACTER:
        return _looked_up(_OF_CHARACTER[name], flags)
    match name:
        case "LD" | "javaLetterOrDigit":
            return categories("L", "Nd")
        case "javaWhitespace":
            spaces = categories("Z") - CharSet.of("\xa0\u2007\u202f")
            return spaces | CharSet.of("\t\n\v\f\r\x1c\x1d\x1e\x1f")
        case "javaJavaIdentifierStart":
            return categories("L", "Nl", "Sc", "Pc")
        case "javaJavaIdentifierPart":
            ignored = categories("Cc") - CharSet.of("\t\n\v\f\r\x1c\x1d\x1e\x1f")
            return categories("L", "Nl", "Sc", "Pc", "Nd", "Mn", "Mc", "Cf") | ignored
        case "javaUnicodeIdentifierStart" | "javaUnicodeIdentifierPart" | "javaIdentifierIgnorable":
            raise UnsupportedError(f"the property {name} is not supported")
    return {"ASCII": POSIX_CLASSES["ascii"], "L1": CharSet.between(0, 0xFF), "all": ALL_TEXT}.get(
        name
    )


def _looked_up(name: str, flags: Flags) -> CharSet:
    is_any_case = "i" in flags and name in ("Lower", "Upper", "Lt")
    return unicode.lookup("Cased" if is_any_case else name) or CharSet()


def _script(name: str) -> CharSet | None:
    return unicode.lookup(f"sc={name}")


def _block(name: str) -> CharSet:
    if chars := unicode.lookup(f"blk={unicode.loose(name)}"):
        return chars
    raise UnsupportedError(f"the block {name} is not supported")


def folded(chars: CharSet, flags: Flags) -> CharSet:
    """A character or a range, with all that Java takes for it when it ignores case."""
    if flags.isdisjoint("uU"):
        return unicode.ASCII_FOLDING.closure(chars)
    return _in_unicode(chars)


@lru_cache(maxsize=512)
def _in_unicode(chars: CharSet) -> CharSet:
    """Java compares a character's capital, and the small letter of that."""
    upper, lower = unicode.simple_upper, unicode.simple_lower
    if chars.bounds[1] - chars.bounds[0] == 1:
        small = lower(upper(chr(chars.bounds[0])))
        alike = (each for each in unicode.cased_characters() if lower(upper(each)) == small)
    else:
        alike = (
            each
            for each in unicode.cased_characters()
            if ord(upper(each)) in chars or ord(lower(upper(each))) in chars
        )
    return chars | CharSet.of(alike)

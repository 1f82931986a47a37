"""Unicode properties, from the tables of the `regex` package, and case folding."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache, lru_cache

from faxp.syntax.charset import CharSet

# Each with its aliases: those that both PCRE2 and JavaScript know.
BINARY_PROPERTIES = [
    line.split("=")
    for line in """
    ASCII ASCII_Hex_Digit=AHex Alphabetic=Alpha Any Bidi_Control=Bidi_C Bidi_Mirrored=Bidi_M
    Case_Ignorable=CI Cased Changes_When_Casefolded=CWCF Changes_When_Casemapped=CWCM
    Changes_When_Lowercased=CWL Changes_When_Titlecased=CWT Changes_When_Uppercased=CWU Dash
    Default_Ignorable_Code_Point=DI Deprecated=Dep Diacritic=Dia Emoji Emoji_Component=EComp
    Emoji_Modifier=EMod Emoji_Modifier_Base=EBase Emoji_Presentation=EPres
    Extended_Pictographic=ExtPict Extender=Ext Grapheme_Base=Gr_Base Grapheme_Extend=Gr_Ext
    Hex_Digit=Hex IDS_Binary_Operator=IDSB IDS_Trinary_Operator=IDST ID_Continue=IDC ID_Start=IDS
    Ideographic=Ideo Join_Control=Join_C Logical_Order_Exception=LOE Lowercase=Lower Math
    Noncharacter_Code_Point=NChar Pattern_Syntax=Pat_Syn Pattern_White_Space=Pat_WS
    Quotation_Mark=QMark Radical Regional_Indicator=RI Sentence_Terminal=STerm Soft_Dotted=SD
    Terminal_Punctuation=Term Unified_Ideograph=UIdeo Uppercase=Upper Variation_Selector=VS
    White_Space=space=WSpace XID_Continue=XIDC XID_Start=XIDS
    """.split()  # noqa: SIM905
]
GENERAL_CATEGORIES = [
    line.split("=")
    for line in """
    C=Other Cc=Control=cntrl Cf=Format Cn=Unassigned Co=Private_Use Cs=Surrogate L=Letter
    LC=Cased_Letter Ll=Lowercase_Letter Lm=Modifier_Letter Lo=Other_Letter Lt=Titlecase_Letter
    Lu=Uppercase_Letter M=Mark=Combining_Mark Mc=Spacing_Mark Me=Enclosing_Mark Mn=Nonspacing_Mark
    N=Number Nd=Decimal_Number=digit Nl=Letter_Number No=Other_Number P=Punctuation=punct
    Pc=Connector_Punctuation Pd=Dash_Punctuation Pe=Close_Punctuation Pf=Final_Punctuation
    Pi=Initial_Punctuation Po=Other_Punctuation Ps=Open_Punctuation S=Symbol Sc=Currency_Symbol
    Sk=Modifier_Symbol Sm=Math_Symbol So=Other_Symbol Z=Separator Zl=Line_Separator
    Zp=Paragraph_Separator Zs=Space_Separator
    """.split()  # noqa: SIM905
]

HORIZONTAL_SPACES = CharSet.of("\t \xa0\u1680\u180e\u202f\u205f\u3000") | CharSet.between(
    0x2000, 0x200A
)
VERTICAL_SPACES = CharSet.of("\n\v\f\r\x85\u2028\u2029")

_SHORT_SCRIPTS = ("ahom", "cham", "kawi", "lisu", "miao", "modi", "newa", "thai", "toto")
_COMPATIBILITY = {
    "alnum": "Alphabetic Nd",
    "alpha": "Alphabetic",
    "cntrl": "Cc",
    "digit": "Nd",
    "lower": "Lowercase",
    "punct": "P",
    "space": "White_Space",
    "upper": "Uppercase",
    "word": "Alphabetic M Nd Pc Join_Control",
    "xdigit": "Nd Hex_Digit",
}
_CASED_END = 0x20000  # No cased character lies above the second plane.


@cache
def characters_below(end: int) -> str:
    """All characters below a code, as a string. Decoding UTF-32 is far quicker than `chr`."""
    planes, every_byte = -(-end // 0x10000), [bytes([byte]) for byte in range(256)]
    data = bytearray(4 * 0x10000 * planes)
    data[0::4] = b"".join(every_byte) * 256 * planes
    data[1::4] = b"".join(byte * 256 for byte in every_byte) * planes
    data[2::4] = b"".join(byte * 0x10000 for byte in every_byte[:planes])
    return data[: 4 * end].decode("utf-32-le", "surrogatepass")


@lru_cache(maxsize=256)
def lookup(name: str) -> CharSet | None:
    """The characters with a property such as `gc=Lu`; None if there is no such property."""
    import regex

    if not regex.fullmatch(r"[A-Za-z0-9_]+(=[A-Za-z0-9_]+)?", name):
        return None
    try:
        runs = regex.finditer(rf"\p{{{name}}}+", characters_below(0x110000))
    except (regex.error, ValueError, OverflowError):
        return None
    return CharSet(run.span() for run in runs)


def categories(*names: str) -> CharSet:
    return CharSet.union(lookup(f"gc={name}") or CharSet() for name in names)


@cache
def compatibility_class(name: str) -> CharSet:
    """A POSIX class over all of Unicode, as annex C of UTS #18 has it."""
    match name:
        case "blank":
            return categories("Zs") | CharSet.of("\t")
        case "graph":
            return ~(compatibility_class("space") | categories("Cc", "Cs", "Cn"))
        case "print":
            return compatibility_class("graph") | categories("Zs")
    return CharSet.union(lookup(each) or CharSet() for each in _COMPATIBILITY[name].split())


def loose(name: str) -> str:
    """A property's name without regard to case, spaces, hyphens and underscores."""
    return re.sub(r"[-_ \t-\r]", "", name).lower()


@cache
def loose_names() -> dict[str, str]:
    """Each loose name of a category or a binary property, with the name to look it up by."""
    binary = {name: names[0] for names in (*BINARY_PROPERTIES, ["Assigned"]) for name in names}
    named = binary | {name: f"gc={each[0]}" for each in GENERAL_CATEGORIES for name in each}
    return {loose(name): found for name, found in named.items()}


def is_script_name(name: str) -> bool:
    """Whether a name is a script's in full, such as Greek, and not its code, such as Grek."""
    return (len(name) != 4 or loose(name) in _SHORT_SCRIPTS) and bool(lookup(f"sc={loose(name)}"))


def simple_upper(char: str) -> str:
    """A character's capital by the mapping that gives one character."""
    return next((each for each in (char.upper(), char.title()) if len(each) == 1), char)


def simple_lower(char: str) -> str:
    return char.lower()[0]


@cache
def cased_characters() -> str:
    """Every character that case folding can touch, in the running Python."""
    characters = characters_below(_CASED_END)
    found: set[str] = set()
    for start in range(0, _CASED_END, 64):
        block = characters[start : start + 64]
        if block.lower() != block.upper():
            for char in block:
                if char.lower() != char.upper():
                    found.update(char, char.lower(), char.upper())
    return "".join(sorted(found))


class Folding:
    """Which characters count as one when case is ignored."""

    def __init__(self, orbits: Iterable[Iterable[str]]) -> None:
        sets = [CharSet.of(orbit) for orbit in orbits]
        self._orbits = {code: orbit for orbit in sets for code in orbit}
        self._cased = CharSet.union(sets)
        self.closure = lru_cache(maxsize=2048)(self._closure)

    def alike(self, code: int) -> CharSet:
        return self._orbits.get(code) or CharSet.between(code, code)

    def _closure(self, chars: CharSet) -> CharSet:
        return CharSet.union((chars, *map(self._orbits.__getitem__, chars & self._cased)))


NO_FOLDING = Folding(())
ASCII_FOLDING = Folding(chr(code) + chr(code + 32) for code in range(ord("A"), ord("Z") + 1))


@cache
def simple_folding(*, keep_ascii_apart: bool = False) -> Folding:
    """Unicode's simple case folding."""
    return _by_key(lambda char: (char.casefold(), keep_ascii_apart and char.isascii()), 0x110000)


@cache
def uppercase_folding() -> Folding:
    """JavaScript's folding without `u`: by the capital, if it is one unit and not newly ASCII."""

    def capital(char: str) -> str:
        upper = char.upper()
        return upper if len(upper) == 1 and upper.isascii() == char.isascii() else char

    return _by_key(capital, 0x10000)


@cache
def lowercase_folding() -> Folding:
    """The folding in which characters of one UTF-16 unit are alike if their small letters are."""
    return _by_key(str.lower, 0x10000)


def _by_key(key: Callable[[str], object], end: int) -> Folding:
    """The folding in which cased characters with the same key are alike."""
    import regex

    known = cased_characters()
    orbits: defaultdict[object, set[str]] = defaultdict(set)
    for char in known:
        orbits[key(char)].add(char)
    # Pairs that are newer than the running Python's tables.
    cased = "".join(regex.findall(r"\p{CWCM}", characters_below(_CASED_END)))
    for char in set(cased).difference(known):
        pair = set(regex.findall("(?i)" + char, cased))
        orbits[key(min(pair))] |= pair
    return Folding(orbit for orbit in orbits.values() if len(orbit) > 1 and ord(max(orbit)) < end)

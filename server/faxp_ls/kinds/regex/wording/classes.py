"""A class, an escape or a dot, in plain words."""

import re
import string
import unicodedata
from collections import Counter

from faxp.syntax import CharSet, Speller, class_items
from faxp_ls.render.characters import name
from faxp_ls.render.prose import Code, Prose, listed, shortened

_MOST_ITEMS = 6
# One of them, and several.
_NOUNS = {
    **dict.fromkeys((r"\d", "0-9", "[:digit:]"), ("a digit", "digits")),
    **dict.fromkeys(("a-z", "[:lower:]"), ("a small letter", "small letters")),
    **dict.fromkeys(("A-Z", "[:upper:]"), ("a capital", "capitals")),
    **dict.fromkeys(("a-zA-Z", "[:alpha:]"), ("a letter", "letters")),
    **dict.fromkeys((r"\s", "[:space:]"), ("a space character", "space characters")),
    **dict.fromkeys((r"\h", "[:blank:]"), ("a space or a tab", "spaces or tabs")),
    **dict.fromkeys((r"\w", "[:word:]"), ("a word character", "word characters")),
    r"\D": ("a non-digit", "non-digits"),
    r"\S": ("a non-space character", "non-space characters"),
    r"\W": ("a non-word character", "non-word characters"),
    "[:alnum:]": ("a letter or a digit", "letters or digits"),
    "[:xdigit:]": ("a hex digit", "hex digits"),
    "[:punct:]": ("a punctuation mark", "punctuation marks"),
    "[:cntrl:]": ("a control character", "control characters"),
    "[:graph:]": ("a visible character", "visible characters"),
    "[:print:]": ("a printable character", "printable characters"),
    "[:ascii:]": ("an ASCII character", "ASCII characters"),
}
# Unicode's general categories. A `%` stands for the plural's s.
_CATEGORIES = {
    name: words
    for names, words in {
        "L Letter": "letter% of any script",
        "Lu Uppercase_Letter": "capital% of any script",
        "Ll Lowercase_Letter": "small letter% of any script",
        "Lt": "title-case letter%",
        "Lm": "modifier letter%",
        "Lo": "letter% without case",
        "M Mark": "combining mark%",
        "Mn": "non-spacing mark%",
        "Mc": "spacing mark%",
        "N Number": "numeral% of any script",
        "Nd Decimal_Number": "digit% of any script",
        "Nl": "letter-like numeral%",
        "P Punctuation": "punctuation mark%",
        "Pc": "connector% such as _",
        "Pd": "dash mark%",
        "Ps": "opening bracket%",
        "Pe": "closing bracket%",
        "S Symbol": "symbol%",
        "Sc": "currency sign%",
        "Sm": "mathematical sign%",
        "Z Separator": "separator% such as a space",
        "Zs": "space% of any width",
        "Cc Control": "control character%",
        "Cf": "format character%",
    }.items()
    for name in names.split()
}
_RANGES = {
    (0x09, 0x0D): (
        "a tab or a line break (U+0009 to U+000D)",
        "tabs or line breaks (U+0009 to U+000D)",
    ),
    (0x00, 0x1F): ("a control character below U+0020", "control characters below U+0020"),
    (0x00, 0x7F): _NOUNS["[:ascii:]"],
    (0x20, 0x7E): ("a printable ASCII character", "printable ASCII characters"),
    (0x21, 0x7E): ("a visible ASCII character", "visible ASCII characters"),
    (0xD800, 0xDBFF): ("the first half of a surrogate pair", "first halves of surrogate pairs"),
    (0xDC00, 0xDFFF): ("the second half of a surrogate pair", "second halves of surrogate pairs"),
}
_PROPERTY = re.compile(r"\\([pP])(?:\{(\^?)(?:gc=|General_Category=)?([^}]+)\}|(\w))")
_FEWEST_SIGNS = 4  # So many signs of a class are written as one text.
_GLOSSES = {
    r"\s": " (a space, a tab or a line break)",
    r"\w": " (a letter, a digit or _)",
    r"\W": " (no letter, digit or _)",
}
_SOME = ("a character ", "characters ")
_SIGNS = CharSet.of(string.punctuation + " ")
_SCRIPTS = (
    *("ARABIC", "ARMENIAN", "BENGALI", "CJK", "CYRILLIC", "DEVANAGARI", "FULLWIDTH", "GEORGIAN"),
    *("GREEK", "HANGUL", "HEBREW", "HIRAGANA", "KATAKANA", "LATIN", "TAMIL", "THAI"),
)
_ESCAPED_PAIR = re.compile(r"(?<!\\)\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w")
_LETTERS = ("a-z", "A-Z", "a-zA-Z", "[:alnum:]")
_SET_OF_A_RANGE = re.compile(r"(?s)(\\[dsw])-(.+)|(.+)-(\\[dsw])", re.I)


def class_in_words(speller: Speller, written: str, chars: CharSet, *, several: bool) -> Prose:
    """What a class takes, in words: one character of it, or with `several` a run of them."""
    if 0x0A in chars and (written == "." or not speller.universe - chars):
        return ["characters, line breaks too" if several else "any character, a line break too"]
    if written == ".":
        return ["characters within a line" if several else "any character but a line break"]
    is_hex = r"\h" in written and ord("a") in (speller.read(r"\h") or ())
    is_negated, items = written.startswith("[^"), _items_of(speller, written, chars)
    if not items and not (written in _NOUNS or _PROPERTY.fullmatch(written)):
        if is_class(written, chars):
            return [f"{'characters' if several else 'a character'} of ", Code(written)]
        return name(chr(chars.bounds[0]), article="a") if chars else [Code(written)]
    items = ["[:xdigit:]" if is_hex and each == r"\h" else each for each in items or [written]]
    items, case = _merged(items, ~chars if is_negated else chars)
    words = _items_in_words(speller, items, several=several)
    if is_negated:
        words = [_ascii_only(each) for each in words] if ord("é") in chars else words
        opening = "characters other than " if several else "any character but "
        return [opening, *listed(words, "and" if several else "or"), case]
    return [*listed(words, "or"), case]


def gloss_of(written: str) -> str:
    r"""What `\w` or its like takes, in brackets; empty for any other piece."""
    return _GLOSSES.get(re.sub(r"(?<=^\\.)(?:[*+?]|\{[\d,]+\})[?+]?\Z", "", written), "")


def is_class(written: str, chars: CharSet) -> bool:
    """Whether a piece stands for several characters, and not for one in its two cases."""
    size = sum(end - start for start, end in chars.ranges())
    return size > (1 if written.startswith("[") else 4)


def _items_of(speller: Speller, written: str, chars: CharSet) -> list[str]:
    """A class's items as its engine reads them; none if it is more than a list of items."""
    items: list[str] = []
    written = _ESCAPED_PAIR.sub(lambda pair: _character_of(speller, pair[0]) or pair[0], written)
    for item in (each[0] for each in class_items(speller, written)):
        ends = _SET_OF_A_RANGE.fullmatch(item)
        if ends and (ord("-") in chars) == written.startswith("[^"):
            return []
        if ends:  # As in `[\w-.]`, where the hyphen stands for itself.
            items += [ends[1] or ends[3], "-", ends[2] or ends[4]]
        elif own := _spelt_out(speller, item) or _signs_of(speller, item):
            items += own
        else:
            items.append(item)
    has_operator = "v" in speller.flags and re.search(r"(?<!\\)(?:--|&&|\[)", written[1:])
    return [] if has_operator else list(dict.fromkeys(items))


def _spelt_out(speller: Speller, item: str) -> list[str]:
    r"""The characters of an item such as `[:alpha:]` or `\p{L}`, if it is read as those."""
    if not (item.startswith("[:") or _PROPERTY.fullmatch(item)):
        return []
    chars = speller.read(f"[{item}]")
    is_literal = chars and not chars - CharSet.of(item)
    return [c for c in dict.fromkeys(item) if ord(c) in chars] if chars and is_literal else []


def _signs_of(speller: Speller, item: str) -> list[str]:
    """The characters of a range such as `:-@`, if it has only ASCII signs and the space."""
    chars = speller.read(f"[{item}]") if "-" in item[1:] and not item[0].isalnum() else None
    return list(map(chr, chars)) if chars and not chars - _SIGNS else []


def _script_of(first: str, last: str) -> str:
    """A remark on what most of a range beyond ASCII is, by the names of some of its characters."""
    codes = range(ord(first), ord(last) + 1)
    names = (unicodedata.name(chr(code), "") for code in codes[:: len(codes) // 64 + 1])
    words = Counter(each.split()[0] for each in names if each)
    [(word, count)] = words.most_common(1) or [("", 0)]
    is_most = word in _SCRIPTS and count > 0.8 * words.total()
    title = word if word == "CJK" else word.title()
    return f" (mostly {title})" if is_most and not last.isascii() else ""


def _ascii_only(words: Prose) -> Prose:
    """An item of a negated class, which says so if it leaves out only the ASCII letters."""
    is_of_letters = any(words == [each] for key in _LETTERS for each in _NOUNS[key])
    return [*words, " (ASCII)"] if is_of_letters else words


def _merged(items: list[str], chars: CharSet) -> tuple[list[str], str]:
    """A class's items, with the letters or the hex digits as one; and a remark on their case."""
    ranges = [
        each for each in items if re.fullmatch(r"[a-zA-Z](?:-[a-zA-Z])?|\[:(?:low|upp)er:\]", each)
    ]
    samples = {"[:lower:]": "a", "[:upper:]": "A"}
    written = (samples.get(each, each) for each in ranges)
    letters = {chr(code) for each in written for code in range(ord(each[0]), ord(each[-1]) + 1)}
    has_both = bool(letters) and all(ord(char.swapcase()) in chars for char in letters)
    remark = ""
    if has_both:
        whole = {"a-z", "A-Z", *samples}
        items = list(dict.fromkeys("a-zA-Z" if each in whole else each for each in items))
        is_said = all(each in whole or each.swapcase() in items for each in ranges)
        remark = "" if is_said else ", in either case"
    digits, hexes = {"0-9", r"\d"} & {*items}, {"a-f", "A-F"} & {*items}
    others = [each for each in items if each not in digits | hexes]
    if digits and hexes and (has_both or len(hexes) == 2):
        items, remark = ["[:xdigit:]", *others], remark if len(ranges) > len(hexes) else ""
    elif digits and hexes and not others:
        items, remark = (
            ["[:xdigit:]"],
            f" ({'capitals' if 'A-F' in hexes else 'small letters'} only)",
        )
    if {" ", r"\t"} <= {*items}:
        items = [*(each for each in items if each not in (" ", r"\t")), "[:blank:]"]
    return items, remark


def _items_in_words(speller: Speller, items: list[str], *, several: bool) -> list[Prose]:
    characters = {each: _character_of(speller, each) for each in items}
    signs = [each for each in items if characters[each] and "!" <= characters[each] <= "~"]
    signs = signs if len(signs) >= _FEWEST_SIGNS else []
    others = [each for each in items if each not in signs]
    told = others if len(others) <= _MOST_ITEMS + 2 else others[:_MOST_ITEMS]
    words = [
        name(characters[each], article="a")
        if characters[each]
        else _set_in_words(speller, each, several)
        for each in told
    ]
    if signs:
        words.append(["any of ", Code(shortened(" ".join(characters[each] for each in signs), 70))])
    if rest := len(others) - len(told):
        words.append([f"{rest} more"])
    return words


def _character_of(speller: Speller, item: str) -> str:
    """The character that an item of a class stands for; empty if it stands for several."""
    if len(item) == 1:
        return item
    bounds = (speller.read(f"[{item}]") or CharSet()).bounds if item.startswith("\\") else ()
    return chr(bounds[0]) if len(bounds) == 2 and bounds[1] - bounds[0] == 1 else ""


def _set_in_words(speller: Speller, item: str, several: bool) -> Prose:
    """An item of several characters: its noun, its property, or the ends of its range."""
    if item in _NOUNS:
        return [_NOUNS[item][several]]
    if found := _PROPERTY.fullmatch(item):
        title = found[3] or found[4]
        posix = _NOUNS.get(f"[:{title.lower()}:]")
        if words := _CATEGORIES.get(title):
            article = "an " if words[0] in "aeiou" else "a "
            posix = article + words.replace("%", ""), words.replace("%", "s")
        if (found[1] == "P") == bool(found[2]):
            return (
                [posix[several]] if posix else [_SOME[several], "with the property ", Code(title)]
            )
        if posix:
            return [_SOME[several], "other than ", posix[several]]
        return [_SOME[several], "without the property ", Code(title)]
    if ends := re.fullmatch(
        r"(\\?.|\\[xu]\{\w+\}|\\x\w\w|\\[uU]\w{4,8}|\\\d{1,3})-(.+)", item, re.S
    ):
        first, last = (_character_of(speller, each) for each in ends.groups())
        if first and last and (known := _RANGES.get((ord(first), ord(last)))):
            return [known[several]]
        shown = (
            own if own.isalnum() or "!" <= own <= "~" else f"U+{ord(own):04X}" if own else written
            for own, written in ((first, ends[1]), (last, ends[2]))
        )
        script = _script_of(first, last) if first and last else ""
        return [Code(next(shown)), " to ", Code(next(shown)), *filter(None, [script])]
    return [Code(shortened(item))]

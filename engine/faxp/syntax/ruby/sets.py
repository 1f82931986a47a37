"""Which characters Ruby's types and properties take, and how it ignores case."""

import re
from collections.abc import Iterable
from functools import cache
from itertools import pairwise

from faxp.errors import UnsupportedError
from faxp.syntax import unicode
from faxp.syntax.charset import CharSet
from faxp.syntax.parser import Parser
from faxp.syntax.posix import POSIX_CLASSES
from faxp.syntax.release_marks import Mark
from faxp.syntax.tabular.table import Flags
from faxp.syntax.tree import Backreference, Chars, Look, Node, Repeat, walk

_ASCII = POSIX_CLASSES["ascii"]
_LATIN_1 = CharSet.between(0x80, 0xFF)
NUMBER_SIGNS = CharSet.of("²³¹¼½¾")  # Word characters in Onigmo's own table of Latin-1.


def boundary_characters(flags: Flags) -> CharSet:
    """The word characters of `\\b`."""
    chars = posix_set("word", flags)
    return chars if "a" in flags else chars | NUMBER_SIGNS


def character_type(name: str, flags: Flags) -> CharSet:
    return posix_set(name, flags) if "u" in flags else POSIX_CLASSES[name]


def posix_set(name: str, flags: Flags) -> CharSet:
    if "a" in flags or name in ("ascii", "xdigit"):
        return POSIX_CLASSES[name]
    chars = unicode.compatibility_class(name)
    match name:
        case "punct":
            return chars | POSIX_CLASSES[name]
        case "word" if Mark.RUBY_JOINERS not in flags:
            return chars - CharSet.of("\u200c\u200d")
    return chars


def property_set(written: str, flags: Flags) -> CharSet | None:
    name = unicode.loose(written)
    if name in POSIX_CLASSES:
        chars = unicode.categories("P") if name == "punct" else posix_set(name, flags - {"a"})
    elif known := unicode.loose_names().get(name) or (
        unicode.lookup(f"sc={name}") and f"sc={name}"
    ):
        chars = unicode.lookup(known) or CharSet()
    elif "=" in name or name.startswith(("in", "xposix", "other")) or unicode.lookup(name):
        raise UnsupportedError(f"the property {written} is not supported")
    else:
        return None
    return folded(chars, flags) if "i" in flags else chars


def folded(chars: CharSet, flags: Flags) -> CharSet:
    return unicode.simple_folding(keep_ascii_apart=True).closure(chars)


@cache
def _expanding() -> dict[str, str]:
    """The characters that fold to several, such as ß, or that fold to ASCII from outside it."""
    folds = ((char, char.casefold()) for char in unicode.cased_characters())
    return {c: fold for c, fold in folds if len(fold) > 1 or fold.isascii() != c.isascii()}


def check_case(parser: Parser, tree: Node, caseless: Iterable[Chars | Backreference]) -> None:
    """Notes or refuses what Ruby's full case folding changes for these items."""
    nodes = set(walk(tree)).intersection(caseless)
    if not nodes:
        return
    text, expanding = parser.scanner.text, _expanding()
    parser.unmodelled[CharSet.of(expanding)] = (
        "Ruby takes it for other letters when it ignores case"
    )
    runs = {n.body for n in walk(tree) if isinstance(n, Repeat) and n.most is None and n.fewest < 2}
    for node in sorted((n for n in nodes if isinstance(n, Chars)), key=lambda n: n.span or ()):
        written = text[slice(*node.span or (0, 0))]
        if written == "." or written.startswith(
            ("\\W", "\\S", "\\D", "\\H", "\\w", "\\P", "\\p{^")
        ):
            continue
        if re.match(r"\\p|\[.*(?:\\[pPu]|:upper:|:lower:|[^\0-\x7f])", written, re.S):
            cased = _LATIN_1 & CharSet.of(unicode.cased_characters())
            parser.unmodelled[cased] = "Ruby folds its case in a class only at times"
        taken = [fold for char, fold in expanding.items() if ord(char) in node.chars]
        is_run = node in runs and not CharSet.of("".join(taken)) & _ASCII - node.chars
        if taken and not written.startswith("[^") and not is_run:
            parser.refuse(f"ignoring case on {written}, which takes a letter such as ß,", node.span)
    for look in (n for n in walk(tree) if isinstance(n, Look) and n.behind):
        letters = [n for n in walk(look) if n in nodes and isinstance(n, Chars)]
        for one, other in pairwise(letters):
            pairs = (fold for fold in expanding.values() if len(fold) > 1)
            if any(ord(fold[0]) in one.chars and ord(fold[1]) in other.chars for fold in pairs):
                parser.refuse("ignoring case on letters such as ss in a lookbehind", one.span)

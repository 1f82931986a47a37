"""POSIX bracket expressions, and glibc's classes in the locale C.UTF-8."""

import re
from functools import cache, lru_cache

from faxp.errors import PatternError, Span, UnsupportedError
from faxp.syntax import unicode
from faxp.syntax.charset import DIGIT, CharSet
from faxp.syntax.posix import POSIX_CLASSES
from faxp.syntax.scanner import Scanner
from faxp.syntax.unicode import categories

_NAMED = re.compile(r"\[([:.=])(?:(.*?)\1\])?", re.S)
_ASCII = POSIX_CLASSES["ascii"]


@cache
def named_class(name: str) -> CharSet:
    """The characters of `[:name:]`."""
    match name:
        case "alpha":
            return (unicode.compatibility_class("alpha") | categories("Nd")) - DIGIT
        case "alnum":
            return named_class("alpha") | DIGIT
        case "lower" | "upper":
            other = unicode.simple_upper if name == "lower" else unicode.simple_lower
            changing = CharSet.of(c for c in unicode.cased_characters() if other(c) != c)
            return unicode.compatibility_class(name) | changing
        case "blank":
            return categories("Zs") - CharSet.of("\xa0\u2007\u202f") | CharSet.of("\t")
        case "space":
            return named_class("blank") | CharSet.of("\n\v\f\r\u2028\u2029")
        case "cntrl":
            return categories("Cc", "Zl", "Zp")
        case "print":
            return ~(named_class("cntrl") | categories("Cn", "Cs"))
        case "graph":
            return named_class("print") - named_class("space")
        case "punct":
            return named_class("graph") - named_class("alnum")
    return POSIX_CLASSES[name]


def word_characters() -> CharSet:
    return named_class("alnum") | CharSet.of("_")


@lru_cache(maxsize=512)
def with_these_capitals(chars: CharSet) -> CharSet:
    """The characters whose capital is one of these. That is how glibc ignores case."""
    cased, upper = unicode.cased_characters(), unicode.simple_upper
    return chars - CharSet.of(cased) | CharSet.of(c for c in cased if ord(upper(c)) in chars)


def read_class(scanner: Scanner, *, ignores_case: bool) -> CharSet:
    """Reads the bracket expression that is next. A backslash is a character in it."""
    opener = Span(scanner.at, scanner.at + 1)
    scanner.take()
    is_negated, items = scanner.accept("^"), list[CharSet]()
    while not (items and scanner.accept("]")):
        if scanner.done:
            raise PatternError("this bracket expression is never closed", opener)
        start = scanner.at
        if items and scanner.peek() == "-" and not scanner.text.startswith("-]", start):
            scanner.take()
            raise scanner.error("a hyphen that makes no range has to come first or last", start)
        first = _read_item(scanner, ignores_case)
        if (
            isinstance(first, int)
            and not scanner.text.startswith("-]", scanner.at)
            and scanner.accept("-")
        ):
            items.append(_range(scanner, start, first, _read_item(scanner, ignores_case)))
        else:
            items.append(CharSet.between(first, first) if isinstance(first, int) else first)
    chars = CharSet.union(items)
    chars = with_these_capitals(chars) if ignores_case else chars
    return ~chars if is_negated else chars


def _range(scanner: Scanner, start: int, first: int, last: int | CharSet) -> CharSet:
    if isinstance(last, CharSet):
        raise scanner.error("a range needs a character at each end", start)
    if first not in _ASCII or last not in _ASCII:
        construct = "a range outside ASCII, which depends on the locale,"
        raise UnsupportedError(f"{construct} is not supported", scanner.span(start))
    if last < first:
        raise scanner.error("this range runs backwards", start)
    return CharSet.between(first, last)


def _read_item(scanner: Scanner, ignores_case: bool) -> int | CharSet:
    start = scanner.at
    if not (named := scanner.match(_NAMED)):
        char = scanner.take() or "\0"
    elif named[2] is None:
        raise scanner.error(f"this [{named[1]} is never closed by {named[1]}]", start)
    elif named[1] == ":":
        if named[2] not in POSIX_CLASSES or named[2] in ("ascii", "word"):
            raise scanner.error("POSIX has no such class", start)
        return named_class("alpha" if ignores_case and named[2] in ("lower", "upper") else named[2])
    elif len(char := named[2]) != 1 or not char.isascii():
        construct = "a collating element, which depends on the locale,"
        raise UnsupportedError(f"{construct} is not supported", scanner.span(start))
    code = ord(unicode.simple_upper(char) if ignores_case else char)
    return CharSet.between(code, code) if named and named[1] == "=" else code

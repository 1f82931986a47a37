"""What single keywords ask of the bytes, as parts of a pattern's tree."""

import re
from functools import cache

from faxp.errors import Error, PatternError, Span, UnsupportedError
from faxp.settings import Mode
from faxp.syntax import (
    ALL_BYTES,
    ASCII_FOLDING,
    EMPTY,
    FAIL,
    NO_FOLDING,
    PCRE,
    TEXT_END,
    Chars,
    CharSet,
    Choice,
    Node,
    Pattern,
    Repeat,
    Sequence,
    parse,
    walk,
)
from faxp_ls.kinds.signature.options import Keyword, Option
from faxp_ls.kinds.signature.vocabulary import PCRE_FLAGS

ANY_BYTE = Chars(ALL_BYTES)

_CONTENT_PART = re.compile(
    r"\|(?P<hex>[0-9a-fA-F\s,]*)\||\\(?P<escaped>[:;\\\"])|(?P<plain>[^|\\])"
)
_SIZE = re.compile(
    r"(?:(\d+)\s*(<>|-|<=>)\s*|(<=|>=|!=|[<>=!]|)\s*)(\d+)\s*(?:,\s*(?:norm|raw)\s*)?"
)
_NUMBER = re.compile(r"\s*([-+]?)(0[xX][0-9a-fA-F]{1,16}|0[0-7]{0,22}|[1-9][0-9]{0,19})\s*")
# These are repeats from PCRE2 10.43 on, and text before; Suricata uses whichever is installed.
_DEPENDS_ON_VERSION = re.compile(r"(?<!\\)\{(?:,\d+|(?=[\d,]*[ \t])[ \t,]*\d[\d, \t]*)\}")


def gap(fewest: int, most: int | None) -> Node:
    if most is not None and most < fewest:
        return FAIL
    return EMPTY if most == 0 else Repeat(ANY_BYTE, fewest, most, lazy=True)


def number(written: str, option: Option) -> int:
    """A number in decimal, hex or octal, as C reads it."""
    found = _NUMBER.fullmatch(written)
    if found:
        is_octal = found[2][0] == "0" and found[2].isdecimal()
        return int(found[1] + found[2], 8 if is_octal else 0)
    if written.strip()[:1].isalpha():
        raise UnsupportedError(f"the variable {written.strip()} is not modelled", option.span)
    raise PatternError(f"{option.name} takes a number", option.span)


def content_bytes(text: str, keyword: Keyword) -> list[tuple[int, Span]]:
    found: list[tuple[int, Span]] = []
    at, end = keyword.body
    while at < end:
        part = _CONTENT_PART.match(text, at, end)
        digits = (
            [d.start() for d in re.compile(r"\w").finditer(text, *part.span("hex"))]
            if part and part["hex"]
            else []
        )
        if not part or len(digits) % 2:
            raise PatternError(
                'a content takes pairs of hex digits between bars, and \\ only before : ; \\ "',
                Span(at, end),
            )
        pairs = zip(digits[::2], digits[1::2], strict=True)
        found += ((int(text[a] + text[b], 16), Span(a, b + 1)) for a, b in pairs)
        if part["hex"] is None:
            found.append((ord(part[0][-1]), Span(*part.span())))
        at = part.end()
    if not found:
        raise PatternError("this content is empty", keyword.option.span)
    return found


def content(text: str, keyword: Keyword) -> Sequence:
    folding = ASCII_FOLDING if "nocase" in keyword.modifiers else NO_FOLDING
    return Sequence(
        tuple(Chars(folding.alike(code), span) for code, span in content_bytes(text, keyword))
    )


def pcre(text: str, keyword: Keyword) -> Pattern:
    """A `pcre` keyword's pattern, with its spans moved to where it stands among the options."""
    start, end = keyword.body
    flags = "".join(PCRE_FLAGS.get(letter, "") for letter in set(keyword.flags) - {"A"})
    if unsure := _DEPENDS_ON_VERSION.search(text, start, end):
        raise UnsupportedError(f"{unsure[0]} depends on the version of PCRE2", Span(*unsure.span()))
    source = text[start:end].encode("latin-1")
    try:
        try:  # As in Suricata, plain groups capture only if something needs them to.
            parsed = parse(source, PCRE, Mode.MATCH, flags + "n")
        except PatternError:
            parsed = parse(source, PCRE, Mode.MATCH, flags)
    except Error as error:
        error.span = error.span and Span(error.span.start + start, error.span.end + start)
        raise
    for node in set(walk(parsed.tree)):
        if span := getattr(node, "span", None):
            vars(node)["span"] = Span(span.start + start, span.end + start)
    return parsed


def size(option: Option) -> Node:
    written = _SIZE.fullmatch(option.value)
    if not written:
        raise UnsupportedError(f"this form of {option.name} is not modelled", option.span)
    low, high = int((written[1] or "0")[:9]), int(written[4][:9])
    ranges: dict[str, list[tuple[int, int | None]]] = {
        "<": [(0, high - 1)],
        "<=": [(0, high)],
        ">": [(high + 1, None)],
        ">=": [(high, None)],
        "<=>": [(low, high)],
        **{sign: [(low + 1, high - 1)] for sign in ("<>", "-")},
        **{sign: [(0, high - 1), (high + 1, None)] for sign in ("!", "!=")},
    }
    lengths = ranges.get(written[2] or written[3], [(high, high)])
    return Choice(tuple(Sequence((gap(*bounds), TEXT_END)) for bounds in lengths))


def byte_test(option: Option) -> Node:
    """A node for the bytes that pass a `byte_test`, from where it counts to the number's end."""
    fields = [field.strip() for field in option.value.split(",")]
    if len(fields) < 4:
        raise PatternError(
            "byte_test takes a size, an operator, a value and an offset", option.span
        )
    length, value, offset = (number(fields[at], option) for at in (0, 2, 3))
    negated, operator = fields[1].startswith("!"), fields[1].lstrip("! ") or "="
    is_plain = set(fields[4:]) <= {"relative", "little", "big"} and offset >= 0 and value >= 0
    if not (is_plain and 1 <= length <= 8 and operator in ("<", ">", "<=", ">=", "=", "&", "^")):
        raise UnsupportedError("this form of byte_test is not modelled", option.span)
    places = range(length) if "little" in fields else range(length)[::-1]
    digits = [value >> 8 * place & 0xFF for place in places]
    # How the bytes so far compare with the value's: -1, 0 or 1. For `&`, whether a bit is shared.
    passing = {"<": {-1}, ">": {1}, "<=": {-1, 0}, ">=": {0, 1}, "=": {0}, "&": {1}, "^": {-1, 1}}
    is_beyond = value >> 8 * length and operator != "&"

    @cache
    def rest(at: int, so_far: int) -> Node:
        if at == length:
            return (
                EMPTY if ((-1 if is_beyond else so_far) in passing[operator]) != negated else FAIL
            )
        outcomes: dict[int, list[str]] = {}
        for byte in range(256):
            own = (
                int(bool(byte & digits[at]))
                if operator == "&"
                else (byte > digits[at]) - (byte < digits[at])
            )
            outcomes.setdefault(
                (own or so_far) if "little" in fields else (so_far or own), []
            ).append(chr(byte))
        tails = ((CharSet.of(chars), rest(at + 1, outcome)) for outcome, chars in outcomes.items())
        branches = [
            Sequence((Chars(chars, option.span), tail)) for chars, tail in tails if tail is not FAIL
        ]
        return Choice(tuple(branches)) if branches else FAIL

    return Sequence((gap(offset, offset), rest(0, 0)))

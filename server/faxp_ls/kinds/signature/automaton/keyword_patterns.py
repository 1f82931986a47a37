"""What single keywords ask of the bytes, as parts of a pattern's tree."""

from functools import cache

from faxp.errors import Span, UnsupportedError
from faxp.syntax import (
    ALL_BYTES,
    ASCII_FOLDING,
    EMPTY,
    FAIL,
    NO_FOLDING,
    TEXT_END,
    Chars,
    CharSet,
    Choice,
    Node,
    Pattern,
    Repeat,
    Sequence,
    walk,
)
from faxp_ls.kinds.signature.reading.arguments import content_bytes
from faxp_ls.kinds.signature.reading.keywords import ByteField, Keyword, Number
from faxp_ls.kinds.signature.reading.pcre import parsed_pcre
from faxp_ls.kinds.signature.reading.vocabulary import Dialect

ANY_BYTE = Chars(ALL_BYTES)


def gap(fewest: int, most: int | None) -> Node:
    """A lazy run of `fewest` to `most` bytes of any value."""
    if most is not None and most < fewest:
        return FAIL
    return EMPTY if most == 0 else Repeat(ANY_BYTE, fewest, most, lazy=True)


def fixed(number: Number) -> int:
    """A number that is written out. Raises `UnsupportedError` for a variable."""
    if isinstance(number, str):
        raise UnsupportedError(f"the variable {number} has no automaton")
    return number


def content(text: str, keyword: Keyword, dialect: Dialect) -> Sequence:
    """A content's bytes as a sequence, each with its place among the options."""
    folding = ASCII_FOLDING if "nocase" in keyword.modifiers else NO_FOLDING
    return Sequence(
        tuple(
            Chars(folding.alike(code), span) for code, span in content_bytes(text, keyword, dialect)
        )
    )


def pcre(text: str, keyword: Keyword) -> Pattern:
    """A `pcre` keyword's pattern, with its spans moved to where it stands among the options."""
    parsed, start = parsed_pcre(text, keyword), keyword.body.start
    for node in set(walk(parsed.tree)):
        if span := getattr(node, "span", None):
            vars(node)["span"] = Span(span.start + start, span.end + start)
    return parsed


def size(keyword: Keyword) -> Node:
    """A node for the buffers whose length `dsize` or its kin takes."""
    bounds = (
        (each.start, each.stop - 1 if each.stop < 1 << 32 else None) for each in keyword.sizes
    )
    return Choice(tuple(Sequence((gap(*each), TEXT_END)) for each in bounds))


def byte_test(keyword: Keyword, read: ByteField) -> Node:
    """A node for the bytes that pass a `byte_test`, from where it counts to the number's end."""
    length, value, offset = map(fixed, (read.size, read.value, read.offset))
    option, negated, operator, fields = keyword.option, keyword.negated, read.operator, read.flags
    if not (operator and length and offset >= 0 and fields <= {"relative", "little", "big"}):
        raise UnsupportedError(f"this {keyword.name} has no automaton", option.span)
    places = range(length) if "little" in fields else range(length)[::-1]
    digits = [value >> 8 * place & 0xFF for place in places]
    # How the bytes so far compare with the value's: -1, 0 or 1. For `&`, whether a bit is shared.
    passing = {"<": {-1}, ">": {1}, "<=": {-1, 0}, ">=": {0, 1}, "=": {0}, "&": {1}, "^": {-1, 1}}
    is_beyond = value >> 8 * length and operator != "&"

    @cache
    def rest(at: int, so_far: int) -> Node:
        """The bytes from `at` on that pass the test, given how the earlier ones compare."""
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

"""Well-known pitfalls of the flavors. Each is named only where it is what decides the verdict."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from faxp import InputError
from faxp.causes import CauseKind, DetailedCause, Diagnosis
from faxp.errors import LimitError
from faxp.syntax import FLAVORS, Assertion, flavor_named, walk
from faxp.text import as_text, like
from faxp.toolkit import DetailedExplanation
from faxp_ls.analysis.compiling import compile_error, compiled
from faxp_ls.analysis.judging import matches
from faxp_ls.analysis.verdict import Query
from faxp_ls.document.eaten_escapes import EatenEscapes
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.regex.spec import RegexSpec

_IN_UNICODE: dict[str, Callable[[str], bool]] = {
    r"\s": str.isspace,
    r"\d": str.isdecimal,
    r"\w": str.isalnum,
}


class FlavorPitfallKind(Enum):
    FINAL_NEWLINE = auto()
    OTHER_LINE_END = auto()
    ONLY_THE_END = auto()
    CARRIAGE_RETURN = auto()
    DOT = auto()
    UNICODE_CLASS = auto()
    ASCII_CLASS = auto()


class FlavorPitfall(NamedTuple):
    """What a piece of the pattern does at a position, which people do not expect."""

    kind: FlavorPitfallKind
    position: int
    piece: str
    flavor: str


def find_pitfall(query: Query, detailed: DetailedExplanation) -> FlavorPitfall | None:
    """The flavor's pitfall that makes a string match; None if none does, or it is rejected."""
    explanation = detailed.explanation
    if not (
        explanation.exact and explanation.matches and isinstance(spec := query.specs[0], RegexSpec)
    ):
        return None

    def matches(variant: str) -> bool:
        return compiled(query.specs).matches(like(query.text, variant))

    if not flavor_named(spec.flavor).line_flag and not as_text(query.text).isprintable():
        return None  # Its `$` is a habit of its own.
    # Whether `$` is strict: it does not also match before a final newline.
    is_strict = not flavor_named(spec.flavor).strict_end
    with suppress(InputError):  # A variant may leave the alphabet.
        for kind, at, piece in _pitfalls_of_match(detailed, is_strict, matches):
            return FlavorPitfall(kind, at, piece, spec.flavor)
    return None


def pitfall_of(diagnosis: Diagnosis, cause: DetailedCause) -> FlavorPitfall | None:
    """The flavor's pitfall that a cause is a case of, or None."""
    pattern, text, at = diagnosis.pattern, as_text(diagnosis.text), cause.text_span.start
    if pattern.flavor.name not in FLAVORS or cause.habit:
        return None
    stretch, piece, kind = text[slice(*cause.text_span)], cause.written, None
    is_unicode = isinstance(diagnosis.text, str) and not stretch.isascii()
    at_the_end = pattern.source.scanned.startswith("$", cause.span.start) or piece.endswith("$")
    match cause.kind:
        case CauseKind.CLASS_LACKS if piece == ".":
            kind = FlavorPitfallKind.DOT
        case CauseKind.CLASS_LACKS if (
            is_unicode and piece in _IN_UNICODE and _IN_UNICODE[piece](stretch)
        ):
            is_a_letter = cause.atom is not None and piece == r"\d" and ord("d") in cause.atom.chars
            kind = None if is_a_letter else FlavorPitfallKind.ASCII_CLASS
        case CauseKind.WIDE_CLASS if is_unicode and piece in _IN_UNICODE:
            kind = FlavorPitfallKind.UNICODE_CLASS
        case CauseKind.LOOSE_END:
            kind = FlavorPitfallKind.FINAL_NEWLINE
        case CauseKind.NO_PLACE | CauseKind.ANCHORED if (
            at_the_end
            and pattern.flavor.strict_end
            and text.startswith("\r\n", at)
            and stretch in "\r\n"
        ):
            kind, piece = FlavorPitfallKind.CARRIAGE_RETURN, "$"
        case CauseKind.ANCHORED if at_the_end and not pattern.flavor.strict_end and stretch == "\n":
            kind, piece = FlavorPitfallKind.ONLY_THE_END, "$"
    return FlavorPitfall(kind, at, piece, pattern.flavor.name) if kind else None


def deciding_escapes(rule: RuleDef, query: Query) -> EatenEscapes | None:
    """The escapes that the host's string ate, if the verdict would be the other with them."""
    if eaten := rule.eaten_escapes:
        spec, text = query.specs[0], query.text
        intended = replace(spec, pattern=like(spec.pattern, eaten.intended))
        with suppress(LimitError):
            if not compile_error(intended) and matches(intended, text) != matches(spec, text):
                return eaten
    return None


def _pitfalls_of_match(
    detailed: DetailedExplanation, is_strict: bool, matches: Callable[[str], bool]
) -> Iterator[tuple[FlavorPitfallKind, int, str]]:
    """Each pitfall that a match rests on, as its kind, its position and its piece.

    `matches` judges a variant of the string.
    """
    if not (detailed.match and detailed.pattern):
        return
    text = as_text(detailed.text)
    end, excerpt = detailed.match.groups[0].end, detailed.pattern.source.excerpt
    assertions = (excerpt(n.span) for n in walk(detailed.pattern.tree) if isinstance(n, Assertion))
    next_char = text[end : end + 1]
    if next_char and "$" in assertions and not matches(f"{text[:end]}\t{text[end + 1 :]}"):
        if is_strict and next_char != "\n":
            yield (FlavorPitfallKind.OTHER_LINE_END, end, "$")
        elif not is_strict and text[end:] == "\n" and not matches(text + "\t\t"):
            yield (FlavorPitfallKind.FINAL_NEWLINE, end, "$")
    if text.isascii():
        return
    for position, piece in enumerate(detailed.match.pieces):
        if (
            piece
            and piece.text in (r"\s", r"\d")
            and not text[position].isascii()
            and detailed.explanation.ffa[position] > 0
        ):
            yield (FlavorPitfallKind.UNICODE_CLASS, position, piece.text)

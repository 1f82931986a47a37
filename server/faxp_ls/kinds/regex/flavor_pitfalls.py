"""Well-known pitfalls of the flavors. Each is named only where it is what decides the verdict."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from faxp import Explanation, InputError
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
    explanation = detailed.explanation
    if not (
        explanation.exact and explanation.matches and isinstance(spec := query.specs[0], RegexSpec)
    ):
        return None

    def matches(variant: str) -> bool:
        return compiled(query.specs).matches(like(query.text, variant))

    # Whether `$` is strict: it does not also match before a final newline.
    is_strict = not flavor_named(spec.flavor).strict_end
    with suppress(InputError):  # A variant may leave the alphabet.
        for found in _behind_a_match(
            as_text(query.text), is_strict, explanation, detailed, matches
        ):
            return FlavorPitfall(*found, spec.flavor)
    return None


def pitfall_of(found: Diagnosis, cause: DetailedCause) -> FlavorPitfall | None:
    """The pitfall that a cause is a case of."""
    pattern, text, at = found.pattern, as_text(found.text), cause.text_span.start
    if pattern.flavor.name not in FLAVORS:
        return None
    stretch, piece, kind = text[slice(*cause.text_span)], cause.written, None
    is_unicode = isinstance(found.text, str) and not stretch.isascii()
    at_the_end = pattern.source.scanned.startswith("$", cause.span.start) or piece.endswith("$")
    match cause.kind:
        case CauseKind.CLASS_LACKS if piece == ".":
            kind = FlavorPitfallKind.DOT
        case CauseKind.CLASS_LACKS if (
            is_unicode and piece in _IN_UNICODE and _IN_UNICODE[piece](stretch)
        ):
            kind = FlavorPitfallKind.ASCII_CLASS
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


def _behind_a_match(
    text: str,
    is_strict: bool,
    found: Explanation,
    details: DetailedExplanation,
    matches: Callable[[str], bool],
) -> Iterator[tuple[FlavorPitfallKind, int, str]]:
    if not (details.match and details.pattern):
        return
    end, excerpt = details.match.groups[0].end, details.pattern.source.excerpt
    assertions = (excerpt(n.span) for n in walk(details.pattern.tree) if isinstance(n, Assertion))
    next_char = text[end : end + 1]
    if next_char and "$" in assertions and not matches(f"{text[:end]}\t{text[end + 1 :]}"):
        if is_strict and next_char != "\n":
            yield (FlavorPitfallKind.OTHER_LINE_END, end, "$")
        elif not is_strict and text[end:] == "\n" and not matches(text + "\t\t"):
            yield (FlavorPitfallKind.FINAL_NEWLINE, end, "$")
    for position, piece in enumerate(() if text.isascii() else details.match.pieces):
        if piece and piece.text in (r"\s", r"\d") and not text[position].isascii():
            yield from [(FlavorPitfallKind.UNICODE_CLASS, position, piece.text)] * (
                found.ffa[position] > 0
            )

"""Well-known pitfalls of the flavors. Each is named only where it is what decides the verdict."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from faxp import Explanation, InputError
from faxp.errors import LimitError
from faxp.syntax import Assertion, flavor_named, walk
from faxp.text import as_text, like
from faxp.toolkit import Details, piece_for
from faxp_ls.analysis.compiling import compile_error, compiled
from faxp_ls.analysis.results import Analysis, Query
from faxp_ls.analysis.verdicts import matches
from faxp_ls.document.eaten_escapes import EatenEscapes
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.regex.spec import RegexSpec

_IN_UNICODE: dict[str, Callable[[str], bool]] = {
    r"\s": str.isspace,
    r"\d": str.isdecimal,
    r"\w": str.isalnum,
}


class PitfallKind(Enum):
    FINAL_NEWLINE = auto()
    OTHER_LINE_END = auto()
    ONLY_THE_END = auto()
    CARRIAGE_RETURN = auto()
    DOT = auto()
    UNICODE_CLASS = auto()
    ASCII_CLASS = auto()


class Pitfall(NamedTuple):
    """What a piece of the pattern does at a position, which people do not expect."""

    kind: PitfallKind
    position: int
    piece: str
    flavor: str


def find_pitfall(analysis: Analysis) -> Pitfall | None:
    query, explanation = analysis.query, analysis.explanation
    if not (explanation.exact and isinstance(spec := query.specs[0], RegexSpec)):
        return None

    def matches(variant: str) -> bool:
        return compiled(query.specs).matches(like(query.text, variant))

    find = _behind_a_match if explanation.matches else _behind_a_rejection
    # Whether `$` is strict: it does not also match before a final newline.
    is_strict = not flavor_named(spec.flavor).strict_end
    with suppress(InputError):  # A variant may leave the alphabet.
        for found in find(as_text(query.text), is_strict, explanation, analysis.details, matches):
            return Pitfall(*found, spec.flavor)
    return None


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
    text: str, is_strict: bool, found: Explanation, details: Details, matches: Callable[[str], bool]
) -> Iterator[tuple[PitfallKind, int, str]]:
    if not (details.match and details.pattern):
        return
    end, excerpt = details.match.groups[0].end, details.pattern.source.excerpt
    assertions = (excerpt(n.span) for n in walk(details.pattern.tree) if isinstance(n, Assertion))
    next_char = text[end : end + 1]
    if next_char and "$" in assertions and not matches(f"{text[:end]}\t{text[end + 1 :]}"):
        if is_strict and next_char != "\n":
            yield (PitfallKind.OTHER_LINE_END, end, "$")
        elif not is_strict and text[end:] == "\n" and not matches(text + "\t\t"):
            yield (PitfallKind.FINAL_NEWLINE, end, "$")
    for position, piece in enumerate(() if text.isascii() else details.match.pieces):
        if piece and piece.text in (r"\s", r"\d") and not text[position].isascii():
            yield from [(PitfallKind.UNICODE_CLASS, position, piece.text)] * (
                found.ffa[position] > 0
            )


def _behind_a_rejection(
    text: str, is_strict: bool, found: Explanation, details: Details, matches: Callable[[str], bool]
) -> Iterator[tuple[PitfallKind, int, str]]:
    if "$" in details.failed_checks:
        if not is_strict and "\r\n" in text and matches(text.replace("\r\n", "\n")):
            line_ends = [end.start() for end in re.finditer("\r\n", text)]
            yield (PitfallKind.CARRIAGE_RETURN, max(line_ends, key=found.ffa.__getitem__), "$")
        if is_strict and text.endswith("\n") and matches(text[:-1]):
            yield (PitfallKind.ONLY_THE_END, len(text) - 1, "$")
    for fix in found.fixes:
        pitfalls = []
        for edit in fix.edits:
            piece, old = piece_for(edit), text[edit.position : edit.position + 1]
            if piece and edit.kind == "replace" and ord(old) not in piece.chars:
                if piece.text == ".":
                    pitfalls.append((PitfallKind.DOT, edit.position, "."))
                elif isinstance(fix.text, str) and _IN_UNICODE.get(piece.text, str.isascii)(old):
                    pitfalls += [(PitfallKind.ASCII_CLASS, edit.position, piece.text)] * (
                        not old.isascii()
                    )
        if len(pitfalls) == len(fix.edits):
            yield pitfalls[0]

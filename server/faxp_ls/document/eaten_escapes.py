"""Escapes that were meant for the regex, and that the host's string took for its own."""

import re
from contextlib import suppress
from typing import NamedTuple

from faxp.errors import Span
from faxp_ls.document.literals import Literal, LiteralPart, Malformed, StringSyntax
from faxp_ls.document.source_map import MappedText, Replacement

# `\n` and `\x41` come to the same either way, and `\\` and `\"` are on purpose.
_MEANT_FOR_THE_REGEX = re.compile(r"\\(?:[bBdDsSwWpPkc.*+?()\[\]{}|^$]|[1-9][0-9]?)")
# What follows a `$` that is meant as an anchor: the end of a branch, a line break or an assertion.
_AFTER_AN_ANCHOR = re.compile(r"\s*(?:\Z|\\?[|)]|#|\(\?[=!<#])|[\r\n]|\\[nrRszZ]|\[\\[nr]")
_SPECIAL_WITHOUT_QUOTES = "*?[]{}()|^"


class EatenEscapes(NamedTuple):
    escapes: tuple[LiteralPart, ...]
    intended: str  # The whole pattern.
    syntax: StringSyntax
    doubling: tuple[Replacement, ...] = ()  # The backslashes to add to the file.


def find_eaten_escapes(pattern: MappedText) -> EatenEscapes | None:
    literals = [segment.literal for segment in pattern.segments if segment.literal]
    if not all(literal.syntax.doubles_backslashes for literal in literals):
        return None
    if all(part.written == part.value for literal in literals for part in literal.parts):
        return None
    intended, eaten = [], []
    doubling: dict[Replacement, None] = {}  # A constant may stand in the pattern twice.
    whole, done = pattern.text, 0
    for text, _, literal, offset in pattern.segments:
        if literal is None:
            intended.append(text)
            done += len(text)
            continue
        values: list[str] = []
        at = literal.span.start + len(literal.opener)
        for unit in literal.units():
            is_used = offset <= len(values) < offset + len(text)
            if is_used and _is_eaten(unit, literal, whole, done + len(values) - offset + 1):
                eaten.append(unit)
                # Where `$` has to keep its own backslash, the regex's needs two more.
                added = "\\\\" if _guards_a_dollar(unit, literal) else "\\"
                doubling[Replacement(Span(at, at), added)] = None
                values.append(unit.written)
            else:
                values += unit.value
            at += len(unit.written)
        intended += values[offset : offset + len(text)]
        done += len(text)
    if not eaten:
        return None
    return EatenEscapes(tuple(eaten), "".join(intended), literals[0].syntax, tuple(doubling))


def _is_eaten(unit: LiteralPart, literal: Literal, pattern: str, end: int) -> bool:
    """Whether an escape, whose character ends at `end` of the pattern, was meant for the regex."""
    if unit.written == unit.value or not _MEANT_FOR_THE_REGEX.fullmatch(unit.written):
        return False
    if _guards_a_dollar(unit, literal):
        return not _AFTER_AN_ANCHOR.match(pattern, end)
    # The host needs a backslash before its own delimiters, and in a word without quotes.
    if literal.opener:
        return unit.value not in (literal.opener[-1], literal.closer)
    return unit.value not in _SPECIAL_WITHOUT_QUOTES


def _guards_a_dollar(unit: LiteralPart, literal: Literal) -> bool:
    """Whether an escape is how this string writes a `$` that starts no interpolation."""
    if unit.value != "$":
        return False
    with suppress(Malformed):
        bare = f"{literal.opener}$name{literal.closer}"
        if literal.syntax.read(bare, 0, len(bare)).interpolations:
            return True
    return literal.syntax.spell("$", literal.opener) != "$"

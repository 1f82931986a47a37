"""Escapes that were meant for the regex, and that the host's string took for its own."""

import re
from typing import NamedTuple

from faxp_ls.document.literals import LiteralPart, StringSyntax
from faxp_ls.document.source_map import MappedText

# `\n` and `\x41` come to the same either way, and `\\` and `\"` are on purpose.
_MEANT_FOR_THE_REGEX = re.compile(r"\\(?:[bBdDsSwWpPkc.*+?()\[\]{}|^$]|[1-9][0-9]?)")


class EatenEscapes(NamedTuple):
    escapes: tuple[LiteralPart, ...]
    intended: str  # The whole pattern.
    syntax: StringSyntax


def find_eaten_escapes(pattern: MappedText) -> EatenEscapes | None:
    literals = [segment.literal for segment in pattern.segments if segment.literal]
    if not all(literal.syntax.doubles_backslashes for literal in literals):
        return None
    if all(part.written == part.value for literal in literals for part in literal.parts):
        return None
    intended, eaten = [], []
    for text, _, literal, offset in pattern.segments:
        if literal is None:
            intended.append(text)
            continue
        values: list[str] = []
        for unit in literal.units():
            is_eaten = unit.written != unit.value and _MEANT_FOR_THE_REGEX.fullmatch(unit.written)
            if is_eaten and offset <= len(values) < offset + len(text):
                eaten.append(unit)
            values += [unit.written] if is_eaten else unit.value
        intended += values[offset : offset + len(text)]
    return EatenEscapes(tuple(eaten), "".join(intended), literals[0].syntax) if eaten else None

"""Escapes that were meant for the regex, and that the host's string took for its own."""

import re
from typing import NamedTuple

from faxp_ls.formats.literals import Part
from faxp_ls.formats.traced import Traced

# `\n` and `\x41` come to the same either way, and `\\` and `\"` are on purpose.
_MEANT_FOR_THE_REGEX = re.compile(r"\\(?:[bBdDsSwWpPkc.*+?()\[\]{}|^$]|[1-9][0-9]?)")


class Slip(NamedTuple):
    escapes: tuple[Part, ...]
    intended: str  # The whole pattern.


def find_slip(pattern: Traced) -> Slip | None:
    literals = (segment.literal for segment in pattern.segments if segment.literal)
    if all(part.written == part.value for literal in literals for part in literal.parts):
        return None
    intended, slips = [], []
    for text, _, literal, offset in pattern.segments:
        values = [text] if literal is None else []
        for unit in literal.units() if literal else ():
            slipped = unit.written != unit.value and _MEANT_FOR_THE_REGEX.fullmatch(unit.written)
            if slipped and offset <= len(values) < offset + len(text):
                slips.append(unit)
            values += [unit.written] if slipped else unit.value
        intended += values[offset : offset + len(text)]
    return Slip(tuple(slips), "".join(intended)) if slips else None

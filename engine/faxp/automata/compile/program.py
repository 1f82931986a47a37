"""From a pattern to a program of plain instructions."""

from collections.abc import Sequence
from graphlib import TopologicalSorter
from typing import cast

from faxp.automata.compile.eliminate_captures import CaptureElimination
from faxp.automata.instructions import Fork, Lookaround, Plain, Program
from faxp.automata.recursion_limit import with_room
from faxp.automata.thompson import Thompson
from faxp.budget import UNLIMITED, Budget
from faxp.syntax.pattern import Pattern
from faxp.syntax.source import Units


def program_of(pattern: Pattern, budget: Budget = UNLIMITED) -> Program:
    """A pattern's instructions, with captures and atomic groups compiled away."""
    thompson = Thompson(pattern, pattern.referenced, budget)
    code, entry = cast("list[Plain]", thompson.code), thompson.entry
    if not thompson.is_plain:
        expansion = with_room(lambda: CaptureElimination(thompson, pattern))
        code, entry = expansion.code, expansion.entry
    reads_utf16 = pattern.source.units is Units.UTF16
    return Program(code, entry, lookbehinds_of(code), reads_utf16)


def lookbehinds_of(code: Sequence[Plain]) -> list[int]:
    entries = {op.entry for op in code if isinstance(op, Lookaround) and op.behind}
    return list(TopologicalSorter({e: _inside(code, e) for e in sorted(entries)}).static_order())


def _inside(code: Sequence[Plain], entry: int) -> set[int]:
    """The lookbehinds that the code at `entry` asks."""
    found: set[int] = set()
    seen, pending = {entry}, [entry]
    while pending:
        op = code[pending.pop()]
        onward = {*op.options} if isinstance(op, Fork) else {op.then}
        if isinstance(op, Lookaround):
            (found if op.behind else onward).add(op.entry)
        pending += onward - seen
        seen |= onward
    return found

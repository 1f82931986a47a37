"""The paper's explanation, asked of one cause: its stretch against its part alone."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from faxp.automata.compile.on_demand import OnDemandNfa
from faxp.automata.compile.program import program_of
from faxp.automata.match.reach import is_regular
from faxp.budget import Budget
from faxp.causes.cause import CauseKind, DetailedCause
from faxp.compiled_rule import CompiledRule
from faxp.errors import InputError, LimitError, Span
from faxp.fixes.fix import Edit, Fix
from faxp.settings import Method, Mode
from faxp.syntax.pattern import Pattern
from faxp.text import Text, as_text, common_end, common_start, like

_MOST_FIXES = 3
_LONGEST_STRETCH = 200


class Swap(NamedTuple):
    """A stretch of a string, and what to put in its place."""

    span: Span
    new: Text


def explain_locally(
    rule: CompiledRule, pattern: Pattern, text: Text, cause: DetailedCause, budget: Budget
) -> tuple[dict[int, float], list[Swap]]:
    """The weight of each character within a cause, and texts that its part would take."""
    extent = cause.extent
    weights = {at: 1.0 for at in cause.places or range(*extent) if at in range(*extent)}
    if cause.kind in (CauseKind.NO_PLACE, CauseKind.ANCHORED):
        return dict.fromkeys(range(*extent), 1.0), [Swap(extent, text[:0])]
    if cause.kind is CauseKind.UNESCAPED and as_text(text[slice(*extent)]) != cause.written:
        inside = text[extent.start + 1 : extent.end - 1]
        return {extent.start: 1.0, extent.end - 1: 1.0}, [Swap(extent, inside)]
    if not (cause.part and extent.end - extent.start <= _LONGEST_STRETCH):
        return weights, []
    node, stretch = cause.part.node, text[extent.start : extent.end]
    if not (node.width.most and is_regular(node)):
        return weights, []
    with suppress(LimitError):
        alone = replace(pattern, tree=node, mode=Mode.FULLMATCH, references=(), has_atomic=False)
        part = CompiledRule(OnDemandNfa(program_of(alone)), rule.domain, alone)
        if (
            not node.width.fewest <= len(stretch) <= node.width.most
            or cause.kind is CauseKind.COUNT
        ):
            fixes = list(part.fixes(stretch, budget))
        else:
            found = part.explain(stretch, "1..1", Method.DIAGRAM, budget.remaining)
            fixes = [] if found.matches else found.fixes
            if found.exact and not found.matches and any(found.ffa):
                shares = ((at, found.ffa[at - extent.start]) for at in weights)
                weights = {at: share for at, share in shares if share} or weights
        return weights, [Swap(extent, fix.text) for fix in fixes]
    return weights, []


def mended(
    rule: CompiledRule, text: Text, options: Sequence[Sequence[Swap]]
) -> Iterator[list[Swap]]:
    """Ways to mend every cause at once, out of each one's options, that do flip the verdict."""
    for rank in range(min(max(map(len, options), default=0), _MOST_FIXES) * all(options)):
        swaps = sorted(some[min(rank, len(some) - 1)] for some in options)
        with suppress(InputError):
            if rule.matches(swapped(text, swaps)) != rule.matches(text):
                yield swaps


def swapped(text: Text, swaps: Sequence[Swap]) -> Text:
    for (start, end), new in reversed(swaps):
        text = like(text, as_text(text[:start]) + as_text(new) + as_text(text[end:]))
    return text


def swaps_of(text: Text, fix: Fix) -> list[Swap]:
    """A fix's edits, with those that are side by side made one."""
    swaps: list[Swap] = []
    for edit in fix.edits:
        start, new = edit.position, as_text(edit.new)
        if swaps and swaps[-1].span.end == start:
            (start, _), new = swaps[-1].span, as_text(swaps.pop().new) + new
        swaps.append(Swap(Span(start, edit.position + (edit.kind != "insert")), like(text, new)))
    return swaps


def narrowed(text: Text, swap: Swap, *, to_words: bool = False) -> Swap:
    """A swap without what it leaves as it is at its ends. `to_words` keeps a changed word whole."""
    (start, end), new = swap
    old, added = as_text(text[start:end]), as_text(new)
    head = common_start(old, added)
    tail = common_end(old[head:], added[head:])
    if (
        to_words
        and max(len(old), len(added)) - head - tail > 1
        and min(len(old), len(added)) > head + tail
    ):
        head -= len(re.findall(r"\w*", old[:head][::-1])[0])
        tail -= len(re.findall(r"\w*", old[len(old) - tail :])[0])
    return Swap(Span(start + head, end - tail), new[head : len(new) - tail])


def edits_of(text: Text, swaps: Iterable[Swap]) -> Iterator[Edit]:
    for (start, end), new in (narrowed(text, swap) for swap in swaps):
        yield Edit("insert", start, new)
        yield from (Edit("delete", at, new[:0]) for at in range(start, end))

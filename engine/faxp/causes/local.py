"""The paper's explanation, asked of one cause: its stretch against its part alone."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from faxp.automata.compile.on_demand import OnDemandNfa
from faxp.automata.compile.program import program_of
from faxp.automata.match.reach import is_regular
from faxp.budget import Budget
from faxp.causes.cause import CauseKind, DetailedCause
from faxp.compiled_rule import CompiledRule
from faxp.errors import InputError, LimitError
from faxp.fixes.swaps import Swap, swapped
from faxp.settings import Method, Mode
from faxp.syntax.pattern import Pattern
from faxp.text import Text, as_text, like

_MOST_FIXES = 3
_LONGEST_STRETCH = 200


def explain_locally(
    rule: CompiledRule, pattern: Pattern, text: Text, cause: DetailedCause, budget: Budget
) -> tuple[dict[int, float], list[Swap]]:
    """The weight of each character within a cause, and texts that its part would take."""
    extent = cause.extent
    if cause.guard:
        return dict.fromkeys(cause.places, 1.0), []
    weights = {at: 1.0 for at in cause.places or range(*extent) if at in range(*extent)}
    if cause.kind in (CauseKind.NO_PLACE, CauseKind.ANCHORED):
        return dict.fromkeys(range(*extent), 1.0), [Swap(extent, text[:0])]
    if cause.kind is CauseKind.UNESCAPED and cause.places:  # Spaces that the pattern ignores.
        kept = "".join(as_text(text[at : at + 1]) for at in range(*extent) if at not in weights)
        return weights, [Swap(extent, like(text, kept))]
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
    if not all(options):
        return
    for rank in range(min(max(map(len, options), default=0), _MOST_FIXES)):
        swaps = sorted(some[min(rank, len(some) - 1)] for some in options)
        with suppress(InputError):
            if rule.matches(swapped(text, swaps)) != rule.matches(text):
                yield swaps

"""Repairs of a signature: edits to one keyword."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from faxp.budget import Budget
from faxp.errors import Error, Span
from faxp.repair import PatternEdit, RepairKind
from faxp.text import Text
from faxp_ls.analysis.repairs import Check, Repair, with_example
from faxp_ls.analysis.results import Query
from faxp_ls.document.model import RuleDef
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.signature.keyword_patterns import number
from faxp_ls.kinds.signature.keyword_results import (
    LOOSER_IF_LARGER,
    OptionEdit,
    edited,
    fires,
    keyword_results,
    nearest_value,
)
from faxp_ls.kinds.signature.spec import place_in, specs_of


def find_repairs(
    rule: RuleDef, target: Check, checks: list[Check], budget: Budget
) -> Iterator[Repair]:
    def passes(check: Check, options: Text) -> bool:
        spec, payload = replace(specs_of(check.query)[0], pattern=options), check.query.text
        is_sure = not (check.wanted and spec.condition.obstacle)
        return (
            is_sure and isinstance(payload, bytes) and fires(spec, payload, budget) == check.wanted
        )

    with suppress(Error):
        for old, new, span, text in _option_edits(target.query, budget):
            spec = edited(specs_of(target.query)[0], span, text)
            if all(passes(check, spec.pattern) for check in (target, *checks)):
                kind = RepairKind.ADD_FLAG if len(new) == 1 else RepairKind.ADD
                kind = RepairKind.BOUND if old and new else kind if new else RepairKind.REMOVE
                is_empty = span.start == span.end
                start, end = place_in(rule, Span(span.start - is_empty, span.end))
                replacement = Replacement(Span(end if is_empty else start, end), text)
                repair = Repair(PatternEdit(0, kind, old, new), spec, [replacement], target.wanted)
                yield with_example(repair, target.query, budget.share(0.2))


def _option_edits(query: Query, budget: Budget) -> Iterator[OptionEdit]:
    """Changes to one keyword that may turn the verdict."""
    spec, payload = specs_of(query)[0], query.text
    assert isinstance(payload, bytes)
    found = spec.condition
    if not fires(spec, payload, budget):
        failing = (result.option_edit for result in keyword_results(spec, payload, budget))
        yield from filter(None, failing)
        return
    for step in found.steps:
        keyword = step.keyword
        if nocase := keyword.modifiers.get("nocase"):
            start = len(found.source.scanned[: nocase.span.start].rstrip()) - 1
            yield OptionEdit("nocase", "", Span(start, nocase.span.end), "")
        for name, modifier in keyword.modifiers.items():
            if name in LOOSER_IF_LARGER and step.pattern:
                value = number(modifier.value, modifier)
                limit = 0 if LOOSER_IF_LARGER[name] else len(payload) + 1

                def stops(new: int, span: Span = modifier.value_span) -> bool:
                    return not fires(edited(spec, span, str(new)), payload, budget)

                if new := nearest_value(value, limit or 1, stops):
                    yield OptionEdit(
                        f"{name}:{value}", f"{name}:{new}", modifier.value_span, str(new)
                    )

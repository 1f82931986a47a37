"""Repairs of a signature: edits to one keyword."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from itertools import chain, islice
from typing import cast

from faxp.budget import Budget
from faxp.errors import Error, Span
from faxp.repair import Expectation, PatternEdit, RepairKind, RepairSearch
from faxp.text import Text, like
from faxp.toolkit import find_causes
from faxp_ls.analysis.repairs import Check, Repair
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
from faxp_ls.kinds.signature.pcre_causes import failing_pcre
from faxp_ls.kinds.signature.spec import place_in, specs_of

_Edits = tuple[list[PatternEdit], list[tuple[Span, str]]]
_UNQUOTED = re.compile(r'\\.|[;"]')  # These would end the option.


def find_repairs(
    rule: RuleDef, target: Check, checks: list[Check], budget: Budget
) -> Iterator[Repair]:
    def passes(check: Check, options: Text) -> bool:
        spec, payload = replace(specs_of(check.query)[0], pattern=options), check.query.text
        is_sure = not (check.wanted and spec.condition.obstacle)
        return (
            is_sure and isinstance(payload, bytes) and fires(spec, payload, budget) == check.wanted
        )

    whole = specs_of(target.query)[0]
    with suppress(Error):
        for edits, rewrites in chain(_pcre_edits(target, budget), _keyword_edits(target, budget)):
            spec = reduce(lambda spec, rewrite: edited(spec, *rewrite), reversed(rewrites), whole)
            if all(passes(check, spec.pattern) for check in (target, *checks)):
                placed = [_placed(rule, span, text) for span, text in rewrites]
                yield Repair(edits, spec.pattern, "", "search", target.wanted, placed)


def _placed(rule: RuleDef, span: Span, text: str) -> Replacement:
    is_empty = span.start == span.end
    start, end = place_in(rule, Span(span.start - is_empty, span.end))
    return Replacement(Span(end if is_empty else start, end), text)


def _pcre_edits(target: Check, budget: Budget) -> Iterator[_Edits]:
    """The repairs of a failing `pcre` as a regex. A flag is one of the keyword's edits."""
    spec, payload = specs_of(target.query)[0], cast("bytes", target.query.text)
    lone = (
        failing_pcre(spec, payload, keyword_results(spec, payload, budget), budget)
        if target.wanted
        else None
    )
    if lone is None:
        return
    pattern, text, at = lone.rule.own_pattern(), payload[lone.start :], lone.body.start
    search = RepairSearch(
        lone.rule,
        like(text, pattern.source.text),
        Expectation(text, pattern.mode, True, False),
        (),
        budget,
    )
    for each in islice(search.ranked(find_causes(pattern, text, budget), examples=False), 2):
        if (each.flags, each.mode) == (pattern.flags, pattern.mode):
            yield (
                each.edits,
                [
                    (Span(s.start + at, s.end + at), _UNQUOTED.sub(_in_hex, new))
                    for s, new in each.rewrites
                ],
            )


def _in_hex(found: re.Match[str]) -> str:
    return found[0] if found[0][0] == "\\" else f"\\x{ord(found[0]):02x}"


def _keyword_edits(target: Check, budget: Budget) -> Iterator[_Edits]:
    for old, new, span, text in _option_edits(target.query, budget):
        kind = RepairKind.ADD_FLAG if len(new) == 1 else RepairKind.ADD
        kind = RepairKind.CHANGE if old and new else kind if new else RepairKind.REMOVE
        yield [PatternEdit(kind, old, new)], [(span, text)]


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

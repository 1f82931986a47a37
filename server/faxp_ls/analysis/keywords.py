"""How a payload fares on each keyword of a signature, and by how much it misses."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import faxp
from faxp.automata.backtracking import Backtracker
from faxp.budget import Budget
from faxp.errors import Span
from faxp.syntax.pattern import Pattern
from faxp_ls.analysis.results import KeywordResult, Query, Rewording
from faxp_ls.analysis.signatures import condition, is_absent
from faxp_ls.formats.model import SNORT3, RuleSpec
from faxp_ls.formats.signatures.conditions import Condition, Step
from faxp_ls.formats.signatures.options import Keyword
from faxp_ls.formats.signatures.pieces import number

# Whether a larger value lets more match.
_LOOSER_IF_LARGER = {"within": True, "depth": True, "distance": False, "offset": False}


def keyword_results(spec: RuleSpec, payload: bytes, budget: Budget) -> list[KeywordResult]:
    found, results, failed = condition(spec), [], set()
    for index, step in enumerate(found.steps):
        result = KeywordResult(
            found.source.excerpt(step.keyword.span), step.keyword.span, None, step.obstacle
        )
        if step.pattern and step.chain not in failed:
            result = result._replace(
                holds=not is_absent(found, step.keyword, payload)
                and _holds(step.pattern, payload, budget),
            )
        if result.holds is False:
            failed.add(step.chain)
            with suppress(faxp.LimitError):
                result = _with_margin(result, spec, index, step, payload, budget.share(0.5))
        results.append(result)
    return results


def fires(spec: RuleSpec, payload: bytes, budget: Budget) -> bool:
    return all(_holds(pattern, payload, budget) for pattern in condition(spec).patterns)


def rewordings(query: Query, budget: Budget) -> Iterator[Rewording]:
    """Changes to one keyword that may turn the verdict."""
    spec, payload = query.specs[0], query.text
    assert isinstance(payload, bytes)
    found = condition(spec)
    if not fires(spec, payload, budget):
        failing = (result.rewording for result in keyword_results(spec, payload, budget))
        yield from filter(None, failing)
        return
    for step in found.steps:
        keyword = step.keyword
        if nocase := keyword.modifiers.get("nocase"):
            start = len(found.source.scanned[: nocase.span.start].rstrip()) - 1
            yield Rewording("nocase", "", Span(start, nocase.span.end), "")
        for name, modifier in keyword.modifiers.items():
            if name in _LOOSER_IF_LARGER and step.pattern:
                value = number(modifier.value, modifier)
                limit = 0 if _LOOSER_IF_LARGER[name] else len(payload) + 1

                def stops(new: int, span: Span = modifier.value_span) -> bool:
                    return not fires(reworded(spec, span, str(new)), payload, budget)

                if new := _nearest(value, limit or 1, stops):
                    yield Rewording(
                        f"{name}:{value}", f"{name}:{new}", modifier.value_span, str(new)
                    )


def reworded(spec: RuleSpec, scanned: Span, new: str) -> RuleSpec:
    start, end = condition(spec).source.locate(scanned)
    text = str(spec.pattern)
    return spec._replace(pattern=text[:start] + new + text[end:])


def _holds(pattern: Pattern, payload: bytes, budget: Budget) -> bool:
    return Backtracker(pattern, budget, groups=False).match(payload, budget) is not None


def _with_margin(
    result: KeywordResult, spec: RuleSpec, index: int, step: Step, payload: bytes, budget: Budget
) -> KeywordResult:
    def holds(changed: Condition, text: bytes = payload) -> bool:
        pattern = changed.steps[index].pattern
        return pattern is not None and _holds(pattern, text, budget)

    keyword, found = step.keyword, condition(spec)
    if is_absent(found, keyword, payload):
        return result
    if keyword.name not in ("content", "pcre", "byte_test"):
        return result._replace(
            missing_bytes=_missing_bytes(keyword, payload, partial(holds, found))
        )
    for name, modifier in keyword.modifiers.items():
        if name in _LOOSER_IF_LARGER:
            value = number(modifier.value, modifier)
            limit = len(payload) if _LOOSER_IF_LARGER[name] != keyword.negated else 0

            def works(new: int, span: Span = modifier.value_span) -> bool:
                return holds(condition(reworded(spec, span, str(new))))

            if (new := _nearest(value, limit, works)) is not None:
                rewording = Rewording(
                    f"{name}:{value}", f"{name}:{new}", modifier.value_span, str(new)
                )
                return result._replace(rewording=rewording, off_by=abs(new - value))
    end = keyword.option.span.end - (keyword.name == "pcre")
    added = {"content": ",nocase" if spec.flavor == SNORT3 else "; nocase", "pcre": "i"}.get(
        keyword.name
    )
    if (
        added
        and "nocase" not in keyword.modifiers
        and holds(condition(reworded(spec, Span(end, end), added)))
    ):
        return result._replace(rewording=Rewording("", added.strip(",; "), Span(end, end), added))
    return result


def _missing_bytes(keyword: Keyword, payload: bytes, holds: Callable[[bytes], bool]) -> int:
    """How much longer the payload would have to be; less than 0 if shorter."""
    length, written = len(payload), re.findall(r"\d{1,5}", keyword.option.value)

    def holds_at(size: int) -> bool:
        return holds(payload[:size].ljust(size, b"\0"))

    if keyword.name == "isdataat" and written and not keyword.option.value.startswith("!"):
        return (_nearest(length, length + int(written[0]) + 1, holds_at) or length) - length
    near = {int(size) + step for size in written for step in (-1, 0, 1)} - {-1}
    sizes = sorted(near, key=lambda size: abs(size - length))
    return next(filter(holds_at, () if keyword.is_relative else sizes), length) - length


def _nearest(start: int, limit: int, works: Callable[[int], bool]) -> int | None:
    """The value nearest `start` that works, where all beyond it as far as `limit` do."""
    if limit == start or not works(limit):
        return None
    while abs(limit - start) > 1:
        middle = (start + limit) // 2
        start, limit = (start, middle) if works(middle) else (middle, limit)
    return limit

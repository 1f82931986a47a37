"""How a payload fares on each keyword of a signature, and by how much it misses."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from faxp.budget import Budget
from faxp.errors import LimitError, Span
from faxp.syntax import Pattern
from faxp.toolkit import Backtracker
from faxp_ls.kinds.signature.conditions import Condition, Step
from faxp_ls.kinds.signature.keyword_patterns import content_bytes, number
from faxp_ls.kinds.signature.options import Keyword
from faxp_ls.kinds.signature.spec import SignatureSpec

# Whether a larger value lets more match.
LOOSER_IF_LARGER = {"within": True, "depth": True, "distance": False, "offset": False}


class OptionEdit(NamedTuple):
    """A change to a signature's option: what to call it before and after, and the edit."""

    old: str
    new: str
    span: Span
    text: str


class KeywordResult(NamedTuple):
    written: str
    span: Span
    holds: bool | None  # None if it is not modelled, or hangs on one that fails.
    obstacle: str = ""
    # For one that fails: what would make it hold, or how many bytes the payload is short of.
    option_edit: OptionEdit | None = None
    off_by: int = 0
    missing_bytes: int = 0


def keyword_results(spec: SignatureSpec, payload: bytes, budget: Budget) -> list[KeywordResult]:
    found, results, failed = spec.condition, [], set()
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
            with suppress(LimitError):
                result = _with_margin(result, spec, index, step, payload, budget.share(0.5))
        results.append(result)
    return results


def fires(spec: SignatureSpec, payload: bytes, budget: Budget) -> bool:
    return all(_holds(pattern, payload, budget) for pattern in spec.condition.patterns)


def edited(spec: SignatureSpec, scanned: Span, new: str) -> SignatureSpec:
    start, end = spec.condition.source.locate(scanned)
    text = str(spec.pattern)
    return replace(spec, pattern=text[:start] + new + text[end:])


def _holds(pattern: Pattern, payload: bytes, budget: Budget) -> bool:
    return Backtracker(pattern, budget, groups=False).match(payload, budget) is not None


def _with_margin(
    result: KeywordResult,
    spec: SignatureSpec,
    index: int,
    step: Step,
    payload: bytes,
    budget: Budget,
) -> KeywordResult:
    def holds(changed: Condition, text: bytes = payload) -> bool:
        pattern = changed.steps[index].pattern
        return pattern is not None and _holds(pattern, text, budget)

    keyword, found = step.keyword, spec.condition
    if is_absent(found, keyword, payload):
        return result
    if keyword.name not in ("content", "pcre", "byte_test"):
        return result._replace(
            missing_bytes=_missing_bytes(keyword, payload, partial(holds, found))
        )
    for name, modifier in keyword.modifiers.items():
        if name in LOOSER_IF_LARGER:
            value = number(modifier.value, modifier)
            limit = len(payload) if LOOSER_IF_LARGER[name] != keyword.negated else 0

            def works(new: int, span: Span = modifier.value_span) -> bool:
                return holds(edited(spec, span, str(new)).condition)

            if (new := nearest_value(value, limit, works)) is not None:
                option_edit = OptionEdit(
                    f"{name}:{value}", f"{name}:{new}", modifier.value_span, str(new)
                )
                return result._replace(option_edit=option_edit, off_by=abs(new - value))
    end = keyword.option.span.end - (keyword.name == "pcre")
    added = {"content": ",nocase" if spec.is_snort3 else "; nocase", "pcre": "i"}.get(keyword.name)
    if (
        added
        and "nocase" not in keyword.modifiers
        and holds(edited(spec, Span(end, end), added).condition)
    ):
        return result._replace(
            option_edit=OptionEdit("", added.strip(",; "), Span(end, end), added)
        )
    return result


def _missing_bytes(keyword: Keyword, payload: bytes, holds: Callable[[bytes], bool]) -> int:
    """How much longer the payload would have to be; less than 0 if shorter."""
    length, written = len(payload), re.findall(r"\d{1,5}", keyword.option.value)

    def holds_at(size: int) -> bool:
        return holds(payload[:size].ljust(size, b"\0"))

    if keyword.name == "isdataat" and written and not keyword.option.value.startswith("!"):
        return (nearest_value(length, length + int(written[0]) + 1, holds_at) or length) - length
    near = {int(size) + step for size in written for step in (-1, 0, 1)} - {-1}
    sizes = sorted(near, key=lambda size: abs(size - length))
    return next(filter(holds_at, () if keyword.is_relative else sizes), length) - length


def nearest_value(start: int, limit: int, works: Callable[[int], bool]) -> int | None:
    """The value nearest `start` that works, where all beyond it as far as `limit` do."""
    if limit == start or not works(limit):
        return None
    while abs(limit - start) > 1:
        middle = (start + limit) // 2
        start, limit = (start, middle) if works(middle) else (middle, limit)
    return limit


def is_absent(found: Condition, keyword: Keyword, payload: bytes) -> bool:
    if keyword.name != "content" or keyword.negated:
        return False
    return (
        bytes(c for c, _ in content_bytes(found.source.scanned, keyword)).lower()
        not in payload.lower()
    )

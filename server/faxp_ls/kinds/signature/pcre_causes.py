"""The causes of a failing `pcre`, which is asked alone of the part of the payload that it sees."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, cast

from faxp.budget import Budget
from faxp.errors import Span
from faxp.syntax import Source
from faxp.toolkit import Backtracker, CompiledRule, Diagnosis, Swap, diagnose_rejection, swapped
from faxp_ls.analysis.compiling import compile_error, compiled
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.signature.keyword_results import KeywordResult, fires
from faxp_ls.kinds.signature.options import Keyword
from faxp_ls.kinds.signature.spec import SignatureSpec
from faxp_ls.kinds.signature.vocabulary import PCRE_FLAGS


class LonePcre(NamedTuple):
    rule: CompiledRule
    body: Span  # Among the signature's options.
    start: int  # In the payload.


def lone_regex(keyword: Keyword, source: Source) -> RegexSpec:
    flags = "".join(PCRE_FLAGS.get(letter, "") for letter in keyword.flags if letter != "A")
    body = source.scanned[slice(*keyword.body)].encode("latin-1")
    return RegexSpec(body, flags, flavor="pcre", mode="match" if "A" in keyword.flags else "search")


def failing_pcre(
    spec: SignatureSpec, payload: bytes, results: Sequence[KeywordResult], budget: Budget
) -> LonePcre | None:
    """The first keyword to fail, if that is a `pcre` that has to match."""
    steps, source = spec.condition.steps, spec.condition.source
    at = next((at for at, result in enumerate(results) if result.holds is False), None)
    if at is None or (keyword := steps[at].keyword).name != "pcre" or keyword.negated:
        return None
    moving = (
        s
        for s in steps[:at]
        if s.chain == steps[at].chain and s.keyword.name in ("content", "pcre")
    )
    earlier = [step.pattern for step in moving if step.pattern and not step.keyword.negated]
    match = Backtracker(earlier[-1], budget).match(payload, budget) if earlier else None
    if compile_error(lone := lone_regex(keyword, source)):
        return None
    return LonePcre(compiled((lone,)), keyword.body, match.groups[0].end if match else 0)


def diagnose_pcre(
    spec: SignatureSpec, payload: bytes, results: Sequence[KeywordResult], budget: Budget
) -> Diagnosis | None:
    """With its spans in the signature's options and in the whole payload; None without a cause."""
    lone = failing_pcre(spec, payload, results, budget)
    found = diagnose_rejection(lone.rule, payload[lone.start :], budget) if lone else None
    if not (lone and found and found.causes):
        return None

    def moved(span: Span, by: int = lone.start) -> Span:
        return Span(span.start + by, span.end + by)

    found.causes = [
        replace(
            cause,
            pattern_span=spec.condition.source.locate(moved(cause.span, lone.body.start)),
            text_span=moved(cause.text_span),
            extent=moved(cause.extent),
            places=tuple(at + lone.start for at in cause.places),
        )
        for cause in found.causes
    ]
    found.weights = {at + lone.start: weight for at, weight in found.weights.items()}
    fixes = ([Swap(moved(span), new) for span, new in swaps] for swaps in found.fixes)
    found.fixes = [
        swaps for swaps in fixes if fires(spec, cast("bytes", swapped(payload, swaps)), budget)
    ]
    return found

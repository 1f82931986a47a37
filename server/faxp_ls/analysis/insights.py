"""Explaining strings within a time budget, and remembering the results."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice, takewhile
from time import monotonic

from faxp import Explanation, LimitError
from faxp.budget import Budget
from faxp.errors import Span
from faxp.inspection import clues_for
from faxp.settings import Flavor
from faxp_ls.analysis.cache import Cache
from faxp_ls.analysis.keywords import keyword_results
from faxp_ls.analysis.lexer_verdicts import token_query
from faxp_ls.analysis.pitfalls import find_pitfall
from faxp_ls.analysis.results import Blame, Insight, Query, Token, Verdict
from faxp_ls.analysis.rules import compiled, refusal_of
from faxp_ls.analysis.verdicts import Cancelled

# Longer than this, a hover feels stuck.
SECONDS_EACH = 0.3
DEFAULT_WILDCARD = "1..1"

_CLUES_SHARE, _MOST_FOR_CLUES = 0.2, 0.3
_POSITIONS_COMPARED = 10_000  # Listing one reason may take a step for each character.

# Each with the time that it was given.
_insights: Cache[tuple[Insight, float]] = Cache(4096)


def investigate(
    query: Query, seconds: float, cancelled: Cancelled | None = None, method: str = "auto"
) -> Insight:
    rule, spec = compiled(query.specs), query.specs[0]
    budget, keywords = Budget(seconds, cancelled), []
    if len(query.specs) == 1 and spec.is_signature and isinstance(query.text, bytes):
        with suppress(LimitError):
            keywords = keyword_results(spec, query.text, budget.share(0.4))
        seconds = budget.remaining
    share = max(seconds * (1 - _CLUES_SHARE), seconds - _MOST_FOR_CLUES)
    explanation = rule.explain(query.text, query.wildcard, method, share, cancelled=cancelled)
    blame = _blame(explanation)
    axp = blame.positions[: 1 if blame.each else None] if blame else None
    clues = clues_for(rule, explanation, axp, budget)
    if cancelled and cancelled():
        raise LimitError("the work was cancelled")
    has_pitfalls = explanation.exact and spec.flavor in set(Flavor)
    pitfall = find_pitfall(query, rule, explanation, clues) if has_pitfalls else None
    return Insight(query, explanation, clues, blame, pitfall, tuple(keywords))


class Investigator:
    """Explains the tests for one request, in `total` seconds for all of them together."""

    def __init__(
        self,
        cancelled: Cancelled | None = None,
        total: float | None = None,
        each: float = SECONDS_EACH,
        wildcard: str = DEFAULT_WILDCARD,
    ) -> None:
        self._cancelled, self._each, self._wildcard = cancelled, each, wildcard
        self._deadline = None if total is None else monotonic() + total

    def of_token(self, verdict: Verdict, token: Token) -> Insight | None:
        return self.insight(Verdict(verdict.case, True, token_query(verdict, token)))

    def insight(self, verdict: Verdict) -> Insight | None:
        """None when the verdict is undecided, or the time for all is spent."""
        query = verdict.query
        if query is None or any(map(refusal_of, query.specs)):
            return None
        query, seconds = replace(query, wildcard=query.wildcard or self._wildcard), self._each
        if self._deadline is not None:
            # A few hard strings must not leave the many easy ones with nothing.
            left = self._deadline - monotonic()
            seconds = min(seconds, max(left / 3, 0.02)) if left > 0 else 0
        insight, had = _insights.get(query) or (None, 0.0)
        if seconds > had and not (insight and insight.explanation.exact):
            insight = investigate(query, seconds, self._cancelled)
            _insights.put(query, (insight, seconds))
        if insight and (verdict.is_partial or (verdict.matches and verdict.left_out)):
            # What was left out may keep the edited string from changing the verdict.
            explanation = replace(insight.explanation, fixes=[])
            return replace(insight, explanation=explanation, fixes_withheld=True)
        return insight


def string_spans(verdict: Verdict) -> list[Span]:
    """Where each position of the explained string is in the file."""
    is_bytes = isinstance(verdict.query.text if verdict.query else verdict.text, bytes)
    return verdict.case.test.string.spans(is_bytes=is_bytes)


def weighted_spans(verdict: Verdict, insight: Insight) -> dict[Span, float]:
    """The characters of the file that carry weight. One of several bytes gets its heaviest."""
    weights: dict[Span, float] = {}
    for span, weight in zip(string_spans(verdict), insight.explanation.ffa, strict=True):
        if weight > weights.get(span, 0):
            weights[span] = weight
    return weights


def token_spans(verdict: Verdict) -> list[tuple[Span, Token]]:
    """Where a lexer's tokens are in the file. Those within one character count as the first."""
    spans, found, done = string_spans(verdict), [], 0
    for token in verdict.tokens:
        span = Span(max(done, spans[token.span.start].start), spans[token.span.end - 1].end)
        found += [(span, token)] if span.start < span.end else []
        done = span.end
    return found


def blamed_span(verdict: Verdict, insight: Insight | None) -> Span:
    """From the first to the last character to blame; the whole string if none is."""
    for token in verdict.tokens if verdict.is_stream else ():
        if not token.rules:
            return string_spans(verdict)[token.span.start]
    if not (insight and insight.blame and insight.blame.positions):
        return verdict.case.test.string.span
    spans, positions = string_spans(verdict), insight.blame.positions
    return Span(spans[positions[0]].start, spans[positions[-1]].end)


def _blame(explanation: Explanation) -> Blame | None:
    first = next(iter(explanation.axps), None)
    if first is None:
        return None
    smallest = takewhile(lambda axp: len(axp) == len(first), explanation.axps)
    if len(first) == 1:
        positions = tuple(position for (position,) in smallest)
        return Blame(positions, each=len(positions) > 1)
    # The reason reads best beside the fix when they are about the same characters.
    edited = {edit.position for fix in explanation.fixes[:1] for edit in fix.edits}
    return Blame(
        max(
            islice(smallest, 1 + _POSITIONS_COMPARED // (len(explanation.ffa) + 20)),
            key=lambda axp: (len(edited.intersection(axp)), axp[0] - axp[-1] if axp else 0),
        )
    )

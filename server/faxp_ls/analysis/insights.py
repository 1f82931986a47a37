"""Sharing a time budget among strings, and remembering their explanations."""

import math
from dataclasses import replace
from time import monotonic
from typing import NamedTuple

from faxp import LimitError, limits
from faxp.budget import Budget, given_up_after
from faxp.errors import OutOfTime
from faxp.inspection import build, explanation_bytes, rule_bytes
from faxp_ls.analysis.cache import Cache
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.investigation import investigate
from faxp_ls.analysis.results import Insight, Query, Token, Verdict
from faxp_ls.analysis.rules import compiled, refusal_of

# Longer than this, a hover feels stuck.
SECONDS_EACH = 0.3
DEFAULT_WILDCARD = "1..1"

_SECONDS_OVER = 0.3
_LEAST_BYTES = 50_000  # Small explanations are quick to find again, so few are kept.


class _Attempt(NamedTuple):
    insight: Insight
    as_good_as: float  # Any attempt of this many seconds.
    bytes_held: int


_attempts: Cache[Query, _Attempt] = Cache(
    limits.EXPLANATION_CACHE_BYTES, lambda _, attempt: attempt.bytes_held
)


class Investigator:
    """Explains the tests for one request, in `total` seconds for all of them together.

    A string gets `each` seconds, once its rule's automaton is built, which may take `building`.
    """

    def __init__(
        self,
        total: float = math.inf,
        each: float = SECONDS_EACH,
        wildcard: str = DEFAULT_WILDCARD,
        *,
        building: float = math.inf,
    ) -> None:
        self._each, self._wildcard, self._building = each, wildcard, building
        self._left = total
        self.hurried = 0  # How many strings might have been explained better, given their time.

    @property
    def has_time(self) -> bool:
        return self._left > 0

    def of_token(self, verdict: Verdict, token: Token) -> Insight | None:
        """Why the token's rule wins on its text, trailing context included."""
        text = verdict.text[token.span.start : token.matched_to]
        query = token.winning and Query((token.winning,), text, verdict.case.test.wildcard)
        return self.insight(Verdict(verdict.case, True, query))

    def insight(self, verdict: Verdict) -> Insight | None:
        """None when the verdict is undecided, or the time for all is spent."""
        query = verdict.query
        if query is None or any(map(refusal_of, query.specs)):
            return None
        started = monotonic()
        try:
            insight = self._explained(query._replace(wildcard=query.wildcard or self._wildcard))
        except LimitError:  # The rules together are too large.
            return None
        except Exception as error:
            logged(error, verdict.case.test.span)
            return None
        finally:
            self._left -= monotonic() - started
        if insight and (verdict.is_partial or (verdict.matches and verdict.left_out)):
            # What was left out may keep the edited string from changing the verdict.
            explanation = replace(insight.explanation, fixes=[])
            return insight._replace(explanation=explanation, fixes_withheld=True)
        return insight

    def _explained(self, query: Query) -> Insight | None:
        if self.has_time:
            # Compiling has no budget, and another thread may be at this string with a longer one.
            with given_up_after(self._left + _SECONDS_OVER):
                return self._attempted(query)
        self.hurried += 1
        return None

    def _attempted(self, query: Query) -> Insight:
        rule = compiled(query.specs)
        try:
            build(rule, Budget(min(self._building, self._left)))
        except OutOfTime:
            self.hurried += 1
            return investigate(query, min(self._each, self._left) / 2, clues_only=True)
        except LimitError:
            pass  # The explanation names the limit.
        # A few hard strings must not leave the many easy ones with nothing.
        seconds = min(self._each, max(self._left / 3, 0.02))
        attempt = _attempts.ensure(
            query, lambda: _attempt(query, seconds), lambda known: known.as_good_as >= seconds
        )
        self.hurried += attempt.as_good_as < self._each
        return attempt.insight


def _attempt(query: Query, seconds: float) -> _Attempt:
    rule, started = compiled(query.specs), monotonic()
    insight = investigate(query, seconds)
    # Then not even a clue, which gets only a share of the time, was cut short.
    was_easy = insight.explanation.exact and monotonic() - started < seconds / 4
    # It keeps its rule alive, as other explanations may too.
    held = query.bytes_held + explanation_bytes(insight.explanation) + rule_bytes(rule) // 2
    return _Attempt(insight, math.inf if was_easy else seconds, max(held, _LEAST_BYTES))

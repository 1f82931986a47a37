"""Sharing a time budget among strings, and remembering their explanations."""

import math
from dataclasses import replace
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING, NamedTuple

from faxp import LimitError
from faxp.budget import Budget, given_up_after
from faxp.errors import OutOfTime
from faxp.toolkit import explanation_bytes
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.compiling import compile_error, compiled
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.results import Analysis, Query, Verdict

if TYPE_CHECKING:
    from faxp_ls.kinds.protocol import RuleKind

# Longer than this, a hover feels stuck.
SECONDS_EACH = 0.3
DEFAULT_WILDCARD = "1..1"

_SECONDS_OVER = 0.3
_LEAST_BYTES = 50_000  # Small explanations are quick to find again, so few are kept.


class _Attempt(NamedTuple):
    analysis: Analysis
    as_good_as: float  # Any attempt of this many seconds.
    bytes_held: int


class Analyzer:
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

    def analyze(self, verdict: Verdict, cursor: int | None = None) -> Analysis | None:
        """The analysis of a test's string; None if it is undecided, or the time is spent."""
        query = verdict.query_at(cursor)
        if query is None or any(map(compile_error, query.specs)):
            return None
        started = monotonic()
        try:
            query = query._replace(wildcard=query.wildcard or self._wildcard)
            analysis = self._explained(verdict.kind, query)
        except LimitError:  # The rules together are too large.
            return None
        except Exception as error:
            logged(error, verdict.case.test.span)
            return None
        finally:
            self._left -= monotonic() - started
        if analysis and (verdict.is_partial or (verdict.matches and verdict.left_out)):
            # What was left out may keep the edited string from changing the verdict.
            explanation = replace(analysis.explanation, fixes=[])
            return replace(analysis, explanation=explanation, fixes_withheld=True)
        return analysis

    def _explained(self, kind: "RuleKind", query: Query) -> Analysis | None:
        if self.has_time:
            # Compiling has no budget, and another thread may be at this string with a longer one.
            with given_up_after(self._left + _SECONDS_OVER):
                return self._attempted(kind, query)
        self.hurried += 1
        return None

    def _attempted(self, kind: "RuleKind", query: Query) -> Analysis:
        rule = compiled(query.specs)
        try:
            rule.build(Budget(min(self._building, self._left)))
        except OutOfTime:
            self.hurried += 1
            return kind.analyze(query, min(self._each, self._left) / 2, details_only=True)
        except LimitError:
            pass  # The explanation names the limit.
        # A few hard strings must not leave the many easy ones with nothing.
        seconds = min(self._each, max(self._left / 3, 0.02))
        attempt = CACHES.analyses.ensure(
            query,
            partial(_attempt, kind, query, seconds),
            lambda known: known.bytes_held,
            lambda known: known.as_good_as >= seconds,
        )
        self.hurried += attempt.as_good_as < self._each
        return attempt.analysis


def _attempt(kind: "RuleKind", query: Query, seconds: float) -> _Attempt:
    rule, started = compiled(query.specs), monotonic()
    analysis = kind.analyze(query, seconds)
    # Then not even a detail, which gets only a share of the time, was cut short.
    was_easy = analysis.explanation.exact and monotonic() - started < seconds / 4
    # It keeps its rule alive, as other explanations may too.
    held = query.bytes_held + explanation_bytes(analysis.explanation) + rule.bytes_held // 2
    return _Attempt(analysis, math.inf if was_easy else seconds, max(held, _LEAST_BYTES))

"""Sharing a time budget among strings, and remembering their explanations."""

import math
from dataclasses import replace
from enum import StrEnum
from functools import partial
from typing import NamedTuple, cast

from faxp import LimitError
from faxp.budget import Budget, given_up_after, now
from faxp.causes import Diagnosis
from faxp.errors import OutOfTime, Span
from faxp.toolkit import DetailedExplanation, explanation_bytes
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.compiling import compile_error, compiled
from faxp_ls.analysis.explaining import DiagnosisOrExplanation
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.repairs import expectation_of, expectations_beside
from faxp_ls.analysis.verdict import Query, Verdict
from faxp_ls.kinds.protocol import RuleKind, kind_of

# Longer than this, a hover feels stuck.
SECONDS_EACH = 0.3
DEFAULT_WILDCARD = "1..1"

_SECONDS_OVER = 0.3
_CAUSES_SHARE = 1.5  # They are worth a little more waiting than an explanation is.
_LEAST_BYTES = 50_000  # Small explanations are quick to find again, so few are kept.


class Weights(StrEnum):
    """What the weights that are drawn are shares of."""

    CAUSE = "cause"
    STRING = "string"


class _Attempt(NamedTuple):
    found: DiagnosisOrExplanation | None
    as_good_as: float  # Any attempt of this many seconds.
    bytes_held: int
    is_cut: bool = False


class Explainer:
    """Explains the tests for one request, in `total` seconds for all of them together.

    A string gets `each` seconds, once its rule's automaton is built, which may take `building`.
    """

    def __init__(
        self,
        total: float = math.inf,
        each: float = SECONDS_EACH,
        wildcard: str = DEFAULT_WILDCARD,
        weights: Weights = Weights.CAUSE,
        *,
        building: float = math.inf,
        for_causes: float | None = None,
    ) -> None:
        self._for_causes = _CAUSES_SHARE * each if for_causes is None else for_causes
        self._each, self._wildcard, self._building = each, wildcard, building
        self._left, self._weights = total, weights
        self.hurried = 0  # How many strings might have been explained better, given their time.
        self.without_causes: set[Span] = set()  # The tests whose search for causes met a limit.

    @property
    def has_time(self) -> bool:
        """Whether any of the request's total time is left."""
        return self._left > 0

    def find(self, verdict: Verdict, cursor: int | None = None) -> DiagnosisOrExplanation | None:
        """A test's diagnosis if it has one, and else its explanation; None if it has neither."""
        if verdict.differs:
            return None  # The verdict is not in question.
        diagnosis = self.diagnose(verdict)
        if diagnosis and self._weights is Weights.STRING and (detailed := self.explain(verdict)):
            weights = {at: share for at, share in enumerate(detailed.explanation.ffa) if share}
            return replace(diagnosis, weights=weights, is_estimate=not detailed.explanation.exact)
        return diagnosis or self.explain(verdict, cursor)

    def diagnose(self, verdict: Verdict) -> Diagnosis | None:
        """A test's causes; None where there are none to seek, or the time for them runs out."""
        query, started = verdict.query, now()
        if (
            query is None
            or (verdict.matches and (verdict.differs or not verdict.failed))
            or any(map(compile_error, query.specs))
        ):
            return None
        seconds = min(self._for_causes, max(self._left / 2, 0.02))
        try:
            if not self.has_time:
                self.hurried += 1
                return None
            # The causes of a failure agree with its repair, which depends on the other tests.
            tests = None
            if verdict.is_a_failure_of_one_regex:
                tests = expectation_of(verdict), expectations_beside(verdict)
            key = (Explainer.diagnose, query, tests, verdict.case.test.selected)
            compute = partial(_attempt_diagnosis, verdict, seconds)
            attempt = CACHES.explanations.ensure(
                key,
                compute,
                lambda known: known.bytes_held,
                lambda known: known.as_good_as >= seconds,
            )
        except Exception as error:
            logged(error, verdict.case.test.span)
            return None
        finally:
            self._left -= now() - started
        if attempt.as_good_as < self._each:
            self.hurried += 1
        if attempt.is_cut:
            self.without_causes.add(verdict.case.test.span)
        return cast("Diagnosis | None", attempt.found)

    def explain(self, verdict: Verdict, cursor: int | None = None) -> DetailedExplanation | None:
        """The explanation of a test's string; None if it is undecided, or the time is spent."""
        query = verdict.query_at(cursor)
        if query is None or any(map(compile_error, query.specs)):
            return None
        started = now()
        try:
            query = query._replace(wildcard=query.wildcard or self._wildcard)
            detailed = self._explain_in_time(kind_of(verdict), query)
        except LimitError:  # The rules together are too large.
            return None
        except Exception as error:
            logged(error, verdict.case.test.span)
            return None
        finally:
            self._left -= now() - started
        if detailed and (verdict.is_partial or (verdict.matches and verdict.left_out)):
            # What was left out may keep the edited string from changing the verdict.
            explanation = replace(detailed.explanation, fixes=[])
            return replace(detailed, explanation=explanation, fixes_withheld=True)
        return detailed

    def _explain_in_time(self, kind: RuleKind, query: Query) -> DetailedExplanation | None:
        """A query's explanation; None if the request's time is spent, or runs out meanwhile."""
        if self.has_time:
            # Compiling has no budget, and another thread may be at this string with a longer one.
            with given_up_after(self._left + _SECONDS_OVER):
                return self._build_and_explain(kind, query)
        self.hurried += 1
        return None

    def _build_and_explain(self, kind: RuleKind, query: Query) -> DetailedExplanation:
        """Builds a query's automaton, and explains the query or takes that from the cache.

        If building takes too long, only the details that need no automaton are found.
        """
        rule = compiled(query.specs)
        try:
            rule.build(Budget(min(self._building, self._left)))
        except OutOfTime:
            self.hurried += 1
            return kind.explain(query, min(self._each, self._left) / 2, details_only=True)
        except LimitError:
            pass  # The explanation names the limit.
        # A few hard strings must not leave the many easy ones with nothing.
        seconds = min(self._each, max(self._left / 3, 0.02))
        attempt = CACHES.explanations.ensure(
            query,
            partial(_attempt_explanation, kind, query, seconds),
            lambda known: known.bytes_held,
            lambda known: known.as_good_as >= seconds,
        )
        if attempt.as_good_as < self._each:
            self.hurried += 1
        return cast("DetailedExplanation", attempt.found)


def _attempt_explanation(kind: RuleKind, query: Query, seconds: float) -> _Attempt:
    """Explains a query in `seconds`, as an entry for the cache."""
    rule, started = compiled(query.specs), now()
    detailed = kind.explain(query, seconds)
    # Then not even a detail, which gets only a share of the time, was cut short.
    was_easy = detailed.explanation.exact and now() - started < seconds / 4
    # It keeps its rule alive, as other explanations may too.
    held = query.bytes_held + explanation_bytes(detailed.explanation) + rule.bytes_held // 2
    return _Attempt(detailed, math.inf if was_easy else seconds, max(held, _LEAST_BYTES))


def _attempt_diagnosis(verdict: Verdict, seconds: float) -> _Attempt:
    """Seeks a test's causes for `seconds`, as an entry for the cache."""
    assert verdict.query is not None
    started, diagnosis, is_cut = now(), None, True
    try:
        diagnosis = kind_of(verdict).diagnose(verdict, verdict.query, Budget(seconds))
        is_cut = False
    except OutOfTime:
        pass
    except LimitError:
        started = math.inf  # More time would not help.
    was_easy = now() - started < seconds / 4
    held = 50 * verdict.query.bytes_held + 500 * len(verdict.query.specs[0].pattern)
    return _Attempt(diagnosis, math.inf if was_easy else seconds, max(held, _LEAST_BYTES), is_cut)

r"""The search for one repair of several failing tests.

It fixes one test that still fails, and then goes on from the best few results. For
`^\d{3}-\d{4}$`, `555.0100` gives `[-.]`, and `5550100` then gives `[-.]?`. Each step costs as much
as its edit is unlikely, so one edit that fixes several tests beats an edit for each.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from faxp.budget import Budget
from faxp.editing.search import Candidate, identity
from faxp.errors import LimitError
from faxp.repair.candidates import CandidateSearch, Scored
from faxp.repair.goals import Goals
from faxp.repair.scoring import LEAST_SCORE
from faxp.results.expected import Expectation
from faxp.results.path import Tracer

_MOST_STEPS = 8
_WIDE_STEPS, _WIDTH = 2, 2  # The first steps go on from this many results, and the later from one.
_MOST_COUNTED = 10  # Of a step's candidates, those that are tried on the other tests.
_EACH_STEP = 1.0
_EACH_GIVEN_UP = 6.0  # The cost of a test that has no repair.
_STILL_TO_COME = 2.2  # For each doubling of the number of tests that still fail.
_MOST_SLACK = 2  # A repair that fixes several tests may have a lower score, by up to this much.
_MARGIN = 2.5  # A result that costs so much more than the best is dropped.
_OFFERED_MARGIN = 1.2


class Partial(NamedTuple):
    """A candidate with the failing tests that it fixes."""

    candidate: Candidate
    steps: tuple[Scored, ...]
    fixed: frozenset[Expectation]
    given_up: frozenset[Expectation]
    cost: float


class JointSearch:
    def __init__(
        self,
        first: Candidate,
        tracer: Tracer,
        tests: list[Expectation],
        budget: Budget,
        *,
        keeps_the_mode: bool,
    ) -> None:
        self._keeps_the_mode = keeps_the_mode
        self._first, self._tracer, self._tests, self._budget = first, tracer, tests, budget
        self._failing = [test for test in dict.fromkeys(tests) if not test.passes]
        # What a repair lets in is evidence for how to keep the other strings out.
        own = (test for test in self._failing if test.mode is first.pattern.mode)
        self._targets = sorted(own, key=lambda test: not test.matches)

    def results(self) -> list[Partial]:
        """The repairs that fix the most tests, the best first."""
        beam = [Partial(self._first, (), frozenset(), frozenset(), 0)]
        finished: list[Partial] = []
        with suppress(LimitError):
            for step in range(_MOST_STEPS):
                found = [after for before in beam for after in self._continued(before)]
                found.sort(key=self._expected_cost)
                finished += (each for each in found if not self._next_target(each))
                best = min(map(self._expected_cost, finished + found), default=0)
                bound = min([best + _MARGIN, *map(self._expected_cost, finished)])
                distinct = {identity(each.candidate): each for each in reversed(found)}.values()
                beam = [
                    e for e in distinct if self._next_target(e) and self._expected_cost(e) < bound
                ]
                beam = sorted(beam, key=self._expected_cost)[: _WIDTH if step < _WIDE_STEPS else 1]
        results = sorted((each for each in finished + beam if each.fixed), key=self._expected_cost)
        if not results:
            return []
        best = self._expected_cost(results[0])
        return [each for each in results if self._expected_cost(each) <= best + _OFFERED_MARGIN]

    def _expected_cost(self, partial: Partial) -> float:
        left = len(self._failing) - len(partial.fixed | partial.given_up)
        return partial.cost + _STILL_TO_COME * math.log2(1 + left)

    def _next_target(self, partial: Partial) -> Expectation | None:
        open_tests = (
            t for t in self._targets if t not in partial.fixed and t not in partial.given_up
        )
        return next(open_tests, None)

    def _continued(self, before: Partial) -> list[Partial]:
        """The results of fixing the next test; or, if it has no repair, of giving it up."""
        target = self._next_target(before)
        if target is None:
            return []
        given_up = before._replace(
            given_up=before.given_up | {target}, cost=before.cost + _EACH_GIVEN_UP
        )
        found = list(self._repairs_of(target, before)) or [given_up]
        # The pattern may have a mistake that is better fixed before anything is added to it.
        unwanted = next((test for test in self._targets if not test.matches), target)
        if not (before.steps or before.given_up) and unwanted is not target:
            found += self._repairs_of(unwanted, before)
        return found

    def _repairs_of(self, target: Expectation, before: Partial) -> Iterator[Partial]:
        base, budget = before.candidate, self._budget
        tests = [test._replace(passes=test.passes or test in before.fixed) for test in self._tests]
        tracer = self._tracer if base is self._first else Tracer(base.pattern, budget)
        goals = Goals(base, target, tests, budget)
        search = CandidateSearch(
            base, tracer, target, tests, budget, may_be_pasted=not base.earlier
        )
        scored = search.scored()
        if self._keeps_the_mode:
            scored = [each for each in scored if each.candidate.pattern.mode is base.pattern.mode]
        total = math.log(1 + sum(math.exp(each.score) for each in scored))
        for each in scored[:_MOST_COUNTED]:
            if each.score >= LEAST_SCORE - _MOST_SLACK and goals.keeps_all_tests(each.candidate):
                fixed = frozenset(t for t in self._failing if goals.meets(each.candidate, t))
                slack = min(len(fixed - before.fixed) - 1, _MOST_SLACK)
                if each.score >= LEAST_SCORE - slack:
                    cost = before.cost + _EACH_STEP + total - each.score
                    steps = (*before.steps, each)
                    yield Partial(each.candidate, steps, fixed, before.given_up - fixed, cost)

"""The repairs that are offered: the best candidates that also stand up to the slower checks."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from faxp import limits
from faxp.budget import Budget
from faxp.editing.comparison import Comparison
from faxp.editing.edits import EditKind
from faxp.editing.inclusion import is_same_tree
from faxp.editing.regions import changed_regions
from faxp.editing.search import Candidate, unedited
from faxp.errors import Error, LimitError, Span
from faxp.repair.candidates import CandidateSearch, Scored
from faxp.repair.goals import Goals
from faxp.repair.guards import GUARDS
from faxp.repair.joint import JointSearch
from faxp.repair.repaired import Describer, Repaired, Tally
from faxp.repair.scoring import LEAST_SCORE
from faxp.results.expected import Expectation
from faxp.results.path import Tracer
from faxp.syntax.pattern import reworded
from faxp.warnings.new_warnings import new_warning_test

MOST_REPAIRS = 3
_MARGIN = 3.5  # A repair that scores so much less than the first is not worth reading.
_MOST_COUNTED = 50  # Of the other failing tests, those on which one test's repair is tried.
_MARKS = " ./:;_-"


class RepairSearch:
    """Seeks edits that make `target` pass, break none of `tests`, and bring no new warning.

    `selected` is the substring that should keep the target's string out.
    """

    def __init__(
        self,
        tracer: Tracer,
        target: Expectation,
        tests: Iterable[Expectation],
        budget: Budget,
        selected: Span | None = None,
        *,
        may_be_pasted: bool = True,
    ) -> None:
        self._tracer, self._target, self._budget = tracer, target, budget
        self._tests = list(tests)
        if target not in self._tests:
            self._tests.append(target)
        self._selected, self._may_be_pasted = selected, may_be_pasted
        self._first = unedited(tracer.index.pattern, budget)
        self._goals = Goals(self._first, target, self._tests, budget)

    def repairs(self) -> Iterator[Repaired]:
        """The repairs, the best first. There is none if no candidate is likely to be right.

        Once one fixes all the tests on evidence, no guess follows.
        """
        offers = _Offers(self._first, self._tracer, self._tests, self._budget)
        others = [test for test in self._tests if not test.passes and test != self._target]
        least, has_evidence = LEAST_SCORE, False
        for scored, is_a_rival in _with_a_rival_second(self._first, self._candidates()):
            candidate = scored.candidate
            if scored.score < LEAST_SCORE:
                return
            if scored.score < least and not is_a_rival:
                continue
            is_guess = any(edit.is_guess for edit in candidate.edits)
            if (is_guess and has_evidence) or not self._goals.keeps_all_tests(candidate):
                continue
            fixed = [t for t in others[:_MOST_COUNTED] if self._goals.meets(candidate, t)]
            is_exact = len(others) <= _MOST_COUNTED
            if repaired := offers.of(
                [scored], frozenset([self._target, *fixed]), is_exact=is_exact
            ):
                yield repaired
                if len(self._first.pattern.source.text) > limits.MAX_TWICE_REPAIRED_PATTERN:
                    return
                has_evidence |= not is_guess and len(fixed) == len(others)
                # Not every file has a way to change the mode.
                if candidate.pattern.mode is self._first.pattern.mode:
                    least = max(least, scored.score - _MARGIN)

    def holds(self, text: str) -> bool:
        """Whether another text for the pattern passes the target, and each test that passes now."""
        other = unedited(reworded(self._first.pattern, text), self._budget)
        return other.matcher.meets(self._target) and self._goals.keeps_all_tests(other)

    def _candidates(self) -> list[Scored]:
        return CandidateSearch(
            self._first,
            self._tracer,
            self._target,
            self._tests,
            self._budget,
            self._selected,
            may_be_pasted=self._may_be_pasted,
        ).scored()


def joint_repairs(tracer: Tracer, tests: Sequence[Expectation], budget: Budget) -> list[Repaired]:
    """The best repairs of all of a rule's failing tests together, or of as many as can be fixed."""
    first = unedited(tracer.index.pattern, budget)
    offers, found = _Offers(first, tracer, list(tests), budget), list[Repaired]()
    with suppress(LimitError):
        for keeps_the_mode in (False, True):
            search = JointSearch(first, tracer, list(tests), budget, keeps_the_mode=keeps_the_mode)
            repairs = (offers.of(result.steps, result.fixed) for result in search.results())
            found.extend(islice(filter(None, repairs), MOST_REPAIRS))
            # Not every file has a way to change the mode.
            if not found or any(each.pattern.mode is first.pattern.mode for each in found):
                break
    return sorted(found, key=lambda each: -each.tally.fixed)


class _Offers:
    """Checks and describes the candidates for one pattern, and offers no two that are alike."""

    def __init__(
        self, first: Candidate, tracer: Tracer, tests: list[Expectation], budget: Budget
    ) -> None:
        self._first, self._tests, self._budget = first, tests, budget
        self._brings_a_warning = new_warning_test(tracer.index)
        self._offered: list[Candidate] = []

    def of(
        self, steps: Sequence[Scored], fixed: frozenset[Expectation], *, is_exact: bool = True
    ) -> Repaired | None:
        """The repair that these steps make; None if it should not be offered."""
        candidate = steps[-1].candidate
        tests = [test for test in self._tests if test in fixed]
        goals = Goals(self._first, tests[0], self._tests, self._budget)
        if any(_are_alike(candidate, other) for other in self._offered):
            return None
        has_no_escapes = candidate.pattern.flavor.spellings.character
        if has_no_escapes and any("\n" in new for _, new in candidate.rewrites):
            return None  # A real newline splits grep's pattern in two.
        if self._has_a_needless_edit(candidate, tests, goals):
            return None
        comparison = Comparison(self._first.matcher, candidate.matcher, self._budget)
        should_only_widen = all(test.matches and not test.results for test in tests) and not any(
            edit.is_slip for edit in candidate.edits
        )
        if should_only_widen and not comparison.loses_no_string():
            return None
        if self._brings_a_warning(candidate.pattern):
            return None
        self._offered.append(candidate)
        tally = Tally(len(tests), sum(not test.passes for test in self._tests), is_exact)
        causes = [step.cause for step in steps if step.cause]
        describer = Describer(self._first, candidate, self._tests, fixed, self._budget)
        change = goals.changed_group(candidate)
        return describer.repaired(tally, causes, change, loses_nothing=should_only_widen)

    def _has_a_needless_edit(
        self, candidate: Candidate, tests: list[Expectation], goals: Goals
    ) -> bool:
        """Whether a later edit has made an earlier one needless for the tests."""
        old, new = self._first.pattern.source.text, candidate.pattern.source.text
        regions = changed_regions(candidate)
        has_several = len(regions) + sum(not edit.rewrites for edit in candidate.edits) > 1
        # An edit that is made at each place is meant to reach beyond the tests.
        if not has_several or not all(edit.features for edit in candidate.edits):
            return False
        for region in regions:
            if region.edits[0].part and not any(edit.is_slip for edit in region.edits):
                text = new[: region.new.start] + old[slice(*region.old)] + new[region.new.end :]
                with suppress(Error):
                    other = unedited(reworded(candidate.pattern, text), self._budget)
                    if all(goals.meets(other, t) for t in tests) and goals.keeps_all_tests(other):
                        return True
        return False


def _with_a_rival_second(first: Candidate, scored: list[Scored]) -> list[tuple[Scored, bool]]:
    """The candidates in order, each with whether it is the best one's rival, which comes second.

    The best may put the new text in one group, and its rival in another. Only the user knows which
    is right.
    """
    edited = _edited_groups(first, scored[0].candidate) if scored else set()
    for each in scored[1:] if edited else ():
        groups = _edited_groups(first, each.candidate)
        if groups and groups.isdisjoint(edited) and each.score >= LEAST_SCORE:
            others = [(other, False) for other in scored if other is not each]
            return [others[0], (each, True), *others[1:]]
    return [(each, False) for each in scored]


def _edited_groups(first: Candidate, candidate: Candidate) -> set[int]:
    """The capturing groups in which a candidate's one edit widens a class."""
    edit, *others = candidate.edits
    if others or edit.kind is not EditKind.WIDEN or not edit.part:
        return set()
    spans = ((number, group.span) for number, group in first.pattern.groups.items())
    return {n for n, span in spans if span.start < edit.part.start and edit.part.end < span.end}


def _are_alike(one: Candidate, other: Candidate) -> bool:
    """Whether two give the same tree, insert the same text, or guard against the same word."""
    inserted = [sorted((edit.old, edit.new) for edit in each.edits) for each in (one, other)]
    if inserted[0] == inserted[1] and any(edit.kind is EditKind.ALLOW for edit in one.edits):
        return True
    words = [
        [edit.old.strip(_MARKS) for edit in each.edits if edit.kind in GUARDS]
        for each in (one, other)
    ]
    if all(words[0]) and words[0] == words[1] != []:
        return True
    old, new = one.pattern, other.pattern
    return (old.mode, old.flags) == (new.mode, new.flags) and is_same_tree(old.tree, new.tree)

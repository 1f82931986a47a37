"""Repairs: the edits that a failing test's causes suggest, held to all of the rule's tests."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from operator import itemgetter

from faxp import limits
from faxp.budget import Budget
from faxp.causes.cause import CauseKind
from faxp.causes.habits import find_habit
from faxp.causes.pasted import pasting_causes
from faxp.causes.rejection import find_causes
from faxp.causes.unwanted.match import MatchCause, UnwantedMatch
from faxp.causes.wrong_result import WrongResult, explain_results
from faxp.editing.comparison import Change, Comparison
from faxp.editing.edits import EditKind
from faxp.editing.inclusion import is_same_tree
from faxp.editing.search import Candidate, Proposal, search, unedited
from faxp.errors import Span
from faxp.repair.goals import Goals
from faxp.repair.loosening import loosenings
from faxp.repair.repaired import Repaired, with_examples
from faxp.results.expected import ALL, Expectation
from faxp.results.path import Path, Tracer
from faxp.syntax.pattern import reworded
from faxp.text import as_text
from faxp.warnings.new_warnings import new_warning_test

MOST_REPAIRS = 3
_MOST_TRIED, _MOST_COMPARED = 40, 6
_MOST_ROUNDS = 3
_MOST_WATCHED = 12  # Of the passing tests, for whether their groups change.
_GUARDED = (CauseKind.INSIDE_A_WORD, CauseKind.NEIGHBOUR, CauseKind.BRANCH, CauseKind.UNSEEN_TEXT)
_GUARDS = (
    EditKind.NOT_AFTER,
    EditKind.NOT_BEFORE,
    EditKind.NOT_READING,
    EditKind.NOT_HOLDING,
    EditKind.NOT_FOLLOWED,
)
_SIGNS = " ./:;_-"


def causes_of_match(
    tracer: Tracer,
    target: Expectation,
    tests: Iterable[Expectation],
    budget: Budget,
    selected: Span | None = None,
    path: Path | None = None,
) -> Iterator[MatchCause]:
    """The causes of the target's match, or of another `path` through its string."""
    from faxp.causes.unwanted.evidence import causes_of

    path = path or tracer.path(target.text, budget)
    if path is None:
        return iter(())
    texts = (t.text for t in tests if t.passes and t.matches and t.mode is target.mode)
    # Some may be known already, so their steps are not the budget's to count.
    steps = Budget(budget.remaining).of_checks(limits.MAX_REPAIR_STEPS)
    paths = (tracer.path(text, steps) for text in texts if text != target.text)
    return causes_of(UnwantedMatch(path, list(filter(None, paths)), budget), selected)


class RepairSearch:
    """Seeks edits that make `target` pass, break none of `tests`, and bring no new warning.

    `selected` is the stretch that should keep the target's string out.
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
        self._may_be_pasted = may_be_pasted
        self._target, self._tests, self._budget = target, list(tests), budget
        self._selected, self._first = selected, unedited(tracer.index.pattern, budget)
        self._tracer, self._index = tracer, tracer.index
        self._brings_a_warning = new_warning_test(self._index)
        self._goals = Goals(self._first, target, self._tests, budget)

    def repairs(self) -> Iterator[Repaired]:
        """The repairs, the best first. Once one mends all the tests on evidence, no guess
        follows."""
        offered: list[Candidate] = []
        is_settled = False
        for candidate in self._candidates():
            is_guess = any(edit.is_guess for edit in candidate.edits)
            is_roundabout = self._target.matches and candidate.earlier is not self._first
            if (is_guess and is_settled) or (is_roundabout and offered):
                continue
            if any(_are_alike(candidate, other) for other in offered):
                continue
            if self._brings_a_warning(candidate.pattern):
                continue
            offered.append(candidate)
            comparison, change = self._compared(candidate), self._changed_group(candidate)
            yield with_examples(candidate, self._first.pattern, self._target, comparison, change)
            if len(self._first.pattern.source.text) > limits.MAX_TWICE_REPAIRED_PATTERN:
                return
            is_settled |= not (is_guess or self._goals.unmended(candidate))
            if is_settled and candidate.edits[0].is_slip and not self._target.matches:
                return  # What has a slip is mended by mending that.

    def holds(self, text: str) -> bool:
        """Whether another text for the pattern passes the target, and each test that passes now."""
        other = unedited(reworded(self._first.pattern, text), self._budget)
        return other.matcher.meets(self._target) and self._goals.keeps_the_tests(other)

    def _candidates(self) -> Iterator[Candidate]:
        find = partial(search, self._first, budget=self._budget)
        if not self._target.matches:
            found = find(
                self._tightenings, self._goals.keeps_it_out, rounds=_MOST_ROUNDS, depth_first=True
            )
            yield from self._best_first(found)
        elif not self._first.matcher.matches(self._target.text):
            yield from self._best_first(find(self._loosenings, self._goals.lets_it_in))
        elif accounts := list(self._wrong_results(self._first)):
            yield from self._for_the_results(accounts)

    def _for_the_results(self, accounts: list[WrongResult]) -> Iterator[Candidate]:
        """The candidates for the first account of a wrong result that has any, or else small edits
        of every sort."""
        from faxp.repair.regrouping import Regrouper

        goal, is_found = self._goals.gives_the_results, False
        for wrong in accounts:
            propose = partial(self._regroupings, wrong)
            found = search(self._first, propose, goal, self._budget, rounds=_MOST_ROUNDS)
            for candidate in self._best_first(found):
                is_found |= not self._goals.unmended(candidate)
                yield candidate
            # Moved brackets change the group in every string, so a lesser edit may be wanted.
            if is_found and wrong.kind is not CauseKind.BRACKET:
                return
        if not is_found:
            others = Regrouper(accounts[0]).others()
            yield from self._best_first(search(self._first, lambda _: others, goal, self._budget))

    # What is proposed.

    def _tracer_of(self, candidate: Candidate) -> Tracer:
        return self._tracer if candidate is self._first else Tracer(candidate.pattern, self._budget)

    def _loosenings(self, earlier: Candidate) -> Iterable[Proposal]:
        pattern, text = earlier.pattern, self._target.text
        if self._may_be_pasted and (pasted := pasting_causes(pattern, text, self._budget)):
            return [pasted[0].edits] if pasted[0].edits else []
        if self._may_be_pasted and (habit := find_habit(pattern, text, self._budget)):
            return [[habit.edit]]
        causes = find_causes(pattern, text, self._budget)
        return islice(loosenings(self._index, as_text(text), causes), _MOST_TRIED)

    def _tightenings(self, earlier: Candidate) -> Iterator[Proposal]:
        tracer = self._tracer_of(earlier)
        causes = causes_of_match(tracer, self._target, self._tests, self._budget, self._selected)
        # A guess is no way to finish a repair that began on evidence.
        return _tightenings_for(
            cause for cause in causes if earlier is self._first or not cause.is_guess
        )

    def _wrong_results(self, candidate: Candidate) -> Iterator[WrongResult]:
        tracer = self._tracer_of(candidate)
        finder = candidate.matcher.finder(self._target.text)
        return explain_results(tracer, finder, dict(self._target.results), self._budget)

    def _regroupings(self, first: WrongResult, earlier: Candidate) -> Iterator[Proposal]:
        from faxp.repair.regrouping import Regrouper

        wrong = first if earlier is self._first else next(self._wrong_results(earlier), None)
        if wrong is None:
            return
        guarding = []
        is_extra = wrong.difference.key == ALL and wrong.difference.wanted is None
        if wrong.path and (is_extra or wrong.kind is CauseKind.EARLIER_MATCH):
            causes = causes_of_match(
                wrong.tracer, self._target, self._tests, self._budget, path=wrong.path
            )
            # What fits a class or a count to this one match would say nothing of the next.
            guarding = [
                cause
                for cause in causes
                if cause.slip or cause.kind in _GUARDED or not wrong.path.steps
            ]
        later = [c for c in guarding if c.is_guess and c.kind is not CauseKind.UNSEEN_TEXT]
        yield from _tightenings_for(cause for cause in guarding if cause not in later)
        yield from islice(Regrouper(wrong).of_the_cause(), 2 * _MOST_TRIED)
        yield from _tightenings_for(later)

    # Ranking.

    def _best_first(self, found: Iterator[Candidate]) -> Iterator[Candidate]:
        """The candidates reordered: first those that mend more of the other tests, and that move no
        group."""

        def harm(candidate: Candidate) -> tuple[int, bool]:
            return self._goals.unmended(candidate), bool(
                self._target.results and self._changed_group(candidate)
            )

        later = []
        for candidate in islice(found, _MOST_COMPARED):
            if any(own := harm(candidate)):
                later.append((own, candidate))
            else:
                yield candidate
        yield from (candidate for _, candidate in sorted(later, key=itemgetter(0)))
        yield from found

    def _compared(self, candidate: Candidate) -> Comparison:
        return Comparison(self._first.matcher, candidate.matcher, self._budget)

    def _changed_group(self, candidate: Candidate) -> Change | None:
        """A group that the candidate changes in a passing test. The whole match counts where there
        are no groups, or the target states it."""
        target = self._target
        watched = (t.text for t in self._tests if t.passes and t.matches and t.mode is target.mode)
        texts = islice((text for text in watched if text != target.text), _MOST_WATCHED)
        has_groups = self._first.pattern.groups
        if not (has_groups or target.results):
            return None
        whole_counts = not has_groups or any(key in (0, ALL) for key, _ in target.results)
        changes = self._compared(candidate).changes(texts)
        return next((each for each in changes if each.group or whole_counts), None)


def _tightenings_for(causes: Iterable[MatchCause]) -> Iterator[Proposal]:
    from faxp.repair.tightening import tightenings

    return islice(([edit] for cause in causes for edit in tightenings(cause)), _MOST_TRIED)


def _are_alike(one: Candidate, other: Candidate) -> bool:
    """Whether two give the same tree, or guard against the same word."""
    words = [
        [edit.old.strip(_SIGNS) for edit in each.edits if edit.kind in _GUARDS]
        for each in (one, other)
    ]
    if all(words[0]) and words[0] == words[1] != []:
        return True
    old, new = one.pattern, other.pattern
    return (old.mode, old.flags) == (new.mode, new.flags) and is_same_tree(old.tree, new.tree)

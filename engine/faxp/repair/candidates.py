"""The scored candidates that fix one failing test."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeVar

from faxp import limits
from faxp.budget import Budget
from faxp.causes.cause import CauseKind
from faxp.causes.habits import find_habit
from faxp.causes.mistyped import is_a_typo
from faxp.causes.parts import has_a_lookaround
from faxp.causes.pasted import pasting_causes
from faxp.causes.rejection import find_causes
from faxp.causes.unwanted.match import MatchCause, UnwantedMatch
from faxp.causes.wrong_result import WrongResult, explain_results
from faxp.editing.search import Candidate, Proposal, search
from faxp.errors import LimitError, Span
from faxp.repair.chains import ChainSearch
from faxp.repair.goals import Goals
from faxp.repair.measures import Measures
from faxp.repair.scoring import score_of, score_of_edits
from faxp.repair.siblings import at_each_place
from faxp.results.expected import ALL, Expectation
from faxp.results.path import Path, Tracer

Item = TypeVar("Item")

CERTAIN = 10.0  # The score of a repair that is not ranked, such as that of a pasted pattern.

# Candidates are parsed up to so many characters in all, and within these numbers.
_CHARACTERS_TRIED, _FEWEST_TRIED, _MOST_TRIED = 5000, 6, 40
_FEWEST_MEASURED = 6
_MOST_COMPARED = 6
_MOST_ROUNDS = 3
_MOST_BITS = 40  # By which a candidate's string can count as less typical than the best one's.
_GUARDED = (CauseKind.INSIDE_A_WORD, CauseKind.NEIGHBOUR, CauseKind.BRANCH, CauseKind.UNSEEN_TEXT)


class Scored(NamedTuple):
    candidate: Candidate
    score: float
    features: dict[str, float]
    cause: MatchCause | None = None  # Of an unwanted match: the one that the first edit is for.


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
    return causes_of(_unwanted_match(tracer, path, target, tests, budget), selected)


def _unwanted_match(
    tracer: Tracer, path: Path, target: Expectation, tests: Iterable[Expectation], budget: Budget
) -> UnwantedMatch:
    texts = (t.text for t in tests if t.passes and t.matches and t.mode is target.mode)
    # Some may be known already, so their steps are not the budget's to count.
    steps = Budget(budget.remaining).of_checks(limits.MAX_REPAIR_STEPS)
    paths = (tracer.path(text, steps) for text in texts if text != target.text)
    return UnwantedMatch(path, list(filter(None, paths)), budget)


class CandidateSearch:
    """Seeks edits to `base` that make `target` pass, and break none of `tests` that pass.

    `selected` is the substring that should keep the target's string out. With `thoroughness`
    above 1, more candidates are tried than a hover has time for.
    """

    def __init__(
        self,
        base: Candidate,
        tracer: Tracer,
        target: Expectation,
        tests: list[Expectation],
        budget: Budget,
        selected: Span | None = None,
        *,
        may_be_pasted: bool = True,
        thoroughness: float = 1,
    ) -> None:
        self._base, self._tracer, self._target, self._tests = base, tracer, target, tests
        self._budget, self._selected, self._may_be_pasted = budget, selected, may_be_pasted
        self._goals = Goals(base, target, tests, budget)
        self._passing = [t.text for t in tests if t.passes and t.matches and t.mode is target.mode]
        affordable = _CHARACTERS_TRIED // max(len(base.pattern.source.text), 1)
        self._thoroughness = thoroughness
        self._most = int(thoroughness * min(max(affordable, _FEWEST_TRIED), _MOST_TRIED))
        self._causes: dict[object, MatchCause] = {}

    def scored(self) -> list[Scored]:
        """The candidates, the best first. Raises `LimitError` if a limit leaves none."""
        if not self._target.matches:
            return self._measured(self._tightened())
        if self._base.matcher.matches(self._target.text):
            return _in_order(self._regrouped())
        if (proposals := self._unquoted()) is not None:
            goal = self._goals.lets_it_in
            return _in_order(search(self._base, lambda _: proposals, goal, self._budget))
        return self._measured(self._loosened())

    def _measured(self, candidates: Iterator[Candidate]) -> list[Scored]:
        measures = Measures(self._base, self._tracer, self._target, self._passing, self._budget)
        listed = _until_a_limit((each, measures.at_sight(each)) for each in candidates)
        if not self._selected:
            listed.sort(key=lambda each: -score_of(measures.in_context(each[1])))
        # Matching takes most of the time, so only the candidates that look best are measured.
        listed = listed[: int(self._thoroughness * max(_FEWEST_MEASURED, self._most // 4))]
        found = _until_a_limit((each, own | measures.by_matching(each)) for each, own in listed)
        most_saved = max((features.get("bits saved", 0) for _, features in found), default=0)
        scored = []
        for candidate, features in found:
            if "bits saved" in features:
                lost = min(most_saved - features.pop("bits saved"), _MOST_BITS)
                features["less typical"] = math.sqrt(lost)
            features = measures.in_context(features)
            cause = self._causes.get(candidate.edits[len(self._base.edits)].rewrites)
            scored.append(Scored(candidate, score_of(features), features, cause))
        if self._selected:  # The user has said what is wrong, and that orders the edits.
            return [each._replace(score=CERTAIN - at / 100) for at, each in enumerate(scored)]
        return sorted(scored, key=lambda each: -each.score)

    def _tracer_of(self, candidate: Candidate) -> Tracer:
        return self._tracer if candidate is self._base else Tracer(candidate.pattern, self._budget)

    # A string that should match.

    def _unquoted(self) -> list[Proposal] | None:
        """The edits for a pattern that is pasted or is meant for another engine; else None."""
        pattern, text = self._base.pattern, self._target.text
        if self._may_be_pasted and (pasted := pasting_causes(pattern, text, self._budget)):
            return [pasted[0].edits] if pasted[0].edits else []
        if self._may_be_pasted and (habit := find_habit(pattern, text, self._budget)):
            return [[habit.edit]]
        return None

    def _loosened(self) -> Iterator[Candidate]:
        text = self._target.text
        causes = find_causes(self._base.pattern, text, self._budget)
        # A lookaround states a requirement, and to get around that is no repair.
        is_forbidden = any(c.part and has_a_lookaround(c.part.node) for c in causes if c.guard)
        if not (is_forbidden or is_a_typo(text, causes)):
            chains = ChainSearch(self._base, text, self._budget, self._goals.lets_it_in)
            yield from chains.candidates(self._tracer.index, causes, self._most, self._thoroughness)

    # A string that should not.

    def _tightened(self) -> Iterator[Candidate]:
        goal = self._goals.keeps_it_out
        found = search(
            self._base, self._tightenings, goal, self._budget, rounds=_MOST_ROUNDS, depth_first=True
        )
        return islice(found, _MOST_COMPARED if self._selected else self._most)

    def _tightenings(self, earlier: Candidate) -> list[Proposal]:
        from faxp.causes.unwanted.evidence import causes_of
        from faxp.repair.tightening import tightenings
        from faxp.repair.usual_fixes import usual_fixes

        tracer, proposals = self._tracer_of(earlier), list[Proposal]()
        if not (path := tracer.path(self._target.text, self._budget)):
            return []
        match = _unwanted_match(tracer, path, self._target, self._tests, self._budget)
        causes = causes_of(match, self._selected)
        has_evidence = False
        for rank, cause in enumerate(islice(causes, 4 * _MOST_TRIED)):
            # A guess is no way to finish a repair that began on evidence.
            if cause.is_guess and earlier is not self._base:
                break
            features = ["a later cause"] * rank.bit_length()
            features.append("a guess despite evidence" if cause.is_guess and has_evidence else "")
            for edit in tightenings(cause):
                has_evidence |= not cause.is_guess
                self._causes.setdefault(edit.rewrites, cause)
                proposals.append([edit.having(*features)])
                proposals += at_each_place(tracer.index, proposals[-1])
        if self._selected or earlier is not self._base:
            return proposals[:_MOST_TRIED]
        proposals += ([edit.having("usual fix")] for edit in usual_fixes(match))
        return sorted(proposals, key=score_of_edits, reverse=True)[: 2 * self._most]

    # A string that matches with the wrong groups.

    def _regrouped(self) -> Iterator[Candidate]:
        """The candidates for the first account of a wrong result that has any, or else small edits
        of every type."""
        from faxp.repair.regrouping import Regrouper

        accounts = list(self._wrong_results(self._base))
        goal, is_found = self._goals.gives_the_results, False
        for wrong in accounts:
            propose = partial(self._regroupings, wrong)
            found = search(self._base, propose, goal, self._budget, rounds=_MOST_ROUNDS)
            for candidate in self._harmless_first(found):
                is_found |= not self._goals.still_failing(candidate)
                yield candidate
            # Moved parentheses change the group in every string, so a lesser edit may be wanted.
            if is_found and wrong.kind is not CauseKind.BRACKET:
                return
        if accounts and not is_found:
            others = Regrouper(accounts[0]).others()
            found = search(self._base, lambda _: others, goal, self._budget)
            yield from self._harmless_first(found)

    def _wrong_results(self, candidate: Candidate) -> Iterator[WrongResult]:
        tracer = self._tracer_of(candidate)
        finder = candidate.matcher.finder(self._target.text)
        return explain_results(tracer, finder, dict(self._target.results), self._budget)

    def _regroupings(self, first: WrongResult, earlier: Candidate) -> Iterator[Proposal]:
        from faxp.repair.regrouping import Regrouper

        wrong = first if earlier is self._base else next(self._wrong_results(earlier), None)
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
                if cause.kind is not CauseKind.NO_ANCHOR
            ]
        later = [c for c in guarding if c.is_guess and c.kind is not CauseKind.UNSEEN_TEXT]
        yield from _tightenings_for(cause for cause in guarding if cause not in later)
        yield from islice(Regrouper(wrong).of_the_cause(), 2 * _MOST_TRIED)
        yield from _tightenings_for(later)

    def _harmless_first(self, found: Iterator[Candidate]) -> list[Candidate]:
        """The first few candidates. Those that fix more tests and change no group come first."""

        def harm(candidate: Candidate) -> tuple[int, bool]:
            return self._goals.still_failing(candidate), bool(self._goals.changed_group(candidate))

        candidates: list[Candidate] = []
        with suppress(LimitError):
            candidates.extend(islice(found, _MOST_COMPARED))
        return sorted(candidates, key=harm)


def _until_a_limit(items: Iterable[Item]) -> list[Item]:
    """The items that come before a limit. If there is none, the `LimitError` is raised."""
    found: list[Item] = []
    try:
        found.extend(items)
    except LimitError:
        if not found:
            raise
    return found


def _in_order(candidates: Iterable[Candidate]) -> list[Scored]:
    """Candidates that are not ranked by their features, with scores that keep their order."""
    return [Scored(each, CERTAIN - at / 100, {}) for at, each in enumerate(candidates)]


def _tightenings_for(causes: Iterable[MatchCause]) -> Iterator[Proposal]:
    from faxp.repair.tightening import tightenings

    return islice(([edit] for cause in causes for edit in tightenings(cause)), _MOST_TRIED)

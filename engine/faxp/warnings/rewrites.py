"""A rewrite that takes the slow backtracking out of a pattern, and what it is proved to keep."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from faxp import limits
from faxp.budget import Budget
from faxp.editing.comparison import Change, Comparison
from faxp.editing.search import Candidate, Progress, Proposal, search, unedited
from faxp.errors import Error, OutOfTime, Span
from faxp.examples.generate import covering_strings
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, common_end, common_start, like
from faxp.warnings.approximation import Approximation
from faxp.warnings.backreferences import with_references_expanded
from faxp.warnings.backtracking import Exponential, find_exponential
from faxp.warnings.disambiguation import plain_edits, possessives
from faxp.warnings.equivalence import find_difference
from faxp.warnings.polynomial import Polynomial, find_polynomial

_MOST_ROUNDS = 7
_Editor = Callable[[TreeIndex, list[tree.Node]], Iterator[Proposal]]
_Fault = Exponential | Polynomial


class Rewritten(NamedTuple):
    """A pattern that is proved to match the same text wherever it is tried, and the same whole
    strings."""

    text: str
    keeps_groups: bool  # It is proved that each group captures what it did.
    change: Change | None = None  # A string in which one does not.


def find_rewrite(
    pattern: Pattern, fault: _Fault, budget: Budget, *, least: int = 3
) -> Rewritten | None:
    """A rewrite that is not exponential; for a polynomial fault, one of a degree below `least`."""
    if Approximation(with_references_expanded(pattern), endless=False).doubt:
        return None  # Nothing could be proved of it.
    if any(len(around) > _MOST_ROUNDS for _, around in tree.repeats_in(pattern.tree)):
        return None  # A round takes away one level, and each is dear at such a depth.
    samples, steps = _samples(pattern, fault), limits.MAX_REWRITING_STEPS
    # Older engines have no possessive repeats, so those come last.
    for editor, share in ((plain_edits, steps), (possessives, steps // 3)):
        found = _Rewriter(pattern, fault, least, samples, budget.of_checks(share)).best(editor)
        budget.check()
        if found:
            return found
    return None


class _Rewriter:
    """Seeks edits in rounds, each of which takes away some of the ambiguity.

    `samples` refute most edits sooner than a proof. Each string that a proof finds is added.
    """

    def __init__(
        self, pattern: Pattern, fault: _Fault, least: int, samples: list[Text], budget: Budget
    ) -> None:
        self._first, self._budget = unedited(pattern, budget), budget
        self._least, self._samples = least, samples
        self._faults = {self._first: fault}
        self._is_polynomial = isinstance(fault, Polynomial)
        self._best: Rewritten | None = None

    def best(self, editor: _Editor) -> Rewritten | None:
        """The first single edit that keeps the groups too, or else the first rewrite."""

        def propose(earlier: Candidate) -> Iterator[Proposal]:
            for proposal in editor(*_nodes_at_fault(earlier.pattern, self._faults[earlier])):
                if self._best and (len(proposal) > 1 or earlier is not self._first):
                    return
                yield proposal

        found = search(
            self._first,
            propose,
            self._goal,
            self._budget,
            rounds=_MOST_ROUNDS,
            depth_first=self._is_polynomial,
        )
        with suppress(OutOfTime):
            for _ in found:
                if self._best and self._best.keeps_groups:
                    break
        return self._best

    def _goal(self, candidate: Candidate) -> Progress:
        """How far a candidate is a rewrite. One that is becomes the best so far."""
        assert candidate.earlier is not None
        if candidate.pattern.groups.keys() != self._first.pattern.groups.keys():
            return Progress.MISSED
        comparison = Comparison(self._first.matcher, candidate.matcher, self._budget)
        with suppress(Error):
            # Once there is a rewrite, only one that keeps the groups is better.
            if any(each.group == 0 or self._best for each in comparison.changes(self._samples)):
                return Progress.MISSED
            left = self._fault_of(candidate.pattern)
            if left and not _is_less(left, self._faults[candidate.earlier]):
                return Progress.MISSED
            rewritten = self._proved(candidate.pattern, comparison)
            if rewritten and left:
                self._faults[candidate] = left
                return Progress.NEARER
            if rewritten and (rewritten.keeps_groups or not self._best):
                self._best = rewritten
                return Progress.MET
        return Progress.MISSED

    def _fault_of(self, pattern: Pattern) -> _Fault | None:
        """What is left of the slowness in an edited pattern."""
        if exponential := find_exponential(pattern, self._budget, witness=False):
            return exponential
        if not self._is_polynomial:
            return None
        polynomial = find_polynomial(pattern, self._budget, least=self._least, witness=False)
        return polynomial if polynomial.degree >= self._least else None

    def _proved(self, pattern: Pattern, comparison: Comparison) -> Rewritten | None:
        """An edited pattern with what is proved of it; None if a match may change."""
        difference = find_difference(self._first.pattern, pattern, self._budget)
        if difference:
            self._samples.insert(0, difference.text)
            if difference.is_of_the_match:
                return None
        if pattern.mode is not Mode.FULLMATCH and not comparison.keeps_verdicts(Mode.FULLMATCH):
            return None
        change = next(comparison.changes(self._samples), None) if difference else None
        return Rewritten(pattern.source.text, difference is None, change)


def _is_less(left: _Fault, before: _Fault) -> bool:
    """Whether an edit has taken away a fault, though another is left."""
    if isinstance(before, Polynomial):
        return isinstance(left, Polynomial) and left.degree < before.degree
    assert isinstance(left, Exponential)
    return left.attack[:3] != before.attack[:3] or left.loop.start != before.loop.start


def changed_part(old: str, new: str) -> tuple[Span, str]:
    """The one stretch of a text that has to be replaced, and what by."""
    start = common_start(old, new)
    while start and old[start - 1] in "(\\":  # Either would be cut off from what it opens.
        start -= 1
    tail = common_end(old[start:], new[start:])
    return Span(start, len(old) - tail), new[start : len(new) - tail]


def _samples(pattern: Pattern, fault: _Fault) -> list[Text]:
    """Usual strings of a pattern, and short ones with its pump."""
    usual = list(islice(covering_strings(pattern), 12))
    doubled = (text + like(text, " ") + text for text in usual[:2])  # type: ignore[operator]
    pumped: list[Text] = []
    if isinstance(fault, Exponential):
        prefix, pump, suffix, _ = fault.attack
        pumped = [prefix + pump * n + end for n in (1, 3) for end in (suffix, pump[:0])]  # type: ignore[operator]
    return list(dict.fromkeys([*usual, *pumped, *doubled]))


def _nodes_at_fault(pattern: Pattern, fault: _Fault) -> tuple[TreeIndex, list[tree.Node]]:
    """The nodes of an exponential loop, its rivals first; or those of a polynomial's rivals."""
    index = TreeIndex(pattern)
    places = [fault.loop] if isinstance(fault, Exponential) else fault.all_rivals
    inside = [
        node
        for node in index.nodes
        if (span := index.extents.get(node))
        and any(place.start <= span.start and span.end <= place.end for place in places)
    ]
    return index, sorted(inside, key=lambda node: index.extents[node] not in fault.rivals)

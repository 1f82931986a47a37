"""What a candidate has to do to count as a repair of a failing test."""

from faxp.budget import Budget
from faxp.editing.comparison import Comparison
from faxp.editing.edits import EditKind
from faxp.editing.search import Candidate, Progress
from faxp.results.expected import Expectation
from faxp.text import like

# A pattern that matches all of these is taken to match everything.
_PROBES = ("", "~", "qz 70 ~!", "Zq" * 40)


class Goals:
    """The goal for each sort of failure. `first` is the pattern as it was given."""

    def __init__(
        self, first: Candidate, target: Expectation, tests: list[Expectation], budget: Budget
    ) -> None:
        self._first, self._target, self._tests, self._budget = first, target, tests, budget
        self._failing = [t for t in tests if not t.passes and t.text != target.text]

    def lets_it_in(self, candidate: Candidate) -> Progress:
        """How far a candidate lets a rejected string in, without losing a string or matching
        everything."""
        if not (candidate.matcher.meets(self._target) and self.keeps_the_tests(candidate)):
            return Progress.MISSED
        edits, is_slip = candidate.edits, all(edit.is_slip for edit in candidate.edits)
        # Brackets that were meant as text, or were doubly escaped, are no groups.
        may_regroup = is_slip and edits[0].kind in (EditKind.ESCAPE, EditKind.HALVE_BACKSLASHES)
        if not (
            self._keeps_the_groups(candidate)
            or (may_regroup and not self._first.pattern.references)
        ):
            return Progress.MISSED
        if all(candidate.matcher.matches(like(self._target.text, probe)) for probe in _PROBES):
            return Progress.MISSED
        return (
            Progress.MET
            if is_slip
            or Comparison(self._first.matcher, candidate.matcher, self._budget).loses_no_string()
            else Progress.MISSED
        )

    def keeps_it_out(self, candidate: Candidate) -> Progress:
        """How far a candidate keeps an unwanted string out: from everywhere, or from one place."""
        assert candidate.earlier is not None
        edit, text = candidate.proposal[0], self._target.text
        if not (self._keeps_the_groups(candidate) or edit.is_slip):
            return Progress.MISSED
        progress = Progress.MET
        if candidate.matcher.matches(text):
            before, after = (
                each.matcher.finder(text).first() for each in (candidate.earlier, candidate)
            )
            if not (before and after):
                return Progress.MISSED
            # The string may match in several places, or by several branches.
            is_another = (
                after.groups[0].start >= before.groups[0].end or edit.kind is EditKind.REMOVE_BRANCH
            )
            if edit.is_guess or not is_another:
                return Progress.MISSED
            progress = Progress.NEARER
        return progress if self.keeps_the_tests(candidate) else Progress.MISSED

    def gives_the_results(self, candidate: Candidate) -> Progress:
        """How far a candidate gives the groups or the matches that the target states."""
        is_less_sure = candidate.pattern.uncertain & ~self._first.pattern.uncertain
        if is_less_sure or not candidate.matcher.matches(self._target.text):
            return Progress.MISSED
        if candidate.matcher.meets(self._target):
            return Progress.MET if self.keeps_the_tests(candidate) else Progress.MISSED
        is_a_step = candidate.proposal[0].kind not in (EditKind.ANCHOR, EditKind.ADD_FLAG)
        is_nearer = (
            is_a_step and self._keeps_the_groups(candidate) and self.keeps_the_tests(candidate)
        )
        return Progress.NEARER if is_nearer else Progress.MISSED

    def keeps_the_tests(self, candidate: Candidate) -> bool:
        return all(self._meets(candidate, test) for test in self._tests if test.passes)

    def unmended(self, candidate: Candidate) -> int:
        """How many of the rule's other failing tests still fail."""
        return sum(not self._meets(candidate, test) for test in self._failing)

    def _meets(self, candidate: Candidate, test: Expectation) -> bool:
        # A new mode is that of the target's own call, which the tests in its mode share.
        return candidate.matcher.meets(test, None if test.mode is self._target.mode else test.mode)

    def _keeps_the_groups(self, candidate: Candidate) -> bool:
        old, new = self._first.pattern, candidate.pattern
        spellings = old.flavor.spellings
        if spellings.group == spellings.capture and new.groups.keys() > old.groups.keys():
            # Each group captures there. Those that come after all others change no number.
            last = max((group.span.start for group in old.groups.values()), default=-1)
            return all(span.start > last for span, _ in candidate.rewrites)
        return (old.groups.keys(), old.names) == (new.groups.keys(), new.names)

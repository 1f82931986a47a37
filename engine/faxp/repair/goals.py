"""What a candidate has to do to count as a repair of a failing test."""

from itertools import islice

from faxp.budget import Budget
from faxp.editing.comparison import Change, Comparison
from faxp.editing.edits import EditKind
from faxp.editing.search import Candidate, Progress
from faxp.results.expected import ALL, Expectation
from faxp.text import like, varied_first

# A pattern that matches all of these is taken to match everything.
_PROBES = ("", "~", "qz 70 ~!", "Zq" * 40)
_MOST_TRIED = 25  # Of the tests of one verdict, for each candidate.
_MOST_WATCHED = 60  # Of the passing tests, for whether their groups change.


class Goals:
    """The goal for each sort of failure. `first` is the pattern as it was given."""

    def __init__(
        self, first: Candidate, target: Expectation, tests: list[Expectation], budget: Budget
    ) -> None:
        self._first, self._target, self._tests, self._budget = first, target, tests, budget
        self._failing = [t for t in tests if not t.passes and t.text != target.text][:_MOST_TRIED]
        self._passing = [test for test in tests if test.passes]
        self._first_passing = [
            test
            for verdict in (False, True)
            for test in islice((t for t in self._passing if t.matches is verdict), _MOST_TRIED)
        ]

    def lets_it_in(self, candidate: Candidate) -> Progress:
        """Whether a candidate lets a rejected string in, without matching everything."""
        if not (candidate.matcher.meets(self._target) and self.keeps_the_tests(candidate)):
            return Progress.MISSED
        edit = candidate.proposal[0]
        # Parentheses that were meant as text, or were doubly escaped, are no groups.
        may_regroup = edit.is_slip and edit.kind in (EditKind.ESCAPE, EditKind.HALVE_BACKSLASHES)
        if not (
            self._keeps_the_groups(candidate)
            or (may_regroup and not self._first.pattern.references)
        ):
            return Progress.MISSED
        if all(candidate.matcher.matches(like(self._target.text, probe)) for probe in _PROBES):
            return Progress.MISSED
        return Progress.MET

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
            # A search for a range of numbers also finds the end of a longer number.
            is_cut = edit.kind is EditKind.LIMIT
            if edit.is_guess or not (is_another or is_cut):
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
        """Whether the first passing tests still pass. This is the quick check, for the search."""
        return all(self.meets(candidate, test) for test in self._first_passing)

    def keeps_all_tests(self, candidate: Candidate) -> bool:
        return all(self.meets(candidate, test) for test in self._passing)

    def still_failing(self, candidate: Candidate) -> int:
        """How many of the rule's other failing tests still fail."""
        return sum(not self.meets(candidate, test) for test in self._failing)

    def changed_group(self, candidate: Candidate) -> Change | None:
        """A group that the candidate changes in a passing test. The whole match counts where there
        are no groups, or the target states it."""
        target = self._target
        watched = (t.text for t in self._tests if t.passes and t.matches and t.mode is target.mode)
        has_groups = self._first.pattern.groups
        if not (has_groups or target.results):
            return None
        texts = varied_first(text for text in watched if text != target.text)[:_MOST_WATCHED]
        whole_counts = not has_groups or any(key in (0, ALL) for key, _ in target.results)
        changes = Comparison(self._first.matcher, candidate.matcher, self._budget).changes(texts)
        return next((each for each in changes if each.group or whole_counts), None)

    def meets(self, candidate: Candidate, test: Expectation) -> bool:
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

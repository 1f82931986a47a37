"""Ranking repairs: candidate edits to a pattern are tried against its tests, smallest first."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from faxp.automata.match.backtrack import Backtracker, Match
from faxp.budget import Budget
from faxp.causes.details import alignment_of
from faxp.compiled_rule import CompiledRule
from faxp.errors import InputError, LimitError, PatternError, UnsupportedError
from faxp.repair.loosening import loosenings
from faxp.repair.pattern_edits import PatternEdit, RepairKind
from faxp.repair.tightening import tightenings
from faxp.settings import Mode
from faxp.syntax.pattern import check_flags, parse
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, as_text, like

MOST_REPAIRS = 3
_MOST_FAILURES_STUDIED = 2
_MOST_MATCHES_STUDIED = 12
# An edit that is this much larger than the best is not worth a look.
_WORTH_A_LOOK = 1.2


class Expectation(NamedTuple):
    """A test of the pattern under repair. `rule` is that pattern with the test's own settings."""

    rule: CompiledRule
    text: Text
    wanted: bool
    passes: bool


class Candidate(NamedTuple):
    still_failing: int
    edit: PatternEdit
    pattern: Text
    flags: str


class RepairSearch:
    """Seeks edits that make `target` pass, and break none of `tests`."""

    def __init__(self, pattern: Text, target: Expectation, tests: Iterable[Expectation]) -> None:
        self._written, self._pattern = pattern, target.rule.own_pattern()
        self._target, self._tests = target, list(tests)

    def ranked(self, budget: Budget) -> list[Candidate]:
        """The smallest edit, and then those that leave the fewest tests failing."""
        found: list[Candidate] = []
        seen = {(self._written, self._pattern.flags)}
        with suppress(LimitError):
            for edit in sorted(self._edits(budget.share(0.5))):
                whole = [each for each in found if not each.still_failing]
                if len(whole) >= MOST_REPAIRS or (
                    whole and edit.size > whole[0].edit.size + _WORTH_A_LOOK
                ):
                    break
                if (edited := self._applied(edit)) not in seen:
                    seen.add(edited)
                    if (failing := self.still_failing(*edited, budget)) is not None:
                        found.append(Candidate(failing, edit, *edited))
        return [*found[:1], *sorted(found[1:], key=lambda each: (each.still_failing, each.edit))]

    def still_failing(self, pattern: Text, flags: str, budget: Budget) -> int | None:
        """How many tests a pattern fails; None if it fails the target or breaks a test."""
        budget.check()
        matchers: dict[Mode, Backtracker] = {}  # They need no automaton.
        flavor, failing = self._pattern.flavor, 0
        try:
            check_flags(flavor, flags)
            for at, test in enumerate([self._target, *self._tests], -1):
                if (mode := test.rule.own_pattern().mode) not in matchers:
                    parsed = parse(pattern, flavor, mode, flags)
                    matchers[mode] = Backtracker(parsed, budget, groups=False)
                if (matchers[mode].match(test.text, budget) is not None) != test.wanted:
                    if test.passes:  # It is likely to stop the next edit too.
                        self._tests.insert(0, self._tests.pop(at))
                    if test.passes or test is self._target:
                        return None
                    failing += 1
        except (PatternError, UnsupportedError, InputError):
            return None
        return failing

    def _edits(self, budget: Budget) -> Iterator[PatternEdit]:
        index, target = TreeIndex(self._pattern), self._target
        alike = (test for test in self._tests if not test.passes and test.wanted == target.wanted)
        failing = list(dict.fromkeys((target, *alike)))[:_MOST_FAILURES_STUDIED]
        passing = [t for t in self._tests if t.passes and t.wanted][:_MOST_MATCHES_STUDIED]
        with suppress(LimitError):
            kept = [] if target.wanted else [r for t in passing for r in _reading(t, budget)]
            for test in failing:
                rule, text, wanted, _ = test
                if wanted:
                    aligned = (
                        alignment_of(rule, text, f, budget) for f in rule.fixes(text, budget)
                    )
                    yield from loosenings(index, as_text(text), filter(None, aligned))
                for reading in () if wanted else _reading(test, budget):
                    yield from tightenings(index, reading, kept)

    def _applied(self, edit: PatternEdit) -> tuple[Text, str]:
        source, flags = self._pattern.source, self._pattern.flags
        text = source.text
        for span, new in reversed(edit.rewrites):
            start, end = source.locate(span)
            text = text[:start] + new + text[end:]
        if edit.kind in (RepairKind.ADD_FLAG, RepairKind.DROP_FLAG) and not edit.rewrites:
            flags = flags.replace(edit.old, "") + edit.new
        return like(self._written, text), flags


def _reading(test: Expectation, budget: Budget) -> Iterator[tuple[str, Match]]:
    if match := test.rule.match(test.text, budget):
        yield as_text(test.text), match

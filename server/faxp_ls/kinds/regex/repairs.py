"""The engine's repairs of a regex, and the edits to the file that make them."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from faxp import limits
from faxp.budget import Budget, given_up_after
from faxp.causes import Diagnosis, Suspect, diagnose_match, diagnose_rejection
from faxp.editing import EditKind, PatternEdit
from faxp.errors import Span
from faxp.repair import (
    Repaired,
    RepairSearch,
    cause_of_the_match,
    causes_of_match,
    joint_repairs,
    suspects_of,
)
from faxp.results import Expectation
from faxp.text import like
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.lazy_list import LazyList
from faxp_ls.analysis.repairs import Repair, expectation_of, expectations_beside, repair_budget
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.document.model import RuleDef, RuleSpec
from faxp_ls.document.rewriting import keeping_escapes, rewritten
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.regex.flavor_pitfalls import deciding_escapes
from faxp_ls.kinds.regex.paths import tracer_of
from faxp_ls.kinds.regex.wording.edits import edit_phrase
from faxp_ls.render.prose import plain
from faxp_ls.render.repairs import repair_title

_SEARCHES_FOR_ALL = 3  # The search for a repair of several tests may take as long as so many.


class FailingTest(NamedTuple):
    """A failing test of a regex, with all of the rule's tests.

    `selected` is the substring that should keep the target's string out.
    """

    spec: RuleSpec
    target: Expectation
    tests: tuple[Expectation, ...]
    selected: Span | None = None
    is_alone: bool = False  # The file has no way to write a repair of all its failing tests.

    @classmethod
    def of(cls, verdict: Verdict) -> "FailingTest":
        assert verdict.query is not None
        target, tests = expectation_of(verdict), expectations_beside(verdict)
        return cls(verdict.query.specs[0], target, tests, verdict.case.test.selected)


def causes_of_a_match(failing: FailingTest, budget: Budget) -> Diagnosis | None:
    """The diagnosis of an unwanted match, which agrees with its best repair."""
    spec, target, tests, selected, _ = failing
    causes = causes_of_match(tracer_of(spec), target, tests, budget, selected)
    best = None if selected else _best_repair(failing, budget.share(0.6))
    cause = cause_of_the_match(causes, best)
    return diagnose_match(cause) if cause else None


def causes_of_a_rejection(failing: FailingTest, budget: Budget) -> Diagnosis | None:
    """The diagnosis of a string that should match, which agrees with its best repair."""
    text = failing.target.text

    def find_suspects(share: Budget) -> list[Suspect]:
        best = _best_repair(failing, share)
        return suspects_of(best, text, share) if best else []

    rule = compiled((failing.spec,))
    return diagnose_rejection(rule, text, budget, may_be_pasted=True, find_suspects=find_suspects)


def _best_repair(failing: FailingTest, budget: Budget) -> Repaired | None:
    """The first repair, if it is found within the budget."""
    if len(failing.spec.pattern) <= limits.MAX_TWICE_REPAIRED_PATTERN:
        try:
            with given_up_after(budget.remaining):
                return next(iter(_repairs_of(failing)), None)
        except Exception:
            return None  # The search for repairs meets the same fault, and reports it.
    return None


def _bytes_held(key: FailingTest | tuple[RuleSpec, tuple[Expectation, ...]], _: object) -> int:
    """A search that is not finished keeps some dozens of candidates."""
    return 100_000 + 10_000 * len(key[0].pattern)


@CACHES.explanations.memoize(_bytes_held)
def _joint_repairs(key: tuple[RuleSpec, tuple[Expectation, ...]]) -> list[Repaired]:
    spec, tests = key
    return joint_repairs(tracer_of(spec), tests, repair_budget(_SEARCHES_FOR_ALL))


@CACHES.explanations.memoize(_bytes_held)
def _repairs_of(failing: FailingTest) -> LazyList[Repaired]:
    """A failing test's repairs. A hover needs only the first, and waits for no others."""
    return LazyList(partial(_searched, failing))


def _searched(failing: FailingTest) -> Iterator[Repaired]:
    """The repairs that fix several failing tests, and then those of this one alone."""
    spec, target, tests, selected, is_alone = failing
    tests = tests if target in tests else (*tests, target)
    joint = []
    if not (selected or is_alone) and sum(not test.passes for test in tests) > 1:
        joint = [each for each in _joint_repairs((spec, tests)) if target in each.fixed]
        if whole := [each for each in joint if each.tally.fixed == each.tally.failing]:
            yield from whole
            return
    yield from joint
    for repaired in RepairSearch(
        tracer_of(spec), target, tests, repair_budget(), selected
    ).repairs():
        if all(not repaired.is_the_same_as(other) for other in joint):
            yield repaired


def find_repairs(failing: FailingTest) -> Iterator[tuple[Repair, Repaired]]:
    """The repairs of a pattern, wherever it is written. No two have one title."""
    titles = set()
    for repaired in _repairs_of(failing):
        repair = _as_a_repair(failing.spec, repaired)
        if (title := plain(repair_title(repair, failing.target.text, edit_phrase))) not in titles:
            titles.add(title)
            yield repair, repaired


def repairs_of_all(spec: RuleSpec, tests: tuple[Expectation, ...]) -> list[Repair]:
    """The repairs of several failing tests together, or of as many of them as can be fixed."""
    return [_as_a_repair(spec, each) for each in _joint_repairs((spec, tests))]


def _as_a_repair(spec: RuleSpec, repaired: Repaired) -> Repair:
    new = repaired.pattern
    return Repair(
        repaired.edits,
        like(spec.pattern, new.source.text),
        new.flags,
        new.mode.value,
        any(test.matches for test in repaired.fixed),
        gains=repaired.gains,
        loses=repaired.loses,
        loses_nothing=repaired.loses_nothing,
        tally=repaired.tally,
        change=repaired.change,
        capture=repaired.capture,
        comes_first=repaired.is_of_quoting,
    )


def placed_repairs(rule: RuleDef, verdict: Verdict) -> Iterator[Repair]:
    """The repairs of a failing test that the rule's file has a way to write."""
    assert verdict.query is not None
    test, failing = verdict.case.test, FailingTest.of(verdict)
    spec, target, tests, *_ = failing
    pattern, eaten = compiled((spec,)).own_pattern(), deciding_escapes(rule, verdict.query)
    if eaten and (edits := keeping_escapes(rule)):
        kind = EditKind.RAW_STRING if eaten.syntax.has_raw_strings else EditKind.DOUBLE_BACKSLASH
        if RepairSearch(tracer_of(spec), target, tests, repair_budget()).holds(eaten.intended):
            edit = PatternEdit(kind, eaten.escapes[0].written, "")
            intended = like(spec.pattern, eaten.intended), spec.flags, pattern.mode
            yield Repair([edit], *intended, target.matches, edits, comes_first=True)
            return
    is_placed = False
    for asked in (failing, failing._replace(is_alone=True)):
        for repair, repaired in find_repairs(asked):
            edits = rewritten(rule, repaired.rewrites, repair.flags, pattern.flavor.inline_flags)
            if repaired.pattern.mode is not pattern.mode:
                edits = [*(edits or ()), Replacement(test.call, repair.mode)] if test.call else None
            if edits:
                is_placed = True
                yield repair._replace(replacements=edits)
        if is_placed or not any(len(each.fixed) > 1 for each in _repairs_of(failing)):
            return

"""The search for a pattern's warnings: each kind within its limits, and only once.

A thread that seeks them pauses for others, so it holds no lock that those might wait for.
"""

import math
from collections.abc import Callable, Hashable
from contextlib import suppress
from enum import Enum, auto
from functools import partial
from typing import NamedTuple, TypeVar, cast

from faxp import limits
from faxp.budget import Budget
from faxp.causes import CauseKind
from faxp.editing import Change
from faxp.errors import Error, LimitError, Span
from faxp.syntax import Pattern, TreeIndex, reworded
from faxp.text import Text
from faxp.toolkit import QUICK_STATES
from faxp.warnings import (
    AlwaysMatching,
    DeadBranch,
    Exponential,
    Pitfall,
    Polynomial,
    Rewritten,
    find_always_matching,
    find_conflict,
    find_dead_branches,
    find_exponential,
    find_harm,
    find_pitfalls,
    find_polynomial,
    find_rewrite,
    seconds_on,
)
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.compiling import CompileError, compile_error, compiled
from faxp_ls.document.diagnostic import DiagnosticCode
from faxp_ls.document.model import RuleSpec

_Result = TypeVar("_Result")

IN_TIME = "in time"
NOT_YET = "not yet"
SLOW_SECONDS = 1


class Undecided(NamedTuple):
    reason: str  # `IN_TIME`, or what is not modelled.
    may_explode: bool = True  # Else only the degree is open.


Growth = Exponential | Polynomial | Undecided


class Scope(Enum):
    """What a pattern is, which decides what is sought in it and how hard."""

    ONE_OF_MANY = auto()
    ALONE = auto()  # The user asks about just this one.
    PIECE = auto()  # Its ends, mode and flags may be others, so no fix of its speed is proved.


class Warnings(NamedTuple):
    """A pattern's warnings. Spans are in its scanned text."""

    pattern: Pattern
    pitfalls: list[Pitfall]
    conflict: tuple[Span, ...] | None = None
    dead_branches: tuple[DeadBranch, ...] = ()
    exponential: Exponential | None = None
    polynomial: Polynomial | None = None
    rewritten: Rewritten | None = None  # For either of the two.
    undecided: str = ""  # Why it may have more.


def pattern_of(spec: RuleSpec) -> Pattern | None:
    """A spec's parsed pattern; None if it cannot be read, or is too long to look into."""
    with suppress(Error):
        if len(spec.pattern) <= limits.MAX_REPAIRED_PATTERN:
            if not spec.alphabet and (pattern := spec.tree()):
                return pattern
            return None if compile_error(spec) else compiled((spec,)).pattern
    return None


def warnings_of(
    spec: RuleSpec,
    budget: Budget | None,
    degree: int | None = None,
    scope: Scope = Scope.ONE_OF_MANY,
) -> Warnings | None:
    """A pattern's warnings, or None if it has none. With no budget, only if known already.

    Polynomial time is one from `degree` on, and never if that is None.
    """
    found = warnings_or_error(spec, budget, degree, scope)
    return found if isinstance(found, Warnings) else None


def warnings_or_error(
    spec: RuleSpec, budget: Budget | None, degree: int | None, scope: Scope
) -> Warnings | CompileError | None:
    """As `warnings_of`, but with the error of a pattern that cannot be looked into."""

    def compute(budget: Budget) -> Warnings | CompileError | None:
        if not (pattern := pattern_of(spec)):
            return _why_unread(spec)
        warnings = _WarningSearch(spec, pattern, scope, budget).warnings(degree)
        return warnings if warnings.conflict is not None or any(warnings[1:]) else None

    return _cached((warnings_of, spec, degree, scope), spec, compute, budget)


def _why_unread(spec: RuleSpec) -> CompileError | None:
    if len(spec.pattern) > limits.MAX_REPAIRED_PATTERN:
        message = f"it is longer than the limit of {limits.MAX_REPAIRED_PATTERN:,} characters"
        return CompileError(DiagnosticCode.LIMIT, message, None)
    return compile_error(spec)


class _WarningSearch:
    """Seeks each kind of warning in one pattern, and notes the first that it cannot decide."""

    def __init__(self, spec: RuleSpec, pattern: Pattern, scope: Scope, budget: Budget) -> None:
        self._spec, self._pattern, self._scope, self._budget = spec, pattern, scope, budget
        self._undecided: list[str] = []

    def warnings(self, degree: int | None) -> Warnings:
        index, is_piece = TreeIndex(self._pattern), self._scope is Scope.PIECE
        pitfalls = self._find("slips", lambda budget: list(find_pitfalls(index, budget)))
        found = Warnings(self._pattern, pitfalls or [])
        if not is_piece:
            conflict = self._find("a string that matches", partial(find_conflict, index))
            found = found._replace(conflict=conflict)
        if found.conflict is None and self._spec.has_order:
            dead = self._find(
                "dead branches", partial(find_dead_branches, index, is_piece=is_piece)
            )
            if dead is None:
                dead = find_dead_branches(index, self._budget, is_piece=True)
            found = found._replace(dead_branches=tuple(dead))
            found = self._with_slowness(found, degree) if self._spec.backtracks else found
            found = self._without_what_a_range_hides(found)
        return found._replace(undecided=self._undecided[-1] if self._undecided else "")

    def _without_what_a_range_hides(self, found: Warnings) -> Warnings:
        """The warnings, less the dead branches that the fix of a wide range brings back."""
        slips = [each for each in found.pitfalls if each.kind is CauseKind.WIDE_RANGE]
        if not (slips and found.dead_branches):
            return found
        source = self._pattern.source
        with suppress(Error):
            text = source.rewritten(rewrite for each in slips for rewrite in each.rewrites)
            fixed, budget = reworded(self._pattern, text), _budget_of_one_search(self._budget)
            left = find_dead_branches(TreeIndex(fixed), budget)
            written = {fixed.source.excerpt(each.span) for each in left}
            dead = (each for each in found.dead_branches if source.excerpt(each.span) in written)
            found = found._replace(dead_branches=tuple(dead))
        self._budget.check()
        return found

    def _with_slowness(self, found: Warnings, degree: int | None) -> Warnings:
        """The warnings with that of exponential or polynomial time, and with its rewrite."""
        exponential = _exponential_of(self._spec, self._pattern, self._budget)
        if isinstance(exponential, Undecided):
            self._note("exponential time", exponential.reason)
            return found
        if exponential:
            # A branch in the loop that another hides is the same fault.
            loop = range(*exponential.loop)
            dead = tuple(each for each in found.dead_branches if each.span.start not in loop)
            rewritten = self._rewrite(partial(find_rewrite, self._pattern, exponential))
            return found._replace(dead_branches=dead, exponential=exponential, rewritten=rewritten)
        if degree is None:
            return found
        steps = 0 if self._scope is Scope.ALONE else limits.MAX_DEGREE_STEPS
        find = partial(find_polynomial, self._pattern, least=degree, most_steps=steps)
        polynomial = self._find("polynomial time", find)
        if not polynomial or polynomial.degree < degree:
            return found
        if not polynomial.witness:
            self._undecided.append(
                f"its time may be of degree {polynomial.degree}, with no witness"
            )
            return found
        rewritten = self._rewrite(partial(find_rewrite, self._pattern, polynomial, least=degree))
        return found._replace(polynomial=polynomial, rewritten=rewritten)

    def _rewrite(self, find: Callable[[Budget], Rewritten | None]) -> Rewritten | None:
        return None if self._scope is Scope.PIECE else _find_or(find, None, self._budget)

    def _find(self, sought: str, find: Callable[[Budget], _Result]) -> _Result | None:
        """What `find` returns; None if an error or the limit of one search ends it."""
        try:
            return find(_budget_of_one_search(self._budget))
        except Error as error:
            self._budget.check()
            self._note(sought, _why_undecided(error))
            return None

    def _note(self, sought: str, reason: str) -> None:
        ending = "reached its limit" if reason == IN_TIME else f"stopped: {reason}"
        self._undecided.append(f"the search for {sought} {ending}")


def always_matching(spec: RuleSpec, budget: Budget | None) -> tuple[Pattern, AlwaysMatching] | None:
    """A pattern that every string matches, with its fix. With no budget, only if known already."""

    def compute(budget: Budget) -> tuple[Pattern, AlwaysMatching] | None:
        if not (pattern := pattern_of(spec)) or pattern.tree.width.fewest:
            return None
        found = _find_or(partial(find_always_matching, TreeIndex(pattern)), None, budget)
        return (pattern, found) if found else None

    return _cached((always_matching, spec), spec, compute, budget)


def _polynomial_of(pattern: Pattern, budget: Budget) -> Polynomial | Undecided:
    """The degree of a pattern that is not exponential."""
    try:
        return find_polynomial(pattern, _budget_of_one_search(budget), witness=False)
    except Error as error:
        budget.check()
        return Undecided(_why_undecided(error), may_explode=False)


def growth_of(spec: RuleSpec, budget: Budget) -> Growth | None:
    """How the real engine's time grows with the string; None if it does not backtrack."""

    def compute(budget: Budget) -> Growth | None:
        if not (spec.backtracks and (pattern := pattern_of(spec))):
            return None
        return _exponential_of(spec, pattern, budget) or _polynomial_of(pattern, budget)

    try:
        return _cached((growth_of, spec), spec, compute, budget)
    except LimitError:
        known = CACHES.answers.peek((_exponential_of, spec))
        return Undecided(IN_TIME, may_explode=known is None)


def real_seconds(spec: RuleSpec, text: Text, budget: Budget | None, *, is_long: bool) -> float:
    """Roughly the real engine's time on a string if that is slow, and else 0.

    The steps on one that `is_long` are counted only if the pattern's growth asks for it.
    """

    def compute(budget: Budget) -> float:
        pattern = compiled((spec,)).pattern if spec.backtracks and not spec.excluded else None
        if not pattern or (is_long and _is_surely_quick(spec, pattern, text, budget)):
            return 0.0
        steps = _budget_of_one_search(budget)
        seconds = seconds_on(pattern, text, steps)
        budget.check()
        return seconds

    seconds = _cached((real_seconds, spec, text), spec, compute, budget, len(text)) or 0.0
    return seconds if seconds >= SLOW_SECONDS else 0.0


def _is_surely_quick(spec: RuleSpec, pattern: Pattern, text: Text, budget: Budget) -> bool:
    """Whether a text's steps need no counting, as the pattern's growth keeps them few."""
    if len(spec.pattern) > limits.MAX_REPAIRED_PATTERN or pattern.tree.reads > QUICK_STATES:
        return True  # At any rate it is too large to count.
    growth = growth_of(spec, budget)
    steps = len(text) ** growth.degree if isinstance(growth, Polynomial) else math.inf
    return bool(steps < pattern.backtracking.steps_per_second / 10)


def harm_of(spec: RuleSpec, meant: str, flags: str, budget: Budget | None) -> Change | None:
    """A string on which a pattern differs from the one that was meant, with these flags."""

    def compute(budget: Budget) -> Change | None:
        if not (pattern := pattern_of(spec)):
            return None
        return _find_or(
            lambda b: find_harm(pattern, reworded(pattern, meant, flags), (), b), None, budget
        )

    return _cached((harm_of, spec, meant, flags), spec, compute, budget)


def _exponential_of(
    spec: RuleSpec, pattern: Pattern, budget: Budget
) -> Exponential | Undecided | None:
    """A pattern's exponential backtracking, or `Undecided`; None if it has none. It is cached."""

    def compute(budget: Budget) -> Exponential | Undecided | None:
        try:
            return find_exponential(pattern, _budget_of_one_search(budget))
        except Error as error:
            budget.check()
            return Undecided(_why_undecided(error))

    return _cached((_exponential_of, spec), spec, compute, budget)


def _budget_of_one_search(budget: Budget) -> Budget:
    """The budget within the limit on the search for one kind of warning."""
    return budget.of_checks(limits.MAX_WARNING_STEPS)


def _why_undecided(error: Error) -> str:
    """An error as the reason of an `Undecided`: `IN_TIME` for a limit, and else its message."""
    return IN_TIME if isinstance(error, LimitError) else str(error)


def _find_or(find: Callable[[Budget], _Result], otherwise: _Result, budget: Budget) -> _Result:
    """What `find` returns, or `otherwise` if an error or the limits of one search end it.

    Raises `OutOfTime` if it was `budget` that ended the search.
    """
    with suppress(Error):
        otherwise = find(_budget_of_one_search(budget))
    budget.check()
    return otherwise


def _cached(
    key: Hashable,
    spec: RuleSpec,
    compute: Callable[[Budget], _Result],
    budget: Budget | None,
    more_bytes: int = 0,
) -> _Result | None:
    """The cached answer for `key`, computed if need be; None if that is needed with no budget."""
    if (known := CACHES.answers.peek(key)) is None and budget:
        answer = compute(budget)
        held = spec.bytes_held + more_bytes
        if isinstance(answer, Warnings):  # They hold the pattern's tree.
            held += 300 * len(spec.pattern)
        known = CACHES.answers.put(key, (answer,), held)
    return cast("_Result | None", known and known[0])

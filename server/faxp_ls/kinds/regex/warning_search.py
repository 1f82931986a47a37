"""The search for a pattern's warnings: each kind within its limits, and only once.

A thread that seeks them pauses for others, so it holds no lock that those might wait for.
"""

import math
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from time import thread_time
from typing import NamedTuple, TypeVar, cast

from faxp import limits
from faxp.budget import Budget
from faxp.editing import Change
from faxp.errors import Error, LimitError, Span
from faxp.syntax import Pattern, TreeIndex, reworded
from faxp.text import Text
from faxp.toolkit import QUICK_STATES
from faxp.warnings import (
    DeadBranch,
    Exponential,
    Pitfall,
    Polynomial,
    Rewritten,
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
from faxp_ls.analysis.compiling import compile_error, compiled
from faxp_ls.document.model import RuleSpec

_Result = TypeVar("_Result")

IN_TIME = "in time"
SLOW_SECONDS = 1
SHORTEST_SLOW, SHORT_TEXT = 15, 100


class Undecided(NamedTuple):
    reason: str  # `IN_TIME`, or what is not modelled.
    may_explode: bool = True  # Else only the degree is open.


Growth = Exponential | Polynomial | Undecided


class Warnings(NamedTuple):
    """Spans are in the pattern's scanned text."""

    pattern: Pattern
    pitfalls: list[Pitfall]
    conflict: tuple[Span, ...] | None = None
    dead_branches: tuple[DeadBranch, ...] = ()
    exponential: Exponential | None = None
    polynomial: Polynomial | None = None
    rewritten: Rewritten | None = None  # For either of the two.


def pattern_of(spec: RuleSpec) -> Pattern | None:
    """A spec's parsed pattern; None if it cannot be read, or is too long to look into."""
    with suppress(Error):
        if len(spec.pattern) <= limits.MAX_REPAIRED_PATTERN:
            if not spec.alphabet and (pattern := spec.tree()):
                return pattern
            return None if compile_error(spec) else compiled((spec,)).pattern
    return None


def warnings_of(
    spec: RuleSpec, budget: Budget | None, degree: int | None = None
) -> Warnings | None:
    """A pattern's warnings, or None if it has none. With no budget, only if known already.

    Polynomial time is one from `degree` on, and never if that is None.
    """

    def compute(budget: Budget) -> Warnings | None:
        if not (pattern := pattern_of(spec)):
            return None
        index = TreeIndex(pattern)
        warnings = Warnings(pattern, _find_or(lambda b: list(find_pitfalls(index, b)), [], budget))
        if (conflict := _find_or(lambda b: find_conflict(index, b), None, budget)) is not None:
            return warnings._replace(conflict=conflict)
        if not spec.backtracks:
            return warnings
        dead: list[DeadBranch] = _find_or(lambda b: find_dead_branches(index, b), [], budget)
        warnings = warnings._replace(dead_branches=tuple(dead))
        return _with_slowness(warnings, spec, degree, budget)

    def compute_if_any(budget: Budget) -> Warnings | None:
        warnings = compute(budget)
        return (
            warnings if warnings and (warnings.conflict is not None or any(warnings[1:])) else None
        )

    return _cached((warnings_of, spec, degree), spec, compute_if_any, budget)


def _with_slowness(
    warnings: Warnings, spec: RuleSpec, degree: int | None, budget: Budget
) -> Warnings:
    """The warnings with that of exponential or polynomial time, and with its rewrite."""
    pattern = warnings.pattern
    exponential = _exponential_of(spec, pattern, budget)
    if isinstance(exponential, Exponential):
        rewritten = _find_or(partial(find_rewrite, pattern, exponential), None, budget)
        # A branch in the loop that another hides is the same fault.
        loop = range(*exponential.loop)
        dead = tuple(each for each in warnings.dead_branches if each.span.start not in loop)
        return warnings._replace(dead_branches=dead, exponential=exponential, rewritten=rewritten)
    if exponential or degree is None:
        return warnings
    polynomial = _polynomial_of(spec, pattern, degree, budget)
    if not (isinstance(polynomial, Polynomial) and polynomial.witness):
        return warnings
    rewritten = _find_or(partial(find_rewrite, pattern, polynomial, least=degree), None, budget)
    return warnings._replace(polynomial=polynomial, rewritten=rewritten)


def _polynomial_of(
    spec: RuleSpec, pattern: Pattern, least: int, budget: Budget
) -> Polynomial | Undecided:
    """The degree of a pattern that is not exponential; 1 for any below `least`."""

    def compute(budget: Budget) -> Polynomial | Undecided:
        try:
            return find_polynomial(pattern, _budget_of_one_search(budget), least=least)
        except Error as error:
            budget.check()
            return Undecided(_why_undecided(error), may_explode=False)

    found = _cached((_polynomial_of, spec, least), spec, compute, budget)
    assert found is not None
    return found


def growth_of(spec: RuleSpec, budget: Budget) -> Growth | None:
    """How the real engine's time grows with the string; None if it does not backtrack."""

    def compute(budget: Budget) -> Growth | None:
        if not (spec.backtracks and (pattern := pattern_of(spec))):
            return None
        return _exponential_of(spec, pattern, budget) or _polynomial_of(spec, pattern, 2, budget)

    try:
        return _cached((growth_of, spec), spec, compute, budget)
    except LimitError:
        known = CACHES.answers.peek((_exponential_of, spec))
        return Undecided(IN_TIME, may_explode=known is None)


def real_seconds(spec: RuleSpec, text: Text, budget: Budget | None) -> float:
    """Roughly the real engine's time on a string if that is slow, and else 0."""

    def compute(budget: Budget) -> float:
        pattern = compiled((spec,)).pattern if spec.backtracks and not spec.excluded else None
        if not pattern or (
            len(text) > SHORT_TEXT and _is_surely_quick(spec, pattern, text, budget)
        ):
            return 0.0
        steps = _budget_of_one_search(budget)
        seconds = seconds_on(pattern, text, steps)
        budget.check()
        return seconds

    if len(text) < SHORTEST_SLOW:
        return 0.0
    seconds = _cached((real_seconds, spec, text), spec, compute, budget, len(text)) or 0.0
    return seconds if seconds >= SLOW_SECONDS else 0.0


def _is_surely_quick(spec: RuleSpec, pattern: Pattern, text: Text, budget: Budget) -> bool:
    """Whether a text's steps need no counting, as the pattern's growth keeps them few."""
    if len(spec.pattern) > limits.MAX_REPAIRED_PATTERN or pattern.tree.reads > QUICK_STATES:
        return True  # At any rate it is too large to count.
    growth = growth_of(spec, budget)
    steps = len(text) ** growth.degree if isinstance(growth, Polynomial) else math.inf
    return bool(steps < pattern.flavor.steps_per_second / 10)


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
    """The budget within the limits on the search for one kind of warning.

    A huge pattern's steps take long, so time counts too: the thread's own, without the pauses.
    """
    deadline = thread_time() + limits.MAX_WARNING_SECONDS
    return budget.of_checks(limits.MAX_WARNING_STEPS).until(lambda: thread_time() > deadline)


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

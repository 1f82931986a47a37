"""The decisions whose edits give a test the results that it expects."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from faxp.budget import Budget
from faxp.causes.cause import DetailedCause
from faxp.causes.rejection import find_causes
from faxp.errors import Error, OutOfTime
from faxp.repair.pattern_edits import RepairKind
from faxp.results.edits import Decision, Decisions
from faxp.results.expected import Difference, Expected, differences
from faxp.results.finder import Finder
from faxp.settings import Mode
from faxp.syntax.pattern import Pattern, parse
from faxp.text import Text, like


class Outcome(NamedTuple):
    """What one test wants of a pattern."""

    text: Text
    mode: Mode
    matches: bool
    expected: Expected


class Mended(NamedTuple):
    decision: Decision
    pattern: Text
    flags: str


def gives(
    model: Pattern, written: Text, flags: str, outcomes: Sequence[Outcome], budget: Budget
) -> bool:
    """Whether another pattern of the same flavor gives all of these."""
    try:
        parsed = {
            mode: parse(written, model.flavor, mode, flags) for mode in {o.mode for o in outcomes}
        }
        for each in outcomes:
            budget.check()
            finder = Finder(parsed[each.mode], each.text, budget)
            if bool(finder.first()) != each.matches:
                return False
            if each.expected and any(differences(finder, each.expected)):
                return False
    except OutOfTime:
        raise
    except Error:
        return False
    return True


def mendings(
    finder: Finder,
    written: Text,
    difference: Difference,
    outcomes: Sequence[Outcome],
    budget: Budget,
) -> Iterator[Mended]:
    """`written` is the pattern as it was given. The first outcome is the failing test's."""
    pattern, tried = finder.pattern, set()
    for decision in Decisions(finder, difference):
        edit, flags = decision.edit, pattern.flags
        text = pattern.source.rewritten(edit.rewrites)
        if edit.kind is RepairKind.ADD_FLAG:
            flags += edit.new
        elif edit.kind is RepairKind.DROP_FLAG:
            flags = flags.replace(edit.old, "")
        if (text, flags) not in tried and gives(
            pattern, like(written, text), flags, outcomes, budget
        ):
            yield Mended(decision, like(written, text), flags)
        tried.add((text, flags))


def why_never(
    pattern: Pattern, difference: Difference, budget: Budget
) -> tuple[Pattern, DetailedCause] | None:
    """Why the group cannot read the wanted text, wherever it stands; and it as a pattern."""
    group = pattern.groups.get(difference.number or 0)
    if difference.wanted is None or difference.number is None or pattern.references:
        return None
    alone = replace(pattern, tree=group.body if group else pattern.tree, mode=Mode.FULLMATCH)
    with suppress(Error):
        for cause in find_causes(alone, difference.wanted, budget):
            return alone, cause
    return None

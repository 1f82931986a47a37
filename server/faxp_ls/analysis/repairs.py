"""What the repairs of every kind of rule share: the tests to keep, and an example of the effect."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from faxp import limits
from faxp.budget import Budget
from faxp.errors import Error
from faxp.examples import another_example
from faxp.repair import PatternEdit
from faxp.text import Text
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.results import Query, Verdict
from faxp_ls.analysis.verdicts import judge
from faxp_ls.document.model import Case, Expect, RuleDef, RuleSpec
from faxp_ls.document.source_map import Replacement

SECONDS = 0.15  # For the search; a code action is asked for at each move of the cursor.


class Check(NamedTuple):
    """A test's query, with the verdict that it wants and whether it gets it."""

    query: Query
    wanted: bool
    passes: bool


class Repair(NamedTuple):
    edit: PatternEdit
    spec: RuleSpec
    replacements: list[Replacement]
    loosens: bool
    place: int | None = None  # In the pattern, if what it changes stands there more than once.
    # Another string whose verdict it turns in the same way; or it is known that there is none.
    example: Text | None = None
    turns_no_other: bool = False
    comes_first: bool = False  # A fix to the string would only hide the fault.


def repairs_for(verdict: Verdict, seconds: float = SECONDS) -> list[Repair]:
    """Edits to its rule that make a failing test pass, and break no other; the best first."""
    rule = verdict.case.subject
    if not (verdict.failed and verdict.query and isinstance(rule, RuleDef) and rule.pattern):
        return []
    if len(verdict.query.specs[0].pattern) > limits.MAX_REPAIRED_PATTERN:
        return []
    judged = (judge(Case(test, rule)) for test in rule.tests if test.expect is not Expect.TRY)
    checks = (Check(v.query, v.case.test.expect is Expect.MATCH, v.ok) for v in judged if v.query)
    target = Check(verdict.query, not verdict.matches, False)
    return verdict.kind.repairs(rule, target, checks, seconds)


def with_example(repair: Repair, query: Query, budget: Budget) -> Repair:
    """The repair, with one more string whose verdict it turns in the same way."""
    edited = replace(query.specs[0], pattern=repair.spec.pattern, flags=repair.spec.flags)
    with suppress(Error):
        after, before = compiled((edited,)), compiled(query.specs)
        taking, refusing = (after, before) if repair.loosens else (before, after)
        example = another_example(taking, refusing, query.text, budget)
        return repair._replace(example=example, turns_no_other=example is None)
    return repair

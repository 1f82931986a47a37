"""What the repairs of every kind of rule share: the tests that they have to keep."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from faxp import limits
from faxp.budget import UNLIMITED, Budget
from faxp.errors import LimitError
from faxp.repair import MOST_REPAIRS, PatternEdit
from faxp.text import Text
from faxp_ls.analysis.results import Query, Verdict
from faxp_ls.analysis.verdicts import judge
from faxp_ls.document.model import Case, Expect, RuleDef
from faxp_ls.document.source_map import Replacement


class Check(NamedTuple):
    """A test's query, with the verdict that it wants and whether it gets it."""

    query: Query
    wanted: bool
    passes: bool


class Repair(NamedTuple):
    edits: list[PatternEdit]
    pattern: Text  # The whole of it, repaired.
    flags: str
    mode: str
    loosens: bool
    replacements: Sequence[Replacement] = ()  # What makes it in the file.
    # Another string whose verdict it turns in the same way, and one that it no longer matches.
    example: Text | None = None
    lost: Text | None = None
    comes_first: bool = False  # A fix to the string would only hide the fault.


def checks_beside(verdict: Verdict) -> tuple[Check, ...]:
    """The tests of a test's rule that expect a verdict, and have one."""
    rule = verdict.case.subject
    tests = (test for test in rule.tests if test.expect is not Expect.TRY)
    judged = (judge(Case(test, rule)) for test in islice(tests, limits.MAX_TESTS_KEPT))
    return tuple(
        Check(v.query, v.case.test.expect is Expect.MATCH, v.ok or v.differs)
        for v in judged
        if v.query
    )


def repairs_for(verdict: Verdict, most: int = MOST_REPAIRS) -> list[Repair]:
    """Edits to its rule that make a failing test pass, and break no other; the best first."""
    rule = verdict.case.subject
    if not (verdict.failed and isinstance(rule, RuleDef) and rule.pattern and rule.spec):
        return []
    if (
        len(rule.spec.pattern) > limits.MAX_REPAIRED_PATTERN
        or len(rule.tests) > limits.MAX_TESTS_KEPT
    ):
        return []
    found: list[Repair] = []
    with suppress(LimitError):
        for repair in islice(verdict.kind.repairs(rule, verdict), most):
            found.append(repair)  # One at a time, so that those within the limit are kept.
    return found


def repair_budget() -> Budget:
    """A limit on work and not on time, so that a busy machine finds the same repairs."""
    return UNLIMITED.of_checks(limits.MAX_REPAIR_STEPS)

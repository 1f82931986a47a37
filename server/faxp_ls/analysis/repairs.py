"""What the repairs of every kind of rule share: the tests that they have to keep."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

from faxp import limits
from faxp.budget import UNLIMITED, Budget
from faxp.editing import Change, PatternEdit
from faxp.errors import LimitError, Span
from faxp.repair import MOST_REPAIRS, Capture, Tally
from faxp.results import Expectation
from faxp.text import Text
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.document.model import Case, Expect, RuleDef, Section
from faxp_ls.document.source_map import Replacement

# Each failing test of a rule needs all of the rule's tests. They are kept as long as the rule is.
_EXPECTATIONS = WeakKeyDictionary[RuleDef | Section, tuple[Expectation, ...]]()


class Repair(NamedTuple):
    edits: list[PatternEdit]
    pattern: Text  # The whole of it, repaired.
    flags: str
    mode: str
    loosens: bool  # The test that it mends wants a match.
    replacements: Sequence[Replacement] = ()  # What makes it in the file.
    # Besides the tests, the worst first: strings that only the new pattern matches, or the old.
    gains: Sequence[Text] = ()
    loses: Sequence[Text] = ()
    loses_nothing: bool = False  # That is proved.
    tally: Tally = Tally()
    change: Change | None = None  # Of a group, in a passing test.
    capture: Capture | None = None
    comes_first: bool = False  # A fix to the string would only hide the fault.


def expectation_of(verdict: Verdict) -> Expectation:
    """What a decided test of one regex expects, in the form that the engine's repairs take."""
    assert verdict.query is not None
    test, mode = verdict.case.test, compiled(verdict.query.specs).own_pattern().mode
    results = test.results.values(is_bytes=verdict.is_bytes).items() if test.results else ()
    matches = test.expect is Expect.MATCH
    return Expectation(verdict.query.text, mode, matches, verdict.ok, tuple(results))


def expectations_beside(verdict: Verdict) -> tuple[Expectation, ...]:
    """The expectations of every decided test of this test's rule, tries aside."""
    rule = verdict.case.subject
    if rule not in _EXPECTATIONS:
        _EXPECTATIONS[rule] = _expectations_of(rule)
    return _EXPECTATIONS[rule]


def _expectations_of(rule: RuleDef | Section) -> tuple[Expectation, ...]:
    tests = (test for test in rule.tests if test.expect is not Expect.TRY)

    def expectations_of(verdict: Verdict) -> Iterator[Expectation]:
        yield (own := expectation_of(verdict))
        if verdict.differs:  # Its verdict is right, and has to stay so.
            yield own._replace(passes=True, results=())

    judged = (judge(Case(test, rule)) for test in islice(tests, limits.MAX_TESTS_KEPT))
    return tuple(
        expectation for other in judged if other.query for expectation in expectations_of(other)
    )


def within_limits(
    repairs: Iterator[Repair], most: int = MOST_REPAIRS, on_limit: Callable[[], object] = bool
) -> list[Repair]:
    """The first `most` repairs, or as many as come before a limit or a fault ends the search."""
    kept: list[Repair] = []
    try:
        for repair in islice(repairs, most):
            kept.append(repair)
    except LimitError:
        on_limit()
    except Exception as error:
        logged(error, Span(0, 0))
    return kept


def repair_budget(searches: int = 1) -> Budget:
    """The budget of a search for repairs: work and not time, so a busy machine finds the same."""
    return UNLIMITED.of_checks(searches * limits.MAX_REPAIR_STEPS)

"""What the analysis finds."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from faxp import Explanation
from faxp.explain.clues import Clues
from faxp.explain.question import Positions, Text
from faxp_ls.formats.model import Expect, Problem, Rule, RuleSpec, Section, Test


class Status(StrEnum):
    EXACT = "exact"
    PARTIAL = "partial"
    UNSUPPORTED = "unsupported"
    INVALID = "invalid"


@dataclass(frozen=True)
class Standing:
    """Whether a rule can be used, and if not, why."""

    status: Status
    cause: str = ""
    problem: Problem | None = None


@dataclass(frozen=True)
class Case:
    """A test, with the rule or the section that it tests."""

    test: Test
    subject: Rule | Section


@dataclass(frozen=True)
class Query:
    """All that an explanation depends on: a string, under the union of some rules."""

    specs: tuple[RuleSpec, ...]
    text: Text
    wildcard: str


@dataclass(frozen=True)
class Verdict:
    case: Case
    matches: bool | None
    query: Query | None = None  # None when undecided.
    cause: str = ""  # Why it is undecided.
    problem: Problem | None = None
    # For a section: its rules that match, and those that the query has to leave out.
    matching: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        expect = self.case.test.expect
        return expect is Expect.TRY or self.matches == (expect is Expect.MATCH)

    @property
    def failed(self) -> bool:
        return self.matches is not None and not self.ok

    @property
    def outcome(self) -> Literal["passed", "failed", "undecided", "tried"]:
        if self.case.test.expect is Expect.TRY:
            return "tried"
        return "passed" if self.ok else "failed" if self.failed else "undecided"


@dataclass(frozen=True)
class Blame:
    """The positions to point a person at: one reason, or several that `each` suffice."""

    positions: Positions
    each: bool = False


@dataclass(frozen=True)
class Insight:
    query: Query
    explanation: Explanation
    clues: Clues
    blame: Blame | None  # None when time ran out before any reason was found.
    fixes_withheld: bool = False

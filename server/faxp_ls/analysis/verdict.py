"""A test's verdict, and the least that a kind of rule has to do: give one."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Literal, NamedTuple

from faxp.text import Text
from faxp_ls.document.diagnostic import Diagnostic
from faxp_ls.document.model import Case, Expect, Kind, RuleDef, RuleSpec, Section


class Status(StrEnum):
    EXACT = "exact"
    PARTIAL = "partial"
    UNSUPPORTED = "unsupported"
    INVALID = "invalid"


class Support(NamedTuple):
    """Whether a rule can be used, and if not, why."""

    status: Status
    why_inexact: str = ""
    diagnostic: Diagnostic | None = None


class Query(NamedTuple):
    """All that an explanation depends on: a string, under the union of some rules."""

    specs: tuple[RuleSpec, ...]
    text: Text
    wildcard: str  # Empty for the user's default.

    @property
    def bytes_held(self) -> int:
        return len(self.text) + self.specs[0].bytes_held * len(self.specs)


@dataclass
class Verdict:
    """Whether a test's string matches. A kind of rule that knows more has a subclass."""

    case: Case
    matches: bool | None
    query: Query | None = None  # None when undecided.
    why_undecided: str = ""
    diagnostic: Diagnostic | None = None
    # For a section: its rules that match, and those that the query has to leave out.
    matching: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    explained: tuple[RuleDef, ...] = ()  # One for each spec of the query.
    is_partial: bool = False  # The query covers only what is modelled, so a fix may not suffice.
    differs: bool = False  # It matches, but not with the results that the test states.

    @property
    def is_bytes(self) -> bool:
        """Whether the string was judged as bytes, and not as text."""
        return self.query is not None and isinstance(self.query.text, bytes)

    @property
    def has_path(self) -> bool:
        """Whether this is a match of one regex, and so has a path through its pattern."""
        return bool(self.matches and self.case.subject.kind.has_groups) and isinstance(
            self.case.subject, RuleDef
        )

    @property
    def is_a_failure_of_one_regex(self) -> bool:
        subject = self.case.subject
        return self.failed and isinstance(subject, RuleDef) and subject.kind.has_groups

    def query_at(self, cursor: int | None) -> Query | None:
        """The query to explain when the cursor is at this position of the string."""
        return self.query

    @property
    def ok(self) -> bool:
        """Whether the test has the verdict and the results that it expects. A try always has."""
        expect = self.case.test.expect
        return expect is Expect.TRY or (
            self.matches == (expect is Expect.MATCH) and not self.differs
        )

    @property
    def failed(self) -> bool:
        """Whether the test is decided, and not as it expects."""
        return self.matches is not None and not self.ok

    @property
    def outcome(self) -> Literal["passed", "failed", "undecided", "tried"]:
        if self.case.test.expect is Expect.TRY:
            return "tried"
        if self.ok:
            return "passed"
        return "failed" if self.failed else "undecided"


class JudgingKind(Kind, ABC):
    """What `judge` and `support_of` ask of a kind of rule."""

    @abstractmethod
    def support(self, rule: RuleDef, spec: Any) -> Support:
        """How exactly the rule is modelled. `spec` is the rule's own."""

    @abstractmethod
    def judge(self, case: Case, rule: RuleDef) -> Verdict:
        """The verdict of one rule, which may be one of those in the test's section."""

    @abstractmethod
    def judge_section(self, case: Case, section: Section) -> Verdict:
        """The verdict of a section's rules together."""


def judging_kind(subject: RuleDef | Section) -> JudgingKind:
    """The kind of a rule or a section, typed as one that gives verdicts."""
    assert isinstance(subject.kind, JudgingKind)
    return subject.kind

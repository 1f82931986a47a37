"""The results that all kinds of rule share: support, verdicts, analyses and highlights."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Literal, NamedTuple

from faxp import Explanation
from faxp.errors import Span
from faxp.text import Text
from faxp.toolkit import Details, Diagnosis, Positions, Swap, swaps_of
from faxp_ls.document.diagnostic import Diagnostic
from faxp_ls.document.model import Case, Expect, RuleDef, RuleSpec

if TYPE_CHECKING:
    from faxp_ls.kinds.protocol import RuleKind


class Status(StrEnum):
    EXACT = "exact"
    PARTIAL = "partial"
    UNSUPPORTED = "unsupported"
    INVALID = "invalid"


class Support(NamedTuple):
    """Whether a rule can be used, and if not, why."""

    status: Status
    cause: str = ""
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
    cause: str = ""  # Why it is undecided.
    diagnostic: Diagnostic | None = None
    # For a section: its rules that match, and those that the query has to leave out.
    matching: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    explained: tuple[RuleDef, ...] = ()  # One for each spec of the query.
    is_partial: bool = False  # The query covers only what is modelled, so a fix may not suffice.
    differs: bool = False  # It matches, but not with the results that the test states.

    @property
    def kind(self) -> "RuleKind":
        return self.case.subject.kind

    @property
    def is_bytes(self) -> bool:
        return self.query is not None and isinstance(self.query.text, bytes)

    @property
    def has_path(self) -> bool:
        """Whether it is the match of one regex."""
        return bool(self.matches and self.kind.has_groups) and isinstance(
            self.case.subject, RuleDef
        )

    def query_at(self, cursor: int | None) -> Query | None:
        """What to explain when the cursor is at this position of the string."""
        return self.query

    @property
    def ok(self) -> bool:
        expect = self.case.test.expect
        return expect is Expect.TRY or (
            self.matches == (expect is Expect.MATCH) and not self.differs
        )

    @property
    def failed(self) -> bool:
        return self.matches is not None and not self.ok

    @property
    def outcome(self) -> Literal["passed", "failed", "undecided", "tried"]:
        if self.case.test.expect is Expect.TRY:
            return "tried"
        return "passed" if self.ok else "failed" if self.failed else "undecided"


class Blame(NamedTuple):
    """The positions to point a person at: one reason, or several that `each` suffice."""

    positions: Positions
    each: bool = False


@dataclass
class Analysis:
    """A string's explanation, with what ties it to the pattern."""

    query: Query
    explanation: Explanation
    details: Details
    blame: Blame | None  # None when time ran out before any reason was found.
    fixes_withheld: bool = False

    @property
    def fixes(self) -> list[list[Swap]]:
        return [swaps_of(self.query.text, fix) for fix in self.explanation.fixes]


class Highlight(NamedTuple):
    """A stretch of the file to shade. A `token` is a stretch with a number and no weight."""

    span: Span
    weight: float
    matches: bool
    is_exact: bool = True
    token: int | None = None
    step: int | None = None  # Of shading, where that does not follow from the weight alone.


@dataclass
class CauseAnalysis:
    """A string's causes. It needs none of the paper's explanations, and so never waits for them."""

    query: Query
    diagnosis: Diagnosis

    @property
    def fixes(self) -> list[list[Swap]]:
        return self.diagnosis.fixes


# What there is to tell of a string: its causes if it has any, and else its explanation.
Finding = CauseAnalysis | Analysis


STEPS = 4


def step_of(weight: float) -> int:
    """A weight's step of shading: 0 for no weight at all, then 1 to `STEPS`."""
    return math.ceil(weight * STEPS)

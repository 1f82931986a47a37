"""What the analysis finds."""

from enum import Enum, StrEnum, auto
from typing import Literal, NamedTuple

from faxp import Explanation
from faxp.authoring.changes import Change
from faxp.errors import Span
from faxp.explain.clues import Clues
from faxp.explain.question import Positions, Text
from faxp_ls.formats.model import Expect, Problem, Rule, RuleSpec, Section, Test
from faxp_ls.formats.slips import Slip
from faxp_ls.formats.traced import Replacement


class Status(StrEnum):
    EXACT = "exact"
    PARTIAL = "partial"
    UNSUPPORTED = "unsupported"
    INVALID = "invalid"


class Standing(NamedTuple):
    """Whether a rule can be used, and if not, why."""

    status: Status
    cause: str = ""
    problem: Problem | None = None

    @property
    def never_matches(self) -> bool:
        return self.problem is not None and self.problem.code == "never-matches"


class Case(NamedTuple):
    """A test, with the rule or the section that it tests."""

    test: Test
    subject: Rule | Section


class Query(NamedTuple):
    """All that an explanation depends on: a string, under the union of some rules."""

    specs: tuple[RuleSpec, ...]
    text: Text
    wildcard: str  # Empty for the user's default.

    @property
    def bytes_held(self) -> int:
        return len(self.text) + self.specs[0].bytes_held * len(self.specs)


class Token(NamedTuple):
    span: Span  # In the test's string.
    rules: tuple[Rule, ...]  # All with the longest match; the first takes it.
    winning: RuleSpec | None
    matched_to: int  # With its trailing context.
    # How far any rule could read, and the first that could.
    read_to: int
    furthest: Rule | None
    doubt: str = ""  # Why what follows cannot be told.


class Verdict(NamedTuple):
    case: Case
    matches: bool | None
    query: Query | None = None  # None when undecided.
    cause: str = ""  # Why it is undecided.
    problem: Problem | None = None
    # For a section: its rules that match, and those that the query has to leave out.
    matching: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    explained: tuple[Rule, ...] = ()  # One for each spec of the query.
    is_partial: bool = False  # The query covers only what is modelled, so a fix may not suffice.
    slip: Slip | None = None  # Without it, the verdict would be the other.
    # In a lexer: the string and its tokens; under a rule, the first token and the rule's own match.
    text: Text = ""
    tokens: tuple[Token, ...] = ()
    own_length: int = 0
    lacks_newline: bool = False  # The rule would take it, but for its `$`.

    @property
    def is_stream(self) -> bool:
        return isinstance(self.case.subject, Section) and bool(self.tokens)

    @property
    def winner(self) -> Rule | None:
        """Under a lexer's rule, the other rule that takes the first token."""
        rules = self.tokens[0].rules if self.tokens and not self.is_stream else ()
        return rules[0] if rules and rules[0] is not self.case.subject else None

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


class Blame(NamedTuple):
    """The positions to point a person at: one reason, or several that `each` suffice."""

    positions: Positions
    each: bool = False


class Trap(Enum):
    FINAL_NEWLINE = auto()
    OTHER_LINE_END = auto()
    ONLY_THE_END = auto()
    CARRIAGE_RETURN = auto()
    DOT = auto()
    UNICODE_CLASS = auto()
    ASCII_CLASS = auto()


class Pitfall(NamedTuple):
    """What a piece of the pattern does at a position, which people do not expect."""

    trap: Trap
    position: int
    piece: str


class Rewording(NamedTuple):
    """A change to a signature's option: what to call it before and after, and the edit."""

    old: str
    new: str
    span: Span
    text: str


class KeywordResult(NamedTuple):
    written: str
    span: Span
    holds: bool | None  # None if it is not modelled, or hangs on one that fails.
    obstacle: str = ""
    # For one that fails: what would make it hold, or how many bytes the payload is short of.
    rewording: Rewording | None = None
    off_by: int = 0
    missing_bytes: int = 0


class Insight(NamedTuple):
    query: Query
    explanation: Explanation
    clues: Clues
    blame: Blame | None  # None when time ran out before any reason was found.
    pitfall: Pitfall | None = None
    keywords: tuple[KeywordResult, ...] = ()
    fixes_withheld: bool = False


class Repair(NamedTuple):
    change: Change
    spec: RuleSpec
    edits: list[Replacement]
    loosens: bool
    place: int | None = None  # In the pattern, if what it changes stands there more than once.
    # Another string whose verdict it turns in the same way; or it is known that there is none.
    example: Text | None = None
    turns_no_other: bool = False

"""What every format is read into. Spans are code point offsets into the file's text."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from faxp.errors import Span
from faxp.memo import cached_property
from faxp.syntax import BYTES_FLAG, Pattern
from faxp.text import Text
from faxp.toolkit import CompiledRule
from faxp_ls.document.diagnostic import Diagnostic
from faxp_ls.document.eaten_escapes import EatenEscapes, find_eaten_escapes
from faxp_ls.document.expected_results import ExpectedResults
from faxp_ls.document.literals import Literal, StringSyntax
from faxp_ls.document.source_map import MappedText, Replacement
from faxp_ls.document.strings import TEST_STRINGS

if TYPE_CHECKING:
    from faxp_ls.document.workspace import Home


class Kind:
    """A sort of rule, such as a regex or a signature. The layers above add what it can do."""

    rules_compete = False  # Whether one rule's verdicts depend on the others in its section.
    has_groups = False  # Whether a test can state what its match yields.


class Expect(StrEnum):
    MATCH = "match"
    REJECT = "reject"
    TRY = "try"


class TokenKind(StrEnum):
    COMMENT = "comment"
    KEYWORD = "keyword"
    SECTION = "namespace"
    SETTING = "property"
    VALUE = "enumMember"
    RULE = "function"
    PATTERN = "regexp"
    STRING = "string"


class SyntaxToken(NamedTuple):
    """A stretch to colour. A comment's may hold several lines, and the space around them."""

    span: Span
    kind: TokenKind


@dataclass(frozen=True)
class RuleSpec(ABC):
    """All that decides which strings a rule matches. Each kind of rule has its own subclass."""

    pattern: Text
    flags: str = ""
    alphabet: str | None = None
    excluded: tuple["RuleSpec", ...] = ()  # What any of these matches, the rule does not.

    @abstractmethod
    def compile(self) -> CompiledRule:
        """The automaton, leaving `excluded` aside. Raises `faxp.Error` if there is none."""

    def tree(self) -> Pattern | None:
        """The parsed pattern, where it has one but no automaton. Raises `faxp.Error` too."""
        return None

    @property
    def backtracks(self) -> bool:
        """Whether its engine tries a pattern's options one after the other."""
        return False

    @property
    def has_order(self) -> bool:
        """Whether it is known which of its ways to match the engine prefers."""
        return self.backtracks

    def doubt(self, text: Text) -> str:
        """Why the automaton's verdict on this string may not be the real engine's, if so."""
        return ""

    @property
    def bytes_held(self) -> int:
        return 500 + len(self.pattern) + 8 * len(self.excluded)

    @property
    def is_bytes(self) -> bool:
        return BYTES_FLAG in self.flags or isinstance(self.pattern, bytes)


class Use(NamedTuple):
    """The call in which code passes a string to a pattern."""

    function: str
    replacement: Literal | None = None
    is_plain: bool = True  # It has no count or limit.
    is_resumed: bool = False  # It may start where an earlier call left the regex's `lastIndex`.
    is_condition: bool = False  # The code asks only whether there is a match.
    ignores_groups: bool = False  # It takes only the whole match.


@dataclass(frozen=True)
class Test:
    expect: Expect
    span: Span  # The whole line, or the comment.
    string: Literal
    wildcard: str = ""  # Empty where the file states none.
    alphabet: str | None = None
    mode: str | None = None  # Where it is not the rule's own.
    target: str | None = None  # The word before the colon, as in `match http.uri:`.
    keyword: Span | None = None
    call: Span | None = None  # The name of the function that gives it its mode, such as `match`.
    passed: Span | None = None  # Where the code passes the string, perhaps by its name.
    use: Use | None = None
    results: ExpectedResults | None = None
    selected: Span | None = None  # The stretch of the string that should keep it out.
    # Its further strings, each with its target: those of one line, or that continue on the next.
    more: tuple[tuple[str | None, Literal], ...] = ()
    home: "Home | None" = field(default=None, compare=False)  # If its string may name a file.

    @property
    def strings(self) -> list[Literal]:
        return [self.string, *(literal for _, literal in self.more)]

    @property
    def is_implicit(self) -> bool:
        """Whether a test is just a literal that the code passes to the pattern."""
        return self.keyword is None


class OpenCounts(NamedTuple):
    """A pattern that is constant but for numbers in its counts, each of which is `OPEN_COUNT`."""

    pattern: MappedText
    spec: RuleSpec


OPEN_COUNT = "\ue000"  # From the private use area.


class Assumption(NamedTuple):
    """What the code does not tell about a pattern, and why."""

    reason: str
    engine: bool = False
    flags: bool = False
    mode: bool = False


@dataclass
class InCode:
    """What the code around a pattern does with it. A rule that is in no code has the defaults."""

    uses: list[Use] = field(default_factory=list)
    assumption: Assumption | None = None
    is_piece: bool = False  # It may be joined with other patterns, or compiled with other flags.
    is_stored: bool = False  # It is a value in a table, whose reader may set other flags.
    is_imported: bool = False  # It is compiled in another file.
    is_asserted: bool = False  # It stands in an assertion.
    is_in_tests: bool = False  # It stands in a file of the code's own tests.
    lacks_a_mode: bool = False  # A call would give it one, and none was found.
    may_fail: bool = False  # An error in it is caught, or expected.
    has_timeout: bool = False  # Its engine stops a match that takes too long.
    open_counts: OpenCounts | None = None
    oldest_version: tuple[int, ...] | None = None  # Of its language, if the project declares one.


@dataclass(eq=False)
class RuleDef:
    """A rule as it is written in a file."""

    kind: Kind
    name: str
    span: Span  # The whole line.
    name_span: Span
    # Where there is no spec, `flaw` says why; the diagnostic itself is already reported.
    spec: RuleSpec | None = None
    flaw: str = ""
    is_computed: bool = False  # The flaw is that only running the code would tell.
    pattern: MappedText | None = None
    toggle_flag: Callable[[str], list[Replacement] | None] = lambda _: None
    used_modes: tuple[str, ...] = ()  # Those in which the code uses it.
    in_code: InCode = field(default_factory=InCode)
    flag_spans: dict[str, Span] = field(default_factory=dict)
    tests: list[Test] = field(default_factory=list)
    comment: tuple[str, str] | None = None  # Around its tests, if not as elsewhere in the file.

    @cached_property
    def eaten_escapes(self) -> EatenEscapes | None:
        return find_eaten_escapes(self.pattern) if self.pattern else None

    @property
    def used_mode(self) -> str | None:
        return self.used_modes[0] if len(self.used_modes) == 1 else None

    @property
    def is_tested(self) -> bool:
        return not all(test.is_implicit for test in self.tests)


@dataclass(eq=False)
class Section:
    kind: Kind
    name: str | None  # None for what stands above the first header.
    span: Span  # The header.
    rules: list[RuleDef] = field(default_factory=list)
    tests: list[Test] = field(default_factory=list)  # Of all its rules together.


class MisplacedFlags(NamedTuple):
    """Flags that a call passes for another parameter, such as `count`."""

    span: Span
    written: str
    letters: str
    value: int
    function: str
    parameter: str
    is_method: bool  # Of a compiled pattern.
    rule: RuleDef
    mode: str
    edits: tuple[Replacement, ...]  # They make them the flags; none if that cannot be written.


class Case(NamedTuple):
    """A test, with the rule or the section that it tests."""

    test: Test
    subject: RuleDef | Section


@dataclass(eq=False)
class Document:
    sections: list[Section]
    diagnostics: list[Diagnostic] = field(default_factory=list)
    tokens: list[SyntaxToken] = field(default_factory=list)
    misplaced_flags: list[MisplacedFlags] = field(default_factory=list)
    # The untested places that take a pattern which is known only at run time.
    skipped: list[RuleDef] = field(default_factory=list)
    passed_over: str = ""  # Why the file is not read, though it has the suffix of a format.
    unrun: list[Span] = field(default_factory=list)  # The strings of tests that no rule has.
    unread_from: int | None = None  # A diagnostic says that the file is not read from here on.
    is_guest: bool = False  # The file is another language's, whose own server comes first.
    is_quiet: bool = False  # Only its rules with tests are any of our business.
    # How a test is written here.
    comment: tuple[str, str] = ("", "")
    strings: StringSyntax = TEST_STRINGS

    @cached_property
    def rules(self) -> list[RuleDef]:
        return [rule for section in self.sections for rule in section.rules]

    @cached_property
    def tests(self) -> list[Case]:
        """Every test with its subject, in the order of the file. Ask only once reading is done."""
        owners: list[RuleDef | Section] = [*self.rules, *self.sections]
        found = [Case(test, owner) for owner in owners for test in owner.tests]
        return sorted(found, key=lambda case: case.test.span)

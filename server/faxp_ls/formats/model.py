"""What every format is read into. Spans are code point offsets into the file's text."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from faxp.errors import Span
from faxp.memo import cached_property
from faxp.syntax.pattern import BYTES_FLAG
from faxp_ls.formats.literals import Dialect, Literal
from faxp_ls.formats.slips import Slip, find_slip
from faxp_ls.formats.strings import TEST_STRINGS
from faxp_ls.formats.traced import Replacement, Traced

LEXER_MODE = "lexer"
INITIAL = "INITIAL"  # The start condition that a lexer begins in.
# In place of a flavor, for the options of a signature, and for a pattern of flex.
SIGNATURE, SNORT3 = "signature", "snort3"
FLEX = "flex"


class Expect(StrEnum):
    MATCH = "match"
    REJECT = "reject"
    TRY = "try"


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


class TokenKind(StrEnum):
    COMMENT = "comment"
    KEYWORD = "keyword"
    SECTION = "namespace"
    SETTING = "property"
    VALUE = "enumMember"
    RULE = "function"
    PATTERN = "regexp"
    STRING = "string"


class Token(NamedTuple):
    """A comment's may hold several lines, and the space around them."""

    span: Span
    kind: TokenKind


@dataclass(frozen=True)
class Problem:
    span: Span
    code: str
    message: str
    severity: Severity = Severity.ERROR
    related: tuple[tuple[Span, str], ...] = ()


class RuleSpec(NamedTuple):
    """The arguments of `faxp.compile`."""

    pattern: str | bytes
    flavor: str
    mode: str
    flags: str
    alphabet: str | None
    rivals: tuple["RuleSpec", ...] = ()  # In a lexer: what any of these matches is not its own.

    @property
    def is_signature(self) -> bool:
        return self.flavor in (SIGNATURE, SNORT3)

    @property
    def bytes_held(self) -> int:
        return 500 + len(self.pattern) + 8 * len(self.rivals)

    @property
    def is_bytes(self) -> bool:
        return BYTES_FLAG in self.flags or isinstance(self.pattern, bytes)


@dataclass(frozen=True)
class Test:
    expect: Expect
    span: Span  # The whole line, or the comment.
    string: Literal
    wildcard: str = ""  # Empty where the file states none.
    alphabet: str | None = None
    mode: str | None = None  # Where it is not the rule's own.
    buffer: str | None = None
    keyword: Span | None = None

    @property
    def is_implicit(self) -> bool:
        """Whether it is just a literal that the code passes to the pattern."""
        return self.keyword is None


@dataclass
class Lexing:
    """What a lexer's rule has besides its pattern."""

    conditions: tuple[str, ...] = (INITIAL,)
    at_line_start: bool = False
    effects: tuple[str, ...] = ()  # What in its action may change the outcome.
    shares_action: bool = False


@dataclass(eq=False)
class Rule:
    name: str
    span: Span  # The whole line.
    name_span: Span
    # Where there is no spec, `flaw` says why; the problem itself is already reported.
    spec: RuleSpec | None = None
    flaw: str = ""
    is_computed: bool = False  # The flaw is that only running the code would tell.
    pattern: Traced | None = None
    lexing: Lexing | None = None
    section: "Section | None" = None  # That of a lexer's rule.
    toggle_flag: Callable[[str], list[Replacement] | None] = lambda _: None
    flag_spans: dict[str, Span] = field(default_factory=dict)
    tests: list[Test] = field(default_factory=list)

    @cached_property
    def slip(self) -> Slip | None:
        return find_slip(self.pattern) if self.pattern else None

    @property
    def is_usable(self) -> bool:
        return self.spec is not None

    @property
    def is_tested(self) -> bool:
        return not all(test.is_implicit for test in self.tests)


@dataclass(eq=False)
class Section:
    name: str | None  # None for what stands above the first header.
    span: Span  # The header.
    rules: list[Rule] = field(default_factory=list)
    tests: list[Test] = field(default_factory=list)  # Of all its rules together.
    may_reject: bool = False  # flex then lets any rule that matches have its turn.

    @property
    def is_lexer(self) -> bool:
        return any(rule.lexing for rule in self.rules)


@dataclass(eq=False)
class Document:
    sections: list[Section]
    problems: list[Problem] = field(default_factory=list)
    tokens: list[Token] = field(default_factory=list)
    is_guest: bool = False  # The file is another language's, whose own server comes first.
    is_quiet: bool = False  # Only its rules with tests are any of our business.
    # How a test is written here.
    comment: tuple[str, str] = ("", "")
    strings: Dialect = TEST_STRINGS

    @cached_property
    def rules(self) -> list[Rule]:
        return [rule for section in self.sections for rule in section.rules]

    @cached_property
    def tests(self) -> list[tuple[Test, Rule | Section]]:
        """Each with what it tests, in the order of the file. For when reading is done."""
        owners: list[Rule | Section] = [*self.rules, *self.sections]
        found = [(test, owner) for owner in owners for test in owner.tests]
        return sorted(found, key=lambda entry: entry[0].span)

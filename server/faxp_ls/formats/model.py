"""What every format is read into. Spans are code point offsets into the file's text."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from faxp.errors import Span
from faxp.syntax.pattern import BYTES_FLAG
from faxp_ls.formats.strings import StringLiteral

LEXER_MODE = "lexer"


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
    span: Span
    kind: TokenKind


@dataclass(frozen=True)
class Problem:
    span: Span
    code: str
    message: str
    severity: Severity = Severity.ERROR


class RuleSpec(NamedTuple):
    """The arguments of `faxp.compile`."""

    pattern: str
    flavor: str
    mode: str
    flags: str
    alphabet: str | None

    @property
    def is_bytes(self) -> bool:
        return BYTES_FLAG in self.flags


@dataclass(frozen=True)
class Test:
    expect: Expect
    span: Span  # The whole line.
    string: StringLiteral
    wildcard: str
    alphabet: str | None


@dataclass(eq=False)
class Rule:
    name: str
    span: Span  # The whole line.
    name_span: Span
    # Where there is no spec, `flaw` says why; the problem itself is already reported.
    spec: RuleSpec | None = None
    flaw: str = ""
    pattern_start: int = 0
    flag_spans: dict[str, Span] = field(default_factory=dict)
    tests: list[Test] = field(default_factory=list)


@dataclass(eq=False)
class Section:
    name: str | None  # None for what stands above the first header.
    span: Span  # The header.
    rules: list[Rule] = field(default_factory=list)
    tests: list[Test] = field(default_factory=list)  # Of all its rules together.


@dataclass(eq=False)
class Document:
    sections: list[Section]
    problems: list[Problem] = field(default_factory=list)
    tokens: list[Token] = field(default_factory=list)

    @cached_property
    def tests(self) -> list[tuple[Test, Rule | Section]]:
        """Each with what it tests, in the order of the file. For when reading is done."""
        owners: list[Rule | Section] = [rule for each in self.sections for rule in each.rules]
        owners += self.sections
        found = [(test, owner) for owner in owners for test in owner.tests]
        return sorted(found, key=lambda entry: entry[0].span)

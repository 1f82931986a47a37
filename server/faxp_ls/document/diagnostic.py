"""What is wrong at a place in a file."""

from enum import StrEnum
from typing import NamedTuple

from faxp.errors import Span
from faxp.text import Text
from faxp_ls.document.source_map import Replacement


class DiagnosticCode(StrEnum):
    TEST_FAILED = "test-failed"
    UNDECIDED = "undecided"
    SYNTAX = "syntax"
    ALPHABET = "alphabet"
    UNSUPPORTED = "unsupported"
    LIMIT = "limit"
    NEVER_MATCHES = "never-matches"
    SHADOWED = "shadowed"
    BACKTRACKING = "backtracking"
    POLYNOMIAL = "polynomial"
    DEAD_BRANCH = "dead-branch"
    PITFALL = "pitfall"
    SLOW_TEST = "slow-test"
    INTERNAL = "internal"
    UNREADABLE = "unreadable"


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


# Those that a setting or a comment can turn off, except where they are errors.
WARNING_CODES = (
    DiagnosticCode.BACKTRACKING,
    DiagnosticCode.POLYNOMIAL,
    DiagnosticCode.NEVER_MATCHES,
    DiagnosticCode.DEAD_BRANCH,
    DiagnosticCode.PITFALL,
    DiagnosticCode.SHADOWED,
    DiagnosticCode.SLOW_TEST,
    DiagnosticCode.SYNTAX,
)


class QuickFix(NamedTuple):
    title: str
    edits: tuple[Replacement, ...]
    pattern: str | None = None  # The whole of it, after the edits.


class Diagnostic(NamedTuple):
    span: Span
    code: DiagnosticCode
    message: str
    severity: Severity = Severity.ERROR
    related: tuple[tuple[Span, str], ...] = ()
    witness: Text | None = None  # A string that shows it.
    fix: QuickFix | None = None

    @property
    def can_be_silenced(self) -> bool:
        return self.code in WARNING_CODES and self.severity is not Severity.ERROR


def syntax_error(span: Span, message: object) -> Diagnostic:
    return Diagnostic(span, DiagnosticCode.SYNTAX, str(message))


def warning(span: Span, code: DiagnosticCode, message: object) -> Diagnostic:
    return Diagnostic(span, code, str(message), Severity.WARNING)

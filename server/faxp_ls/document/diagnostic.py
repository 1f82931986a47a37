"""What is wrong at a place in a file."""

from enum import StrEnum
from typing import NamedTuple

from faxp.errors import Span


class DiagnosticCode(StrEnum):
    TEST_FAILED = "test-failed"
    UNDECIDED = "undecided"
    SYNTAX = "syntax"
    ALPHABET = "alphabet"
    UNSUPPORTED = "unsupported"
    LIMIT = "limit"
    NEVER_MATCHES = "never-matches"
    SHADOWED = "shadowed"
    INTERNAL = "internal"
    UNREADABLE = "unreadable"


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


class Diagnostic(NamedTuple):
    span: Span
    code: DiagnosticCode
    message: str
    severity: Severity = Severity.ERROR
    related: tuple[tuple[Span, str], ...] = ()


def syntax_error(span: Span, message: object) -> Diagnostic:
    return Diagnostic(span, DiagnosticCode.SYNTAX, str(message))


def warning(span: Span, code: DiagnosticCode, message: object) -> Diagnostic:
    return Diagnostic(span, code, str(message), Severity.WARNING)

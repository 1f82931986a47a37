"""Errors are data: a message, and the span of the pattern at fault where there is one."""

from typing import NamedTuple


class Span(NamedTuple):
    """A half-open range of offsets."""

    start: int
    end: int


class Error(Exception):
    """The base of every error that faxp raises."""

    def __init__(self, message: str, span: Span | None = None) -> None:
        super().__init__(message)
        self.span = span


class PatternError(Error):
    """The pattern is malformed: its own engine would reject it."""


class UnsupportedError(Error):
    """The pattern is valid, but faxp does not model it exactly."""


class LimitError(Error):
    """The work would pass a size limit or its time budget."""


class OutOfTime(LimitError):
    """The budget ran out, or the work was cancelled. With more time it might have been done."""


class InputError(Error, ValueError):
    """A setting or a string does not suit the rule."""


class AlphabetError(InputError):
    """The string has a character, at `position`, outside the rule's alphabet."""

    def __init__(self, message: str, position: int = 0) -> None:
        super().__init__(message)
        self.position = position

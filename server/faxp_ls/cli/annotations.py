"""Diagnostics by line and column, and as the workflow commands of GitHub Actions."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from faxp.errors import Span
from faxp.text import as_text
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, Severity
from faxp_ls.document.lines import Lines
from faxp_ls.render.prose import visible

_COMMANDS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.NOTE: "notice"}
_IN_A_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_A_PROPERTY = _IN_A_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


class Region(NamedTuple):
    """A range of a file. Lines and columns count from 1, in code points; the end is exclusive."""

    line: int
    column: int
    end_line: int
    end_column: int


class Located(NamedTuple):
    """A diagnostic that needs its file's text no more."""

    region: Region
    code: DiagnosticCode
    severity: Severity
    message: str
    witness: str | None = None
    title: str = ""  # Of its fix.
    edits: tuple[tuple[Region, str], ...] = ()
    details: tuple[str, ...] = ()  # Further lines of its message: why, and how to mend it.


def located(found: Diagnostic, lines: Lines, details: Iterable[str] = ()) -> Located:
    """A diagnostic with its spans turned into lines and columns."""

    def region(span: Span) -> Region:
        return Region(*(at + 1 for offset in span for at in lines.locate(offset)))

    witness = None if found.witness is None else as_text(found.witness)
    title, edits, _ = found.fix or ("", (), None)
    placed = tuple((region(span), text) for span, text in edits)
    return Located(
        region(found.span),
        found.code,
        found.severity,
        visible(found.message),
        witness,
        title,
        placed,
        tuple(map(visible, details)),
    )


def as_no_command(line: str) -> str:
    """A line that starts with a file's name, which GitHub Actions must not take for a command."""
    return f"./{line}" if line.lstrip().startswith("::") else line


def github_line(path: str, found: Located) -> str:
    """A diagnostic as the workflow command that makes GitHub Actions annotate it."""
    line, column, end_line, end_column = found.region
    # GitHub takes columns only within one line, and counts the last one in.
    columns = f",col={column},endColumn={max(end_column - 1, column)}" if line == end_line else ""
    file = visible(Path(path).as_posix().translate(_IN_A_PROPERTY))
    place = f"file={file},line={line},endLine={end_line}{columns},title=faxp {found.code}"
    message = "\n".join([found.message, *found.details]).translate(_IN_A_MESSAGE)
    return f"::{_COMMANDS[found.severity]} {place}::{message}"

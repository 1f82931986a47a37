"""Diagnostics for other tools: SARIF 2.1.0, and the workflow commands of GitHub Actions."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from faxp.errors import Span
from faxp.text import as_text
from faxp_ls import VERSION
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


def located(found: Diagnostic, lines: Lines) -> Located:
    """A diagnostic with its spans turned into lines and columns."""

    def region(span: Span) -> Region:
        return Region(*(at + 1 for offset in span for at in lines.locate(offset)))

    witness = None if found.witness is None else as_text(found.witness)
    title, edits = found.fix or ("", ())
    placed = tuple((region(span), text) for span, text in edits)
    return Located(
        region(found.span),
        found.code,
        found.severity,
        visible(found.message),
        witness,
        title,
        placed,
    )


def github_line(path: str, found: Located) -> str:
    """A diagnostic as the workflow command that makes GitHub Actions annotate it."""
    line, column, end_line, end_column = found.region
    # GitHub takes columns only within one line, and counts the last one in.
    columns = f",col={column},endColumn={max(end_column - 1, column)}" if line == end_line else ""
    file = Path(path).as_posix().translate(_IN_A_PROPERTY)
    place = f"file={file},line={line},endLine={end_line}{columns},title=faxp {found.code}"
    return f"::{_COMMANDS[found.severity]} {place}::{found.message.translate(_IN_A_MESSAGE)}"


def sarif(found: Iterable[tuple[str, Located]]) -> dict[str, object]:
    """The SARIF log of these diagnostics, each given with its file's path."""
    results = [_sarif_result(path, each) for path, each in found]
    rules = [{"id": code} for code in sorted({str(each["ruleId"]) for each in results})]
    driver = {"name": "faxp", "version": VERSION, "rules": rules}
    run = {"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": results}
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return {"$schema": schema, "version": "2.1.0", "runs": [run]}


def _sarif_result(path: str, found: Located) -> dict[str, object]:
    file = Path(path)
    uri = file.as_uri() if file.is_absolute() else quote(file.as_posix(), errors="surrogateescape")
    place = {"artifactLocation": {"uri": uri}, "region": _sarif_region(found.region)}
    result: dict[str, object] = {
        "ruleId": found.code,
        "level": found.severity,
        "message": {"text": found.message},
        "locations": [{"physicalLocation": place}],
    }
    if found.witness is not None:
        result["properties"] = {"witness": found.witness}
    if found.edits:
        replacements = [
            {"deletedRegion": _sarif_region(region), "insertedContent": {"text": text}}
            for region, text in found.edits
        ]
        change = {"artifactLocation": {"uri": uri}, "replacements": replacements}
        result["fixes"] = [{"description": {"text": found.title}, "artifactChanges": [change]}]
    return result


def _sarif_region(region: Region) -> dict[str, int]:
    return dict(zip(("startLine", "startColumn", "endLine", "endColumn"), region, strict=True))

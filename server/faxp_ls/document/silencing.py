"""Warnings that the user has turned off: by a setting, or by a comment `faxp: ignore[code]`."""

import re
from collections.abc import Iterable

from faxp_ls.document.diagnostic import WARNING_CODES, Diagnostic, DiagnosticCode
from faxp_ls.document.generated import why_generated
from faxp_ls.document.ignore_patterns import is_excluded
from faxp_ls.document.lines import Lines
from faxp_ls.document.project_settings import Codes, project_settings
from faxp_ls.document.workspace import Home

_IGNORE = re.compile(r"(?i)faxp: *ignore(?![\w-])(?: *\[([^\]]*)\])?")
_COMMENT_LINE = re.compile(r"[ \t]*(?:#|//|/?\*|\{/\*)")

_SIDE_FOLDERS = {
    *("bench", "benchmark", "benchmarks", "demo", "demos", "doc", "docs", "example", "examples"),
    *("rakelib", "samples", "scripts", "tools", "third_party", "vendor"),
}


class Silencing:
    """The warnings that are wanted in one file: none if it is excluded, or is generated code.

    `degree` is the least that `polynomial` is for, or None if that is off.
    """

    def __init__(self, lines: Lines, home: Home, off: Codes, *, is_code: bool = False) -> None:
        settings = project_settings(home)
        self._lines, self.off = lines, off | settings.off
        self.fault = settings.fault_of("warnings", "polynomial-degree")
        self.generated = why_generated(home.within_project, lines.text) if is_code else ""
        if self.generated or (home.path and is_excluded(settings.exclude, home.path)):
            self.off = frozenset(WARNING_CODES)
        self.degree = None if DiagnosticCode.POLYNOMIAL in self.off else settings.degree
        # These get no strings from strangers, or are not the project's to fix.
        folders = {part.lower() for part in home.within_project.parts[:-1]}
        if is_code and settings.degree > 2 and folders & _SIDE_FOLDERS:
            self.degree = None
        if DiagnosticCode.BACKTRACKING in self.off:
            self.off |= {DiagnosticCode.SLOW_TEST}

    @property
    def is_total(self) -> bool:
        return self.off.issuperset(WARNING_CODES)

    def kept(self, diagnostics: Iterable[Diagnostic], *rule_starts: int) -> list[Diagnostic]:
        """A comment counts on a warning's own line and on its rule's first, or alone above."""
        return [
            each
            for each in diagnostics
            if not (each.can_be_silenced and self._silences(each, rule_starts))
        ]

    def _silences(self, warning: Diagnostic, rule_starts: Iterable[int]) -> bool:
        places = (warning.span.start, *rule_starts)
        return warning.code in self.off or any(self._ignores(warning.code, at) for at in places)

    def _ignores(self, code: DiagnosticCode, offset: int) -> bool:
        """Whether a comment on this line, or just above it, silences a warning."""
        lines, line = self._lines, self._lines.locate(offset)[0]
        is_under = line > 0 and _COMMENT_LINE.match(lines.text, *lines[line - 1])
        start, end = lines[line - 1 if is_under else line].start, lines[line].end
        names = {code, DiagnosticCode.BACKTRACKING if code is DiagnosticCode.SLOW_TEST else code}
        return any(
            found[1] is None or not names.isdisjoint(re.findall(r"[\w-]+", found[1].lower()))
            for found in _IGNORE.finditer(lines.text, start, end)
        )

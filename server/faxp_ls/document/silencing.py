"""Warnings that the user has turned off: by a setting, or by a comment `faxp: ignore[code]`."""

import re
from collections.abc import Iterable

from faxp_ls.document.diagnostic import WARNING_CODES, Diagnostic, DiagnosticCode
from faxp_ls.document.lines import Lines
from faxp_ls.document.project_settings import FILE, project_settings
from faxp_ls.document.workspace import Home

_IGNORE = re.compile(r"(?i)faxp: *ignore(?![\w-])(?: *\[([^\]]*)\])?")
_COMMENT_LINE = re.compile(r"[ \t]*(?:#|//|/?\*|\{/\*)")
_DEFAULT_DEGREE = 3
Codes = frozenset[DiagnosticCode]


def read_switches(given: object) -> Codes:
    """The codes that the setting `warnings` turns off. Raises `ValueError` if it is malformed."""
    if isinstance(given, bool):
        return frozenset(() if given else WARNING_CODES)
    if not (isinstance(given, dict) and all(isinstance(on, bool) for on in given.values())):
        raise ValueError("it is a table from codes to true or false")
    if unknown := given.keys() - set(WARNING_CODES):
        raise ValueError(f"{min(unknown)} is none of {', '.join(WARNING_CODES)}")
    return frozenset(DiagnosticCode(code) for code, on in given.items() if not on)


def read_degree(given: object) -> int:
    """The setting `polynomial-degree`. Raises `ValueError` if it is malformed."""
    if type(given) is not int or given < 2:
        raise ValueError("it is a whole number from 2 up")
    return given


def degree_in(home: Home) -> int:
    """A project's `polynomial-degree`. Raises `ValueError` if that cannot be read."""
    return read_degree(project_settings(home).get("polynomial-degree", _DEFAULT_DEGREE))


class Silencing:
    """The warnings that are wanted in one file. `degree` is the least that `polynomial` is for,
    or None if that is off."""

    def __init__(self, lines: Lines, home: Home, off: Codes) -> None:
        self._lines, self.off, self.fault = lines, off, ""
        try:
            self.off |= read_switches(project_settings(home).get("warnings", True))
        except ValueError as error:
            self.fault = f"warnings in {FILE} is not used: {error}"
        self.degree: int | None = _DEFAULT_DEGREE
        try:
            self.degree = degree_in(home)
        except ValueError as error:
            self.fault = self.fault or f"polynomial-degree in {FILE} is not used: {error}"
        if DiagnosticCode.POLYNOMIAL in self.off:
            self.degree = None
        if DiagnosticCode.BACKTRACKING in self.off:
            self.off |= {DiagnosticCode.SLOW_TEST}

    def kept(self, diagnostics: Iterable[Diagnostic], *rule_starts: int) -> list[Diagnostic]:
        """A comment counts on a warning's own line and on its rule's first, or alone above."""
        return [
            each
            for each in diagnostics
            if each.code not in self.off
            and not any(self._ignores(each.code, at) for at in (each.span.start, *rule_starts))
        ]

    def _ignores(self, code: DiagnosticCode, offset: int) -> bool:
        """Whether a comment on this line, or just above it, silences a warning."""
        if code not in WARNING_CODES:
            return False
        lines, line = self._lines, self._lines.locate(offset)[0]
        is_under = line > 0 and _COMMENT_LINE.match(lines.text, *lines[line - 1])
        start, end = lines[line - bool(is_under)].start, lines[line].end
        names = {code, DiagnosticCode.BACKTRACKING if code is DiagnosticCode.SLOW_TEST else code}
        return any(
            found[1] is None or not names.isdisjoint(re.findall(r"[\w-]+", found[1].lower()))
            for found in _IGNORE.finditer(lines.text, start, end)
        )

"""Warnings that the user has turned off: by a setting, or by a comment `faxp: ignore[code]`."""

import re
from collections.abc import Iterable

from faxp_ls.document.diagnostic import WARNING_CODES, Diagnostic, DiagnosticCode
from faxp_ls.document.lines import Lines
from faxp_ls.document.project_settings import FILE, project_settings
from faxp_ls.document.workspace import Home

_IGNORE = re.compile(r"(?i)faxp: *ignore(?![\w-])(?: *\[([^\]]*)\])?")
_COMMENT_LINE = re.compile(r"[ \t]*(?:#|//|/?\*|\{/\*)")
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


class Silencing:
    def __init__(self, lines: Lines, home: Home, off: Codes) -> None:
        self._lines, self.off, self.fault = lines, off, ""
        try:
            self.off |= read_switches(project_settings(home).get("warnings", True))
        except ValueError as error:
            self.fault = f"warnings in {FILE} is not used: {error}"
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

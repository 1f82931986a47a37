"""A regex in quotes after Bash's `=~`, which Bash takes as plain text."""

from contextlib import suppress
from dataclasses import replace

from faxp.editing import EditKind, PatternEdit
from faxp.errors import Error
from faxp_ls.analysis.compiling import compile_error
from faxp_ls.analysis.judging import matches
from faxp_ls.analysis.repairs import Repair, expectations_beside
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, QuickFix, Severity
from faxp_ls.document.model import Expect, RuleDef
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.regex.shell_spec import ShellSpec
from faxp_ls.render.prose import Code, Prose, plain, shortened


def quoting_warning(rule: RuleDef) -> Diagnostic | None:
    """The warning that quotes make a regex plain text, unless a test shows that this is meant."""
    if not (isinstance(spec := rule.spec, ShellSpec) and spec.meant):
        return None
    with suppress(Error):
        wanted = (t.string.value(is_bytes=False) for t in rule.tests if t.expect is Expect.MATCH)
        if any(matches(spec, text) for text in wanted):
            return None
    if compile_error(replace(spec, pattern=spec.meant)):
        return None  # It is no regex.
    edits = (Replacement(rule.span, spec.unquoted),)
    fix = QuickFix("Remove the quotes", edits, spec.meant) if spec.unquoted else None
    advice = "" if fix else " Put the regex in a variable, and use that without quotes."
    message = plain(_sentence(spec)) + advice
    return Diagnostic(rule.span, DiagnosticCode.PITFALL, message, Severity.WARNING, fix=fix)


def quoting_reason(verdict: Verdict) -> Prose:
    """Says that the quotes decide a verdict; empty if they do not."""
    spec = _deciding(verdict)
    return _sentence(spec) if spec else []


def quoting_repair(verdict: Verdict) -> Repair | None:
    """Removing the quotes, if that fixes a failing test and breaks no other."""
    if not ((spec := _deciding(verdict)) and spec.unquoted):
        return None
    meant = replace(spec, pattern=spec.meant)
    passing = (each for each in expectations_beside(verdict) if each.passes)
    if any(matches(meant, each.text) != each.matches for each in passing):
        return None
    return Repair(
        [PatternEdit(EditKind.REMOVE_QUOTES, "", "")],
        spec.meant,
        spec.flags,
        spec.mode,
        not verdict.matches,
        [Replacement(verdict.case.subject.span, spec.unquoted)],
        comes_first=True,
    )


def _deciding(verdict: Verdict) -> ShellSpec | None:
    """The spec of a test whose verdict would be the other without the quotes."""
    if (query := verdict.query) and isinstance(spec := query.specs[0], ShellSpec) and spec.meant:
        with suppress(Error):
            if matches(replace(spec, pattern=spec.meant), query.text) != verdict.matches:
                return spec
    return None


def _sentence(spec: ShellSpec) -> Prose:
    return [
        "Bash takes a quoted pattern after ",
        Code("=~"),
        " as plain text, so this is not the regex ",
        Code(shortened(spec.meant)),
        ".",
    ]

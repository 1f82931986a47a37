"""A pattern that the host language refuses before its regex engine sees it."""

from collections.abc import Iterator
from dataclasses import dataclass

from faxp.errors import PatternError, Span
from faxp.syntax import Pattern
from faxp.toolkit import CompiledRule
from faxp_ls.analysis.compiling import compile_error
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, QuickFix, warning
from faxp_ls.document.model import RuleDef
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.regex.spec import RegexSpec


@dataclass(frozen=True)
class RefusedSpec(RegexSpec):
    """Its pattern is the whole string, with any delimiters. Spans are in that."""

    message: str = ""
    span: Span | None = None
    fix_title: str = ""
    changes: tuple[Replacement, ...] = ()
    fixed: RegexSpec | None = None  # What the string is after the changes.

    def compile(self) -> CompiledRule:
        raise PatternError(self.message, self.span)

    def tree(self) -> Pattern | None:
        raise PatternError(self.message, self.span)


def refusal_warnings(rule: RuleDef, spec: RefusedSpec) -> Iterator[Diagnostic]:
    """The warning on an untested pattern, with a fix if that leaves a valid one."""
    text = rule.pattern
    if rule.is_tested or rule.in_code.may_fail or text is None:
        return  # A tested pattern has its error already.
    place = next(iter(text.places(spec.span or Span(0, len(text.text)))), rule.span)
    found = warning(place, DiagnosticCode.SYNTAX, spec.message + ".")
    if spec.fixed and not compile_error(spec.fixed) and (edits := text.rewritten(spec.changes)):
        found = found._replace(fix=QuickFix(spec.fix_title, tuple(edits), str(spec.fixed.pattern)))
    yield found

"""Notes on the patterns and tests that another release of the engine treats differently."""

import re
from collections.abc import Iterator
from dataclasses import replace

from faxp.budget import Budget
from faxp.text import as_text
from faxp_ls.analysis.compiling import compile_error
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, Severity, warning
from faxp_ls.document.model import Case, Document, RuleDef
from faxp_ls.kinds.regex.releases import ReleaseSpec, in_current_release, in_release
from faxp_ls.kinds.regex.spec import RegexSpec

# What a pattern must have for the releases to differ on it. It saves compiling most patterns again.
_DIFFERS_ON = {
    "pcre": re.compile(r"\\[pPwWbBxoN]|\[:|\{[0-9]*[, \t]|\(\?[^:=!]|\(\*"),
    "java": re.compile(r"\\[bBpP]"),
    "ruby": re.compile(r"\\[bBwWpP]|\[:"),
}
_DEFAULTS = {"pcre": "PCRE2 10.47", "java": "Java 17", "ruby": "Ruby 3.1"}
_CURRENT = {"pcre": "PHP 8.5", "java": "Java 25", "ruby": "Ruby 4.0"}
_OLDER_PCRE = "pcre 10.42", "PCRE2 10.42, which many systems have,"


def release_notes(rule: RuleDef, document: Document, budget: Budget | None) -> Iterator[Diagnostic]:
    """A warning if the declared release refuses a rule, or a note on each test that differs."""
    spec = rule.spec
    if not (budget and isinstance(spec, RegexSpec) and spec.flavor in _DIFFERS_ON):
        return
    is_declared = isinstance(spec, ReleaseSpec)
    if not (is_declared or rule.is_tested) or rule.in_code.is_imported:
        return
    if not _DIFFERS_ON[spec.flavor].search(as_text(spec.pattern)):
        return
    if isinstance(spec, ReleaseSpec):
        if too_new := _too_new(rule, spec):
            yield too_new
            return
        own = f"{spec.title}, the oldest version that the project allows"
        other, title = in_current_release(spec), _CURRENT[spec.flavor]
    elif spec.flavor != "pcre":
        own = _DEFAULTS[spec.flavor]
        other, title = in_current_release(spec), _CURRENT[spec.flavor]
    elif document.is_guest:
        # The default is the current release, but PHP and grep use the library that they find.
        own = _DEFAULTS[spec.flavor]
        other, title = in_release(spec, _OLDER_PCRE[0]), _OLDER_PCRE[1]
    else:
        return
    other_rule = replace(rule, spec=other)
    for test in rule.tests:
        if test.is_implicit:
            continue
        budget.check()
        if words := _difference(judge(Case(test, rule)), judge(Case(test, other_rule))):
            message = f"This verdict is that of {own}. In {title} the pattern {words}."
            yield Diagnostic(test.string.span, DiagnosticCode.PITFALL, message, Severity.NOTE)


def _too_new(rule: RuleDef, spec: ReleaseSpec) -> Diagnostic | None:
    """The warning that a pattern is valid only in a later release than the declared one."""
    error = compile_error(spec.declared)
    if not error or error.code is not DiagnosticCode.SYNTAX or rule.in_code.may_fail:
        return None
    if compile_error(spec):
        return None
    places = rule.pattern.places(error.span) if rule.pattern and error.span else []
    message = (
        f"The project allows {spec.title}, whose own regex engine does not have this syntax. "
        f"faxp reads the pattern as {_CURRENT[spec.flavor]} does."
    )
    return warning(next(iter(places), rule.span), DiagnosticCode.SYNTAX, message)


def _difference(own: Verdict, other: Verdict) -> str:
    """What the pattern does in the other release; empty unless both are known and differ."""
    if own.matches is None or other.matches is None:
        return ""
    if own.matches != other.matches:
        return "matches this string" if other.matches else "does not match this string"
    return "gives other results for this string" if own.differs != other.differs else ""

"""The warnings that come from the code around a regex: its string, its flags and its use."""

import re
from dataclasses import replace

from faxp.budget import Budget
from faxp.errors import Span
from faxp.syntax import flavor_named
from faxp.text import as_text, common_start
from faxp_ls.analysis.compiling import CompileError
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, QuickFix, Severity, warning
from faxp_ls.document.model import MisplacedFlags, RuleDef
from faxp_ls.document.rewriting import keeping_escapes
from faxp_ls.kinds.regex.on_purpose import means_backspace
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.warning_search import always_matching, harm_of
from faxp_ls.kinds.regex.wording.pitfalls import eaten_escape_warning, misplaced_flags_warning
from faxp_ls.kinds.regex.wording.warnings import always_matching_warning
from faxp_ls.kinds.regex.wording.worded_warning import WordedWarning
from faxp_ls.render.prose import plain


def eaten_escapes_warning(
    rule: RuleDef, spec: RegexSpec, budget: Budget | None
) -> Diagnostic | None:
    """The warning that the host's string ate an escape; None unless that changes a match."""
    eaten, text = rule.eaten_escapes, rule.pattern
    if not (eaten and text) or means_backspace(text.text):
        return None
    if r"\[^" in eaten.intended and "[^" in text.text:
        return None  # A negated class was meant, and that is what the regex gets.
    if not (harm := harm_of(spec, eaten.intended, spec.flags, budget)):
        return None
    at = common_start(text.text, eaten.intended)
    edits = keeping_escapes(rule)
    title = "Make it a raw string" if eaten.syntax.has_raw_strings else "Double the backslashes"
    return Diagnostic(
        next(iter(text.places(Span(at, at + 1))), rule.span),
        DiagnosticCode.PITFALL,
        plain(eaten_escape_warning(eaten, harm)),
        Severity.WARNING,
        witness=harm.text,
        fix=QuickFix(title, tuple(edits), eaten.intended) if edits else None,
    )


def flags_warning(misplaced: MisplacedFlags, budget: Budget | None) -> Diagnostic:
    """The warning that a call passes its flags as another argument, such as `count`."""
    harm = None
    if isinstance(spec := misplaced.rule.spec, RegexSpec):
        flags = "".join(dict.fromkeys(spec.flags + misplaced.letters))
        harm = harm_of(replace(spec, mode=misplaced.mode), as_text(spec.pattern), flags, budget)
    title = (
        "Pass them to the pattern's `compile`" if misplaced.is_method else "Pass them as `flags=`"
    )
    return Diagnostic(
        misplaced.span,
        DiagnosticCode.PITFALL,
        plain(misplaced_flags_warning(misplaced, harm)),
        Severity.WARNING,
        witness=harm.text if harm else None,
        fix=QuickFix(title, misplaced.edits, as_text(spec.pattern) if spec else None)
        if misplaced.edits
        else None,
    )


def useless_test_warning(
    rule: RuleDef, spec: RegexSpec, budget: Budget | None
) -> WordedWarning | None:
    """The warning that code only asks whether a pattern matches, and that it always does."""
    code = rule.in_code
    if code.is_piece or code.is_in_tests or len(rule.used_modes) > 1 or not code.uses:
        return None
    if not all(use.is_condition and not use.is_resumed for use in code.uses):
        return None
    found = always_matching(spec, budget)
    return always_matching_warning(*found) if found else None


def is_surely_invalid(rule: RuleDef, spec: RegexSpec, error: CompileError) -> bool:
    """Whether an untested pattern's error is one that its code will meet, and does not expect."""
    if error.code is not DiagnosticCode.SYNTAX or rule.in_code.may_fail:
        return False
    return not re.search(flavor_named(spec.flavor).newer_syntax, as_text(spec.pattern))


def syntax_warning(rule: RuleDef, spec: RegexSpec, error: CompileError) -> Diagnostic:
    """The warning that the engine refuses a pattern."""
    places = rule.pattern.places(error.span) if rule.pattern and error.span else []
    message = f"{spec.title} refuses this pattern: {error.message}."
    return warning(next(iter(places), rule.span), DiagnosticCode.SYNTAX, message)

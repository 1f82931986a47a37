"""A regex's warnings, at their places in its file and with their quick fixes."""

from collections.abc import Iterator
from dataclasses import replace

from faxp.budget import Budget
from faxp.errors import Span
from faxp.syntax import flavor_named
from faxp.text import as_text, common_start
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.verdict import Query
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, QuickFix, Severity
from faxp_ls.document.model import Case, Document, MisplacedFlags, RuleDef
from faxp_ls.document.rewriting import keeping_escapes
from faxp_ls.document.source_map import MappedText, Replacement
from faxp_ls.kinds.regex.on_purpose import means_backspace, unintended
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.warning_search import SHORTEST_SLOW, harm_of, real_seconds, warnings_of
from faxp_ls.kinds.regex.wording.pitfalls import eaten_escape_warning, misplaced_flags_warning
from faxp_ls.kinds.regex.wording.slowness import slow_sentence
from faxp_ls.kinds.regex.wording.warnings import in_words
from faxp_ls.kinds.regex.wording.worded_warning import WordedWarning
from faxp_ls.render.prose import plain


def used_specs(rule: RuleDef) -> list[RegexSpec]:
    """A regex's spec in each mode that the code uses it in; none for another kind of rule."""
    if not isinstance(spec := rule.spec, RegexSpec):
        return []
    return [replace(spec, mode=mode) for mode in rule.used_modes] or [spec]


def regex_warnings(
    rule: RuleDef, document: Document, budget: Budget | None, degree: int | None
) -> Iterator[Diagnostic]:
    """A regex's warnings as diagnostics in its file, and the notes on its slow tests."""
    specs, text = used_specs(rule), rule.pattern
    # One from another file has its warnings there.
    if not (specs and text and any(segment.literal for segment in text.segments)):
        return
    if eaten := _eaten_escapes_warning(rule, specs[0], budget):
        yield eaten  # The others would be of a pattern that nobody meant.
    else:
        modes = [warnings_of(spec, budget, degree) for spec in specs]
        modes = [unintended(each, rule) if each and document.is_quiet else each for each in modes]
        told = [[*in_words(each)] if each else [] for each in modes]
        places = [{(each.code, each.span) for each in some} for some in told]
        for each in {(each.code, each.span): each for some in told for each in some}.values():
            # What one call cannot reach, another may.
            of_any = each.code not in (DiagnosticCode.NEVER_MATCHES, DiagnosticCode.DEAD_BRANCH)
            if of_any or all((each.code, each.span) in some for some in places):
                diagnostic = placed(each, text, rule.span, can_fix=_all_modes_agree(each, told))
                is_safe = each.code is DiagnosticCode.PITFALL or not _edits_others(
                    diagnostic, rule, document
                )
                yield diagnostic if is_safe else diagnostic._replace(fix=None)
    yield from _slow_test_notes(rule, budget)


def _all_modes_agree(warning: WordedWarning, told: list[list[WordedWarning]]) -> bool:
    """Whether every mode that has this warning has the same fix, which is proved mode by mode."""
    alike = (each for some in told for each in some if each.span == warning.span)
    return all(each.changes == warning.changes for each in alike if each.code is warning.code)


def _edits_others(diagnostic: Diagnostic, rule: RuleDef, document: Document) -> bool:
    """Whether a fix changes a constant that another pattern holds too. It is proved for one."""
    edited = {edit.span for edit in diagnostic.fix.edits} if diagnostic.fix else set()
    if all(span.start in range(*rule.span) for span in edited):
        return False
    others = (each.pattern for each in document.rules if each.pattern != rule.pattern)
    return any(piece.span in edited for text in others if text for piece in text.segments)


def placed(
    warning: WordedWarning, text: MappedText, whole: Span, *, can_fix: bool = True, offset: int = 0
) -> Diagnostic:
    """A worded warning as a diagnostic at its place in the file, with its quick fix.

    `offset` is where the pattern starts in `text`. `whole` stands in for a span with no place.
    """

    def moved(span: Span) -> Span:
        return Span(span.start + offset, span.end + offset)

    def place(span: Span) -> Span:
        return next(iter(text.places(moved(span))), whole)

    edits = text.rewritten(Replacement(moved(span), new) for span, new in warning.changes)
    return Diagnostic(
        place(warning.span),
        warning.code,
        plain(warning.words),
        Severity.WARNING,
        tuple((place(span), words) for span, words in warning.related),
        warning.witness,
        QuickFix(warning.title, tuple(edits)) if edits and can_fix else None,
    )


def _eaten_escapes_warning(
    rule: RuleDef, spec: RegexSpec, budget: Budget | None
) -> Diagnostic | None:
    """The warning that the host's string ate an escape; None unless that changes a match."""
    eaten, text = rule.eaten_escapes, rule.pattern
    if not (eaten and text) or means_backspace(text.text):
        return None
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
        fix=QuickFix(title, tuple(edits)) if edits else None,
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
        fix=QuickFix(title, misplaced.edits) if misplaced.edits else None,
    )


def _slow_test_notes(rule: RuleDef, budget: Budget | None) -> Iterator[Diagnostic]:
    """A note on each of a rule's tests that the real engine would be slow on."""
    for test in rule.tests:
        is_long = test.string.span.end - test.string.span.start >= SHORTEST_SLOW
        query = judge(Case(test, rule)).query if is_long and budget else None
        if query and (words := slowness(query, budget)):
            yield Diagnostic(test.string.span, DiagnosticCode.SLOW_TEST, words, Severity.NOTE)


def slowness(query: Query, budget: Budget | None) -> str:
    """A sentence on how long the real engine would take on a query; empty unless it is slow."""
    spec = query.specs[0]
    if len(query.specs) > 1 or not isinstance(spec, RegexSpec):
        return ""
    seconds = real_seconds(spec, query.text, budget)
    return slow_sentence(flavor_named(spec.flavor).title, seconds) if seconds else ""

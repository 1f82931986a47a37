"""A regex's warnings, at their places in its file and with their quick fixes."""

import re
from collections.abc import Iterator
from dataclasses import replace

from faxp.budget import UNLIMITED, Budget
from faxp.errors import Span
from faxp.text import like
from faxp_ls.analysis.compiling import CompileError
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, QuickFix, Severity
from faxp_ls.document.model import OPEN_COUNT, Document, OpenCounts, RuleDef
from faxp_ls.document.source_map import MappedText, Replacement
from faxp_ls.kinds.regex.call_warnings import (
    eaten_escapes_warning,
    is_surely_invalid,
    syntax_warning,
    useless_test_warning,
)
from faxp_ls.kinds.regex.likely_slowness import QUADRATIC, is_likely
from faxp_ls.kinds.regex.on_purpose import unintended
from faxp_ls.kinds.regex.quoted_patterns import quoting_warning
from faxp_ls.kinds.regex.runtime import Runtime, runtime_of
from faxp_ls.kinds.regex.shell_spec import ShellSpec
from faxp_ls.kinds.regex.slow_tests import slow_test_notes
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.warning_search import (
    Scope,
    Warnings,
    warnings_or_error,
)
from faxp_ls.kinds.regex.wording.warnings import in_words
from faxp_ls.kinds.regex.wording.worded_warning import WordedWarning
from faxp_ls.render.prose import listed, plain

_NUMBERS_TRIED = "249"  # Single digits, so that each stands at the same place.
_OF_TIME = (DiagnosticCode.BACKTRACKING, DiagnosticCode.POLYNOMIAL)


def used_specs(rule: RuleDef) -> list[RegexSpec]:
    """A regex's spec in each mode that the code uses it in; none for another kind of rule."""
    if not isinstance(spec := rule.spec, RegexSpec):
        return []
    return [replace(spec, mode=mode) for mode in rule.used_modes] or [spec]


def regex_warnings(
    rule: RuleDef, document: Document, budget: Budget | None, degree: int | None
) -> Iterator[Diagnostic]:
    """A regex's warnings as diagnostics in its file, and the notes on its slow tests."""
    runtime = runtime_of(rule)
    if rule.in_code.open_counts:
        yield from _with_any_count(rule, rule.in_code.open_counts, runtime, budget, degree)
    specs, text = used_specs(rule), rule.pattern
    # One from another file has its warnings there.
    if not (specs and text) or rule.in_code.is_imported:
        return
    if isinstance(rule.spec, ShellSpec) and rule.spec.unknown:
        return  # They would rest on a guess at its options.
    if quoted := quoting_warning(rule):
        yield quoted
    if eaten := eaten_escapes_warning(rule, specs[0], budget):
        yield eaten  # The others would be of a pattern that nobody meant.
        return
    modes = _found_in_each_mode(rule, specs, budget, degree)
    if isinstance(error := modes[0], CompileError):
        # A tested pattern has its error already.
        if document.is_quiet and not rule.is_tested and is_surely_invalid(rule, specs[0], error):
            yield syntax_warning(rule, specs[0], error)
    else:
        if document.is_quiet:
            modes = [
                _with_likely_slowness(found, spec, rule, runtime, budget, degree)
                for spec, found in zip(specs, modes, strict=True)
            ]
        told = [_worded(each, rule, document, runtime) for each in modes]
        if useless := useless_test_warning(rule, specs[0], budget):
            told[0].append(useless)
        yield from _of_all_modes(rule, text, document, told)
    yield from slow_test_notes(rule, budget, runtime)


def why_undecided(rule: RuleDef, degree: int | None) -> str:
    """Why a regex may have a warning that is not found; empty if all were decided."""
    specs = used_specs(rule)
    for spec, found in zip(specs, _found_in_each_mode(rule, specs, UNLIMITED, degree), strict=True):
        if isinstance(found, CompileError):
            is_settled = found.code is DiagnosticCode.SYNTAX and (
                rule.is_tested or rule.in_code.may_fail or is_surely_invalid(rule, spec, found)
            )
            return "" if is_settled else found.message
        if found and found.undecided:
            return found.undecided
    return ""


def _found_in_each_mode(
    rule: RuleDef, specs: list[RegexSpec], budget: Budget | None, degree: int | None
) -> list[Warnings | CompileError | None]:
    """What is found under each spec. A piece is tried at one place."""
    # Nobody hands a test a hostile string.
    degree = None if rule.in_code.is_in_tests else degree
    if rule.in_code.is_piece:
        return [_found_in_a_piece(replace(spec, mode="match"), budget, degree) for spec in specs]
    return [warnings_or_error(spec, budget, degree, Scope.ONE_OF_MANY) for spec in specs]


def _found_in_a_piece(
    spec: RegexSpec, budget: Budget | None, degree: int | None
) -> Warnings | CompileError | None:
    """What is found without the piece's flags. It is slow only if it is so with them too."""
    bare = replace(spec, flags=re.sub("[gimsy]", "", spec.flags))
    found = warnings_or_error(bare, budget, degree, Scope.PIECE)
    if not (isinstance(found, Warnings) and (found.exponential or found.polynomial)):
        return found
    own = warnings_or_error(spec, budget, degree, Scope.PIECE)
    if not isinstance(own, Warnings):
        return found._replace(exponential=None, polynomial=None)
    return found._replace(exponential=own.exponential, polynomial=own.polynomial)


def _with_likely_slowness(
    found: Warnings | CompileError | None,
    spec: RegexSpec,
    rule: RuleDef,
    runtime: Runtime,
    budget: Budget | None,
    degree: int | None,
) -> Warnings | CompileError | None:
    """The warnings, less one of polynomial time that the code is unlikely to suffer from."""
    if not (isinstance(found, Warnings) and found.polynomial) or degree == QUADRATIC:
        return found
    # A search tries each start, which adds a degree. That does not count if the search is only
    # assumed, nor in PHP, which skips most starts and has a limit for each.
    if spec.mode == "search" and (rule.in_code.lacks_a_mode or runtime.php_function):
        [once] = _found_in_each_mode(rule, [replace(spec, mode="match")], budget, degree)
        found = found._replace(polynomial=once.polynomial if isinstance(once, Warnings) else None)
    has_fix = found.rewritten is not None
    if found.polynomial and not is_likely(
        found.pattern, found.polynomial, runtime, has_fix=has_fix
    ):
        return found._replace(polynomial=None)
    return found


def _worded(
    found: Warnings | CompileError | None, rule: RuleDef, document: Document, runtime: Runtime
) -> list[WordedWarning]:
    if not isinstance(found, Warnings):
        return []
    return list(in_words(unintended(found, rule) if document.is_quiet else found, runtime))


def _of_all_modes(
    rule: RuleDef, text: MappedText, document: Document, told: list[list[WordedWarning]]
) -> Iterator[Diagnostic]:
    """The warnings of a pattern, given those of each mode that the code uses it in."""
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


def _with_any_count(
    rule: RuleDef, counts: OpenCounts, runtime: Runtime, budget: Budget | None, degree: int | None
) -> Iterator[Diagnostic]:
    """The warning that a pattern is slow with each of a few numbers in its run-time counts."""
    spec = counts.spec
    assert isinstance(spec, RegexSpec)
    modes, slow = rule.used_modes or [spec.mode], list[tuple[str, WordedWarning]]()
    for digit in _NUMBERS_TRIED:
        text = like(spec.pattern, counts.pattern.text.replace(OPEN_COUNT, digit))
        specs = [replace(spec, pattern=text, mode=mode) for mode in modes]
        found = _found_in_each_mode(rule, specs, budget, degree)
        if isinstance(found[0], CompileError):
            continue  # As with 2 in `{3,n}`.
        likely = (
            _with_likely_slowness(some, own_spec, rule, runtime, budget, degree)
            for own_spec, some in zip(specs, found, strict=True)
        )
        told = (
            each
            for some in likely
            if isinstance(some, Warnings)
            for each in in_words(some, runtime)
        )
        if not (own := next((each for each in told if each.code in _OF_TIME), None)):
            return
        slow.append((digit, own))
    if slow:
        numbers = listed([[digit] for digit, _ in slow])
        note = [f" That is with {slow[0][0]} for its run-time count; it is slow with each of "]
        first = slow[0][1]._replace(words=[*slow[0][1].words, *note, *numbers, "."])
        yield placed(first, counts.pattern, rule.span, can_fix=False)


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
    warning: WordedWarning,
    text: MappedText,
    whole: Span,
    *,
    can_fix: bool = True,
    within: Span | None = None,
) -> Diagnostic:
    """A worded warning as a diagnostic at its place in the file, with its quick fix.

    The pattern is `text`, or the stretch `within` it. `whole` stands in for a span with no place.
    """
    offset, end = within or (0, len(text.text))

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
        QuickFix(warning.title, tuple(edits), warning.fixed(text.text[offset:end]))
        if edits and can_fix
        else None,
    )

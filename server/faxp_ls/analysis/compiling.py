"""Compiling rules, once each, and saying where in the file a bad one goes wrong."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from faxp import limits
from faxp.errors import Error, LimitError, Span, UnsupportedError
from faxp.toolkit import CompiledRule, difference, union_of
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.verdict import Status, Support, judging_kind
from faxp_ls.document.diagnostic import DiagnosticCode, syntax_error, warning
from faxp_ls.document.model import RuleDef, RuleSpec, Section

_LEAST_RULE_BYTES = 100_000  # Small rules are quick to compile again, so few are kept.
_EXACT = Support(Status.EXACT)
_CODES = {UnsupportedError: DiagnosticCode.UNSUPPORTED, LimitError: DiagnosticCode.LIMIT}


class CompileError(NamedTuple):
    """An error of the engine, without the traceback that would keep its work alive."""

    code: DiagnosticCode
    message: str
    span: Span | None


@CACHES.automata.memoize(lambda _, rule: max(rule.bytes_held, _LEAST_RULE_BYTES))
def compiled(specs: tuple[RuleSpec, ...]) -> CompiledRule:
    """The compiled rule that matches what any of these specs does. It is cached."""
    if len(specs) > 1:
        return union_of([compiled((spec,)) for spec in specs])
    if excluded := specs[0].excluded:
        own, *others = (compiled((each,)) for each in (replace(specs[0], excluded=()), *excluded))
        return difference(own, others)
    return specs[0].compile()


@CACHES.answers.memoize(lambda spec, _: spec.bytes_held)
def compile_error(spec: RuleSpec) -> CompileError | None:
    """The error that keeps a spec from compiling; None if it compiles. It is cached."""
    try:
        compiled((spec,))
    except Error as error:
        codes = (code for sort, code in _CODES.items() if isinstance(error, sort))
        return CompileError(next(codes, DiagnosticCode.SYNTAX), str(error), error.span)
    return None


def has_automaton(spec: RuleSpec) -> bool:
    """Whether a rule's automaton can be built, which this waits for.

    A rule without one has verdicts but no reasons.
    """
    with suppress(LimitError):
        if not compile_error(spec):
            compiled((spec,)).build()
            return True
    return False


def support_of(subject: RuleDef | Section) -> Support:
    """How exactly a rule or a section is modelled, and if not exactly, why."""
    if isinstance(subject, Section):
        rules = subject.rules[: limits.MAX_RULES_EXPLAINED]
        usable = [support_of(rule).status is Status.EXACT for rule in rules]
        if not any(usable):
            return Support(Status.UNSUPPORTED if usable else Status.INVALID)
        return Support(Status.EXACT if all(usable) else Status.PARTIAL)
    if subject.is_computed:
        code, tests = DiagnosticCode.UNSUPPORTED, subject.tests
        diagnostic = warning(tests[0].string.span, code, subject.flaw) if tests else None
        return Support(Status.UNSUPPORTED, subject.flaw, diagnostic)
    try:
        if subject.spec is None:
            return Support(Status.INVALID, subject.flaw)
        return judging_kind(subject).support(subject, subject.spec)
    except Exception as error:
        diagnostic = logged(error, subject.span)
        return Support(Status.UNSUPPORTED, diagnostic.message, diagnostic)


def support_by_compiling(rule: RuleDef, spec: RuleSpec, place: Span | None = None) -> Support:
    """A rule's support: exact if it compiles, and else with its error.

    The error stands at `place`, or else in the pattern.
    """
    if (error := compile_error(spec)) is None:
        return _EXACT
    whole = Span(0, len(spec.pattern))
    places = rule.pattern.places(error.span or whole) if rule.pattern else []
    place = place or (places[0] if places else rule.span)
    why = error.message
    if error.span:
        why += f" (character {error.span.start + 1} of the pattern)"
    if error.code is DiagnosticCode.SYNTAX:
        return Support(Status.INVALID, why, syntax_error(place, error.message))
    return Support(Status.UNSUPPORTED, why, warning(place, error.code, error.message))

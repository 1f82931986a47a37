"""Compiling rules, once each, and saying where in the file a bad one goes wrong."""

from typing import NamedTuple

import faxp
from faxp import limits
from faxp.compiling import conjunction, difference, of_byte_pattern
from faxp.errors import Span
from faxp.inspection import build, rule_bytes
from faxp.settings import Flavor
from faxp.syntax.pattern import check_flags
from faxp_ls.analysis.cache import Cache
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.results import Standing, Status
from faxp_ls.formats.model import FLEX, LEXER_MODE, Problem, Rule, RuleSpec, Section, Severity


class Refusal(NamedTuple):
    """An error of the engine, without the traceback that would keep its work alive."""

    code: str
    message: str
    span: Span | None
    is_of_settings: bool


_LEAST_RULE_BYTES = 100_000  # Small rules are quick to compile again, so few are kept.

_rules: Cache[tuple[RuleSpec, ...], faxp.Rule] = Cache(
    limits.RULE_CACHE_BYTES, lambda _, rule: max(rule_bytes(rule), _LEAST_RULE_BYTES)
)
_refusals: Cache[RuleSpec, Refusal | None] = Cache(
    limits.VERDICT_CACHE_BYTES, lambda spec, _: spec.bytes_held
)


@_rules
def compiled(specs: tuple[RuleSpec, ...]) -> faxp.Rule:
    """The union of these rules."""
    if len(specs) > 1:
        return faxp.union(compiled((spec,)) for spec in specs)
    [spec] = specs
    if spec.rivals:
        own, *rivals = (compiled((each,)) for each in (spec._replace(rivals=()), *spec.rivals))
        return difference(own, rivals)
    # `faxp explain` does not wait for the imports of other formats.
    if spec.is_signature:
        from faxp_ls.analysis.signatures import condition

        return conjunction(condition(spec).patterns)
    if spec.flavor == FLEX:
        from faxp_ls.formats.flex.patterns import parse_flex

        return of_byte_pattern(parse_flex(str(spec.pattern), ignore_case="i" in spec.flags).whole)
    mode = "fullmatch" if spec.mode == LEXER_MODE else spec.mode
    rule = faxp.compile(spec.pattern, spec.flavor, mode, spec.flags, spec.alphabet)
    if spec.mode == LEXER_MODE:
        build(rule)  # A lexer cannot run without.
    return rule


@_refusals
def refusal_of(spec: RuleSpec) -> Refusal | None:
    try:
        compiled((spec,))
    except faxp.Error as error:
        code = "unsupported" if isinstance(error, faxp.UnsupportedError) else "syntax"
        code = "limit" if isinstance(error, faxp.LimitError) else code
        return Refusal(code, str(error), error.span, isinstance(error, faxp.InputError))
    return None


def has_automaton(spec: RuleSpec) -> bool:
    """Waits until it is built. Without one, a rule has verdicts but no reasons."""
    if refusal_of(spec):
        return False
    try:
        build(compiled((spec,)))
    except faxp.LimitError:
        return False
    return True


def standing(subject: Rule | Section) -> Standing:
    try:
        return _standing(subject)
    except Exception as error:
        problem = logged(error, subject.span)
        return Standing(Status.UNSUPPORTED, problem.message, problem)


def _standing(subject: Rule | Section) -> Standing:
    if isinstance(subject, Section):
        rules = subject.rules[: limits.MAX_RULES_EXPLAINED]
        usable = [standing(rule).status is Status.EXACT for rule in rules]
        if not any(usable):
            return Standing(Status.UNSUPPORTED if usable else Status.INVALID)
        return Standing(Status.EXACT if all(usable) else Status.PARTIAL)
    if subject.is_computed:
        places = [test.string.span for test in subject.tests]
        problem = (
            Problem(places[0], "unsupported", subject.flaw, Severity.WARNING) if places else None
        )
        return Standing(Status.UNSUPPORTED, subject.flaw, problem)
    if subject.spec is None:
        return Standing(Status.INVALID, subject.flaw)
    if subject.spec.is_signature:
        from faxp_ls.analysis.signatures import signature_standing

        return signature_standing(subject, subject.spec)
    refusal = refusal_of(subject.spec)
    if refusal is None:
        return Standing(Status.EXACT)
    malformed = refusal.code == "syntax"
    severity = Severity.ERROR if malformed else Severity.WARNING
    problem = Problem(
        _place(subject, subject.spec, refusal), refusal.code, refusal.message, severity
    )
    cause = refusal.message
    if refusal.span:
        cause += f" (character {refusal.span.start + 1} of the pattern)"
    return Standing(Status.INVALID if malformed else Status.UNSUPPORTED, cause, problem)


def _place(rule: Rule, spec: RuleSpec, refusal: Refusal) -> Span:
    if refusal.is_of_settings:
        for letter, span in rule.flag_spans.items():
            try:
                check_flags(Flavor(spec.flavor), letter)
            except faxp.InputError:
                return span
    whole = Span(0, len(spec.pattern))
    places = rule.pattern.places(refusal.span or whole) if rule.pattern else []
    return places[0] if places else rule.span

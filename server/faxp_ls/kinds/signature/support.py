"""How exactly a signature is modelled, and whether it can match at all."""

from dataclasses import replace

from faxp.errors import Error, PatternError, Span
from faxp.toolkit import intersection
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.results import Status, Support
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, Severity
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.signature.conditions import Condition, condition_from
from faxp_ls.kinds.signature.options import Keyword
from faxp_ls.kinds.signature.spec import NO_BUFFER, SignatureSpec, place_in

_Summary = tuple[Status, str, DiagnosticCode | None, Span | None]


def signature_support(rule: RuleDef, spec: SignatureSpec) -> Support:
    status, cause, code, span = _summary(spec)
    if not code:
        return Support(status, cause)
    severity = Severity.ERROR if code is DiagnosticCode.SYNTAX else Severity.WARNING
    return Support(
        status,
        cause,
        Diagnostic(place_in(rule, span) if span else rule.span, code, cause, severity),
    )


@CACHES.results.memoize(lambda spec, _: spec.bytes_held)
def _summary(spec: SignatureSpec) -> _Summary:
    try:
        conditions = [replace(spec, buffer=each).condition for each in spec.signature.buffers]
        obstacle = next((each.obstacle for each in conditions if each.obstacle), None)
        status = Status.PARTIAL if obstacle else Status.EXACT
        for found in conditions:
            if clash := _clashing(found):
                written = " and ".join(found.source.excerpt(keyword.span) for keyword in clash)
                verb = "can never hold" + " together" * (len(clash) > 1)
                return (
                    status,
                    f"no payload can match: {written} {verb}",
                    DiagnosticCode.NEVER_MATCHES,
                    clash[-1].span,
                )
    except PatternError as error:
        return Status.INVALID, str(error), DiagnosticCode.SYNTAX, error.span
    except Error as error:
        return Status.UNSUPPORTED, str(error), DiagnosticCode.LIMIT, None
    if obstacle:
        return status, obstacle.obstacle, DiagnosticCode.UNSUPPORTED, obstacle.keyword.span
    return (status, "", None, None) if conditions else (Status.UNSUPPORTED, NO_BUFFER, None, None)


def _clashing(found: Condition) -> list[Keyword]:
    """Keywords that no payload meets together, with none to spare."""
    if intersection(found.patterns).graph().first:
        return []
    steps = [step for step in found.steps if step.pattern]
    for step in steps[::-1]:
        others = [other for other in steps if other is not step]
        is_needed = any(
            o.chain == step.chain and o.keyword.span > step.keyword.span for o in others
        )
        if is_needed or not others:
            continue
        fewer = condition_from(found.source, [other.keyword for other in others])
        if not intersection(fewer.patterns).graph().first:
            steps = others
    return [step.keyword for step in steps]

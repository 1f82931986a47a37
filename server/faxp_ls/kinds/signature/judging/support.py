"""Whether a signature loads, how exactly it is modelled, and whether it can match at all."""

from contextlib import suppress
from typing import NamedTuple

from faxp.errors import Error, PatternError, Span
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.verdict import Status, Support
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, Severity
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.signature.judging.conflicts import conflict_in
from faxp_ls.kinds.signature.judging.inspection import skipped_keywords
from faxp_ls.kinds.signature.judging.transforms import transform_obstacle
from faxp_ls.kinds.signature.reading.keywords import Keyword, OptionEdit, Refusal, Signature
from faxp_ls.kinds.signature.reading.pcre import parsed_pcre
from faxp_ls.kinds.signature.reading.vocabulary import Dialect
from faxp_ls.kinds.signature.spec import NO_BUFFER, SignatureSpec, place_in


class Summary(NamedTuple):
    """Whether a signature loads and is modelled, with the cause, its place and its fix."""

    status: Status
    cause: str = ""
    code: DiagnosticCode | None = None
    span: Span | None = None
    fix: OptionEdit | None = None


def signature_support(rule: RuleDef, spec: SignatureSpec) -> Support:
    """How well a signature is modelled, with the diagnostic for its file."""
    found = summary_of(spec)
    if found.status in (Status.EXACT, Status.PARTIAL) and (never := never_matching(spec)):
        found = Summary(found.status, never[0], DiagnosticCode.NEVER_MATCHES, never[1])
    # A draft is still worth judging.
    if not found.code and spec.dialect is Dialect.SURICATA and not spec.signature.values("sid"):
        cause = "Suricata will not load this rule until it has a sid"
        lack = Diagnostic(rule.name_span, DiagnosticCode.SYNTAX, cause, Severity.WARNING)
        return Support(Status.INVALID, cause, lack)
    if not found.code:
        return Support(found.status, found.cause)
    severity = Severity.ERROR if found.code is DiagnosticCode.SYNTAX else Severity.WARNING
    place = place_in(rule, found.span) if found.span else rule.span
    return Support(found.status, found.cause, Diagnostic(place, found.code, found.cause, severity))


def load_error(spec: SignatureSpec) -> str:
    """Why the rule cannot be run at all, if it cannot."""
    found = summary_of(spec)
    return found.cause if found.code in (DiagnosticCode.SYNTAX, DiagnosticCode.LIMIT) else ""


def refusal_of(signature: Signature) -> str:
    """Why a signature that is read would yet not load: a `pcre` that does not compile."""
    try:
        _unmodelled_pcres(signature)
    except PatternError as error:
        return str(error)
    return ""


def _unmodelled_pcres(signature: Signature) -> dict[Keyword, str]:
    """Why each such pcre is not modelled. Raises `PatternError` for one that does not compile."""
    refused = {}
    for keyword in (each for each in signature.keywords if each.name == "pcre"):
        try:
            parsed_pcre(signature.text, keyword)
        except PatternError:
            raise
        except Error as error:
            refused[keyword] = str(error)
    return refused


@CACHES.answers.memoize(lambda spec, _: spec.bytes_held)
def summary_of(spec: SignatureSpec) -> Summary:
    """Loads a signature, and finds the first thing in it that is invalid or not modelled."""
    try:
        signature = spec.signature
        refused = _unmodelled_pcres(signature)
    except PatternError as error:
        fix = error.fix if isinstance(error, Refusal) else None
        return Summary(Status.INVALID, str(error), DiagnosticCode.SYNTAX, error.span, fix)
    except Error as error:
        return Summary(Status.UNSUPPORTED, str(error), DiagnosticCode.LIMIT)
    for instance in signature.instances:
        if obstacle := transform_obstacle(instance):
            return Summary(
                Status.PARTIAL, obstacle, DiagnosticCode.UNSUPPORTED, instance.transforms[0].span
            )
        for keyword, obstacle in skipped_keywords(signature, instance.keywords, refused).items():
            return Summary(Status.PARTIAL, obstacle, DiagnosticCode.UNSUPPORTED, keyword.span)
    return Summary(Status.EXACT) if signature.instances else Summary(Status.UNSUPPORTED, NO_BUFFER)


@CACHES.answers.memoize(lambda spec, _: spec.bytes_held)
def never_matching(spec: SignatureSpec) -> tuple[str, Span] | None:
    """The message and the place for keywords that cannot hold together, if any."""
    signature = spec.signature
    for instance in signature.instances:
        with suppress(Error):
            if clash := conflict_in(spec, instance):
                written = " and ".join(signature.written(keyword.span) for keyword in clash)
                verb = "can never hold together" if len(clash) > 1 else "can never hold"
                return f"no payload can match: {written} {verb}", clash[-1].span
    return None

"""Which buffer of a signature a test is about, and whether the signature can match at all."""

import faxp
from faxp import limits
from faxp.compiling import conjunction
from faxp.errors import Span
from faxp.inspection import never_matches
from faxp.syntax.source import Source, Units
from faxp_ls.analysis.cache import Cache
from faxp_ls.analysis.pointing import place_in
from faxp_ls.analysis.results import Standing, Status
from faxp_ls.formats.model import SNORT3, Problem, Rule, RuleSpec, Severity
from faxp_ls.formats.signatures.conditions import Condition, condition_from, condition_of
from faxp_ls.formats.signatures.options import Keyword, Signature, read_options
from faxp_ls.formats.signatures.pieces import content_bytes
from faxp_ls.formats.signatures.vocabulary import buffer_named

NO_BUFFER = "the rule inspects no buffer"

_Summary = tuple[Status, str, str, Span | None]
_summaries: Cache[RuleSpec, _Summary] = Cache(
    limits.SIGNATURE_CACHE_BYTES, lambda spec, _: spec.bytes_held
)


def signature(spec: RuleSpec) -> Signature:
    return read_options(Source(spec.pattern, Units.BYTES).scanned, is_snort3=spec.flavor == SNORT3)


def condition(spec: RuleSpec) -> Condition:
    """A signature's `mode` is the buffer."""
    return condition_of(str(spec.pattern), spec.mode, is_snort3=spec.flavor == SNORT3)


def chosen_buffer(spec: RuleSpec, named: str | None) -> str:
    buffers = signature(spec).buffers
    wanted = buffer_named(named.lower()) if named else buffers[0] if len(buffers) == 1 else None
    if wanted not in buffers:
        advice = f"name one, as in match {buffers[0]}:" if buffers else ""
        raise faxp.InputError(
            f"the rule inspects {', '.join(buffers)}: {advice}" if buffers else NO_BUFFER
        )
    return wanted


def lacks_a_content(spec: RuleSpec, payload: bytes) -> bool:
    """A quick way to rule most signatures out, with no automaton."""
    found = condition(spec)
    return any(step.pattern and is_absent(found, step.keyword, payload) for step in found.steps)


def is_absent(found: Condition, keyword: Keyword, payload: bytes) -> bool:
    if keyword.name != "content" or keyword.negated:
        return False
    return (
        bytes(c for c, _ in content_bytes(found.source.scanned, keyword)).lower()
        not in payload.lower()
    )


def signature_standing(rule: Rule, spec: RuleSpec) -> Standing:
    status, cause, code, span = _standing(spec)
    if not code:
        return Standing(status, cause)
    severity = Severity.ERROR if code == "syntax" else Severity.WARNING
    return Standing(
        status, cause, Problem(place_in(rule, span) if span else rule.span, code, cause, severity)
    )


@_summaries
def _standing(spec: RuleSpec) -> _Summary:
    try:
        conditions = [condition(spec._replace(mode=buffer)) for buffer in signature(spec).buffers]
        obstacle = next((each.obstacle for each in conditions if each.obstacle), None)
        status = Status.PARTIAL if obstacle else Status.EXACT
        for found in conditions:
            if clash := _clashing(found):
                written = " and ".join(found.source.excerpt(keyword.span) for keyword in clash)
                verb = "can never hold" + " together" * (len(clash) > 1)
                return (
                    status,
                    f"no payload can match: {written} {verb}",
                    "never-matches",
                    clash[-1].span,
                )
    except faxp.PatternError as error:
        return Status.INVALID, str(error), "syntax", error.span
    except faxp.Error as error:
        return Status.UNSUPPORTED, str(error), "limit", None
    if obstacle:
        return status, obstacle.obstacle, "unsupported", obstacle.keyword.span
    return (status, "", "", None) if conditions else (Status.UNSUPPORTED, NO_BUFFER, "", None)


def _clashing(found: Condition) -> list[Keyword]:
    """Keywords that no payload meets together, with none to spare."""
    if not never_matches(conjunction(found.patterns)):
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
        if never_matches(conjunction(fewer.patterns)):
            steps = others
    return [step.keyword for step in steps]

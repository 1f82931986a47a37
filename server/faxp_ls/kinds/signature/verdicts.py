"""The verdict of one signature, or of a set of them, on a test."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from faxp import limits
from faxp.budget import UNLIMITED
from faxp.errors import Error, InputError
from faxp_ls.analysis.judging import faulty, judge, judge_union
from faxp_ls.analysis.verdict import Query, Verdict
from faxp_ls.document.diagnostic import syntax_error
from faxp_ls.document.literals import Malformed
from faxp_ls.document.model import Case, RuleDef, Section, Test
from faxp_ls.kinds.signature.causes.diagnosis import SignatureDiagnosis
from faxp_ls.kinds.signature.judging.attempts import Attempt, on_buffers, together
from faxp_ls.kinds.signature.judging.dependencies import Dependencies
from faxp_ls.kinds.signature.judging.inputs import (
    PCAP,
    NamedBuffers,
    buffers_of,
    texts_of,
    traffic_of,
    variables_of,
)
from faxp_ls.kinds.signature.judging.literals import among, has_its_literals, names_a_buffer
from faxp_ls.kinds.signature.judging.loaded import conditions_of
from faxp_ls.kinds.signature.judging.runs import near_misses, run_all, run_alone, run_one
from faxp_ls.kinds.signature.judging.support import load_error
from faxp_ls.kinds.signature.reading.keywords import Refusal, Signature
from faxp_ls.kinds.signature.reading.variables import NO_VARIABLES, Variables
from faxp_ls.kinds.signature.reading.vocabulary import BUFFERS, PAYLOAD, Dialect, buffer_named
from faxp_ls.kinds.signature.spec import SignatureRule, SignatureSpec, spec_of
from faxp_ls.kinds.signature.traffic.model import Traffic
from faxp_ls.kinds.signature.traffic.raw import is_a_request


@dataclass
class SignatureVerdict(Verdict):
    rule: RuleDef | None = None  # For a set: the one that fires, or comes nearest.
    attempt: Attempt = field(default_factory=lambda: Attempt(None))
    changed: tuple[str, ...] = ()  # The named buffers that were normalised.
    diagnosis: SignatureDiagnosis | None = None  # Once something has asked for it.


def judge_signature(case: Case, rule: RuleDef) -> Verdict:
    """Whether one signature fires on a test's traffic or named buffers."""
    if not isinstance(spec := rule.spec, SignatureSpec):
        return Verdict(case, None, why_undecided=rule.flaw)
    if error := load_error(spec):
        return Verdict(case, None, why_undecided=error)
    test, is_of_a_set = case.test, isinstance(case.subject, Section)
    try:
        if traffic := traffic_of(test, None if is_of_a_set else spec.signature):
            return verdict_of(case, rule, _attempt_on_traffic(rule, test, traffic))
        named = buffers_of(test, spec.signature, PAYLOAD if is_of_a_set else None)
    except (Malformed, InputError) as error:
        return faulty(case, syntax_error(test.string.span, error))
    verdict = verdict_of(case, rule, _attempt_on_named(spec.signature, named))
    verdict.changed = tuple(named.changed)
    [first, *others], tried = named.values, verdict.attempt.tried
    # Only one plain buffer, just as it is written, has an automaton to weigh its bytes.
    if verdict.matches is not None and not (others or test.more or named.changed or tried[1:]):
        own = replace(spec, buffer=first)
        with suppress(Error):
            if tried[0].value is not None and not (
                tried[0].instance.transforms or own.condition.obstacle
            ):
                verdict.query = Query((own,), texts_of(test)[0], test.wildcard)
    return verdict


def _attempt_on_traffic(rule: RuleDef, test: Test, traffic: Traffic) -> Attempt:
    """A rule's nearest attempt on a test's traffic. In a capture, its file's other rules count."""
    spec = spec_of(rule)
    if (test.target or "").lower() != PCAP:
        return run_alone(spec, traffic, NO_VARIABLES)
    variables = variables_of(test)
    others = rule.neighbours if isinstance(rule, SignatureRule) else ()
    try:
        attempt = run_one(spec, traffic, variables, others).attempt
    except Refusal as refusal:
        raise InputError(f"the rule does not load: {refusal}") from None
    is_a_match_without_bits = attempt.holds or (attempt.blocker and attempt.window[1].packet)
    if is_a_match_without_bits and (name := Dependencies(others).unwritten_bit(spec)):
        doubt = f"the rest of the rule matches, but no rule in this file sets {name}"
        return replace(attempt, holds=None, doubt=doubt, blocker="")
    return attempt


def verdict_of(case: Case, rule: RuleDef, attempt: Attempt) -> SignatureVerdict:
    return SignatureVerdict(
        case, attempt.holds, why_undecided=attempt.doubt, rule=rule, attempt=attempt
    )


def _attempt_on_named(signature: Signature, named: NamedBuffers) -> Attempt:
    """Tries a signature on the buffers that a test names, and lists what is left unjudged."""
    instances = [each for each in signature.instances if each.buffer in named.values]
    attempt = together(on_buffers(signature, instances, named.values))
    others = (each for each in signature.buffers if each not in named.values)
    flow = ["flow"] if signature.values("flow") else []
    conditions = (each.name for each in conditions_of(signature))
    attempt.unjudged = [*others, *flow, *conditions, "addresses and ports"]
    failed = [each.instance.buffer for each in attempt.tried if each.holds is False]
    held = {each.instance.buffer for each in attempt.tried if each.holds}
    is_open = (
        buffer in held
        and buffer in BUFFERS
        and BUFFERS[buffer].is_multiple
        and len(named.values[buffer]) == 1
        for buffer in failed
    )
    if failed and all(is_open) and signature.dialect is Dialect.SURICATA:
        attempt.holds = None
        attempt.doubt = (
            f"each mention of {failed[0]} may match another of its values: name it once for each"
        )
    is_of_http = (
        signature.protocol == "http"
        or "http" in signature.values("service")
        or any(each.startswith("http.") for each in signature.buffers)
    )
    if (
        signature.dialect is Dialect.SNORT3
        and is_of_http
        and any(is_a_request(each.data) for each in named.values.get(PAYLOAD, ()))
    ):
        attempt.holds = None
        attempt.doubt = (
            "in an HTTP rule, Snort 3 tries what has no buffer on the body, not the raw request"
        )
    return attempt


def judge_set(case: Case, section: Section) -> Verdict:
    """Whether any rule of a file fires on a test, and which."""
    try:
        traffic, texts = traffic_of(case.test, None), texts_of(case.test)
        variables = variables_of(case.test) if traffic else NO_VARIABLES
    except (Malformed, InputError) as error:
        return faulty(case, syntax_error(case.test.string.span, error))
    if traffic:
        return _verdict_of_set(case, _verdicts_on_traffic(case, section.rules, traffic, variables))
    targets = [case.test.target, *(target for target, _ in case.test.more)]
    buffers, rules = {buffer_named((each or PAYLOAD).lower()) for each in targets}, section.rules
    if is_large := len(rules) > limits.MAX_RULES_EXPLAINED:
        # A buffer that is not given may hold any literal, so only a lone payload rules any out.
        holds = among(texts[0]) if buffers == {PAYLOAD} and not texts[1:] else lambda _: True
        rules = [
            each
            for each in rules
            if not isinstance(each, SignatureRule)
            or names_a_buffer(each.options)
            or has_its_literals(each.options, holds)
        ]
    rules = [rule for rule in rules if _may_inspect(rule, buffers)]
    if section.rules and not (rules or is_large):
        return faulty(
            case, syntax_error(case.test.string.span, "no rule here inspects this buffer")
        )
    verdicts = [judge(case, rule) for rule in rules]
    if (
        is_large
        or (verdicts and not all(each.query for each in verdicts if each.matches))
        or (verdicts and not verdicts[0].query)
    ):
        return _verdict_of_set(case, verdicts)
    return judge_union(case, rules)


def _verdicts_on_traffic(
    case: Case, rules: list[RuleDef], traffic: Traffic, variables: Variables
) -> list[Verdict]:
    """The verdicts of the rules that may match; if none may, of some that may come near."""
    attempts = [(rule, outcome.attempt) for rule, outcome in run_all(rules, traffic, variables)]
    if all(attempt.holds is False for _, attempt in attempts):
        attempts += near_misses(rules, traffic, variables)
    return [verdict_of(case, *each) for each in attempts]


def _may_inspect(rule: RuleDef, buffers: set[str | None]) -> bool:
    """Whether a rule inspects all of these buffers, or is too malformed to tell."""
    UNLIMITED.check()
    if not isinstance(rule.spec, SignatureSpec):
        return True  # A malformed rule may.
    return not load_error(rule.spec) and buffers <= {*rule.spec.signature.buffers}


def _verdict_of_set(case: Case, verdicts: Iterable[Verdict]) -> Verdict:
    """One verdict for many rules: that of the nearest, with the names of all that fire."""
    found = [
        each if isinstance(each, SignatureVerdict) else SignatureVerdict(**vars(each))
        for each in verdicts
    ]
    best = max(found, key=lambda each: each.attempt.nearness, default=SignatureVerdict(case, False))
    names = tuple(each.rule.name for each in found if each.matches and each.rule)
    why_undecided = best.why_undecided
    if best.rule and why_undecided:
        why_undecided = f"rule {best.rule.name} may match: {why_undecided}"
    return replace(best, query=None, matching=names, why_undecided=why_undecided)

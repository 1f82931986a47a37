"""The outcomes of a file's rules on traffic: of all of them, or of one among the others."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from faxp import limits
from faxp.budget import UNLIMITED
from faxp.errors import Error
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.signature.judging.attempts import Attempt
from faxp_ls.kinds.signature.judging.dependencies import Dependencies
from faxp_ls.kinds.signature.judging.flows import attempts_on
from faxp_ls.kinds.signature.judging.loaded import Loaded
from faxp_ls.kinds.signature.judging.prefilter import Prefilter
from faxp_ls.kinds.signature.judging.rule_sets import Outcome, RuleSet
from faxp_ls.kinds.signature.judging.support import load_error, refusal_of
from faxp_ls.kinds.signature.reading.variables import Variables
from faxp_ls.kinds.signature.spec import SignatureRule, SignatureSpec, spec_of
from faxp_ls.kinds.signature.traffic.model import Traffic


def run_all(
    rules: Sequence[RuleDef],
    traffic: Traffic,
    variables: Variables,
    on_each: Callable[[RuleDef, str], object] | None = None,
) -> list[tuple[RuleDef, Outcome]]:
    """The outcomes of the rules that may match.

    With `on_each` every rule is read, and that is told of each why it does not load, if so.
    """
    signatures = [each for each in rules if isinstance(each, SignatureRule)]
    together = RuleSet(traffic, has_stops=any(each.may_stop_others for each in signatures))
    matching: dict[Loaded, RuleDef] = {}
    for rule in UNLIMITED.watching(rules):
        refusal = rule.flaw
        if isinstance(rule, SignatureRule) and (
            on_each or together.prefilter.may_match(rule.protocol, rule.options)
        ):
            try:
                loaded = Loaded(spec_of(rule), variables)
                refusal = refusal_of(loaded.signature) if on_each else ""
                if not refusal and together.add(loaded, lambda: not refusal_of(loaded.signature)):  # noqa: B023
                    matching[loaded] = rule
            except Error as error:
                refusal = str(error)
        if on_each:
            on_each(rule, refusal)
    return [(matching[loaded], outcome) for loaded, outcome in together.outcomes().items()]


def near_misses(
    rules: Sequence[RuleDef], traffic: Traffic, variables: Variables
) -> Iterator[tuple[RuleDef, Attempt]]:
    """The nearest failed attempt of each of the first rules whose literals are in the traffic."""
    prefilter = Prefilter(traffic)
    signatures = (each for each in UNLIMITED.watching(rules) if isinstance(each, SignatureRule))
    near = (each for each in signatures if prefilter.may_match(each.protocol, each.options))
    for rule in islice(near, limits.MAX_RULES_EXPLAINED):
        with suppress(Error):
            attempt = run_one(spec_of(rule), traffic, variables).attempt
            if attempt.holds is False:
                yield rule, attempt


def run_one(
    spec: SignatureSpec, traffic: Traffic, variables: Variables, others: Sequence[RuleDef] = ()
) -> Outcome:
    """The outcome of one rule, after those of `others` that it depends on.

    Raises `faxp.Error` if it does not load.
    """
    rule = Loaded(spec, variables)
    needed = [each for each in Dependencies(others).of(spec) if each.spec != spec]
    together = RuleSet(traffic, has_stops=any(each.may_stop_others for each in needed))
    together.add_explained(rule)
    for each in needed:
        with suppress(Error):
            may_match = together.prefilter.may_match(each.protocol, each.options)
            if may_match and not load_error(spec_of(each)):
                together.add(Loaded(spec_of(each), variables))
    return together.outcomes()[rule]


def run_alone(spec: SignatureSpec, traffic: Traffic, variables: Variables) -> Attempt:
    """A rule's nearest attempt on a raw request, with all that no buffer decides left unjudged."""
    rule = Loaded(spec, variables)
    attempts = (a for flow in traffic.flows for a in attempts_on(rule, flow, with_misses=True))
    best = max(attempts, key=lambda each: each.nearness)
    best.unjudged = [*(each.name for each in rule.conditions), "addresses and ports"]
    return best

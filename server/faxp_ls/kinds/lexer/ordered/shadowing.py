"""Rules that lose to earlier ones, on some strings or on all."""

from contextlib import suppress
from functools import partial

from faxp import limits
from faxp.budget import UNLIMITED, Budget, watched
from faxp.errors import LimitError, OutOfTime, UnsupportedError
from faxp.warnings import Alternative, find_hiders, first_to_match
from faxp_ls.analysis.caches import CACHES
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.lexer.ordered.rules import OrderedRule, OrderedSection
from faxp_ls.kinds.lexer.shadowing import Overlap

_BYTES_A_SEARCH = 2000


def hidden_rules(section: OrderedSection) -> dict[RuleDef, list[Overlap]]:
    """Each rule that never wins in any of its states, with the rules that win on its strings."""
    found = ((rule, hiders_of(rule)) for rule in watched(section.rules) if section.is_only_lexer)
    return {rule: hiders for rule, hiders in found if isinstance(hiders, list) and hiders}


def hiders_of(rule: RuleDef) -> list[Overlap] | str:
    """The rules that together take all of a rule's strings; none if it wins on one. A text says
    why that is not decided."""
    assert isinstance(rule, OrderedRule)
    section, hiders, undecided = rule.section, dict[RuleDef, Overlap](), ""
    assert isinstance(section, OrderedSection)
    if section.doubt or not (own := rule.alternative):
        return section.doubt
    for state in rule.conditions:
        if any(rule in each.keywords for each in section.states[state]):
            return []
        earlier = _rivals(rule, state)
        key = (_search, rule.spec, *(each.spec for each, _ in earlier))
        search = partial(_search, own, [each for _, each in earlier])
        found = CACHES.answers.ensure(key, search, lambda _: _BYTES_A_SEARCH) if earlier else {}
        if isinstance(found, str):
            undecided = found
        elif not found:
            return []
        else:
            hiders = {
                earlier[at][0]: Overlap(earlier[at][0], text) for at, text in found.items()
            } | hiders
    for heir in (each for each in rule.heirs if each.conditions and hiders):
        if not (isinstance(inherited := hiders_of(heir), list) and inherited):
            return inherited
    return undecided or sorted(hiders.values(), key=lambda each: each.rule.span)


def losses(rule: OrderedRule, budget: Budget) -> list[Overlap]:
    """The earlier rules that take one of a rule's own examples, in its first state."""
    own, found = rule.alternative, dict[RuleDef, Overlap]()
    with suppress(LimitError):
        earlier = _rivals(rule, rule.conditions[0]) if own and rule.conditions else []
        for text in own.examples(budget) if own and earlier else ():
            at = first_to_match([each for _, each in earlier], text, 0, budget)
            if at is not None and rule not in earlier[at][0].keywords:
                found.setdefault(earlier[at][0], Overlap(earlier[at][0], text))
    return list(found.values())


def _rivals(rule: OrderedRule, state: str) -> list[tuple[OrderedRule, Alternative]]:
    """The modelled rules before this one that may start as it does."""
    section, own = rule.section, rule.alternative
    assert isinstance(section, OrderedSection)
    order = section.states[state]
    before = order[: order.index(rule)] if own and rule in order else []
    modelled = ((each, each.alternative) for each in before)
    return [(each, its) for each, its in modelled if own and its and its.first & own.first]


def _search(own: Alternative, others: list[Alternative]) -> dict[int, str | None] | str:
    try:
        return find_hiders(own, others, UNLIMITED.of_checks(limits.MAX_SHADOWING_STEPS))
    except OutOfTime:
        UNLIMITED.check()
        return "the search for rules that hide it reached its limit"
    except (LimitError, UnsupportedError) as error:
        return f"the search for rules that hide it stopped: {error}"

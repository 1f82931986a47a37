"""Algorithm 2 of the paper, XpEnum: every AXp and CXp, by their hitting set duality.

Each AXp is a minimal hitting set of the CXps, and the other way round. So a minimal hitting set of
the duals found so far is either a new explanation, or what it leaves out holds a new dual.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from typing import NamedTuple

from faxp.explain.extract import extract_axp, extract_cxp
from faxp.explain.hitting_sets import HittingSets
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions
from faxp.settings import Target


class Strategy(NamedTuple):
    target: Target
    warm_start: bool
    minimum: bool


DEFAULT_STRATEGY = Strategy(Target.AXP, warm_start=True, minimum=True)


def enumerate_all(oracle: Oracle, strategy: Strategy) -> Iterator[tuple[Target, Positions]]:
    """Each AXp and CXp once, as it is found."""
    singletons = oracle.singleton_cxps if strategy.warm_start else frozenset()
    for position in sorted(singletons):
        yield Target.CXP, (position,)
    # Singletons are in every AXp and in no other CXp, so the solver need not hear of them.
    extract_dual: Callable[[Oracle, frozenset[int]], Positions | None]
    if strategy.target is Target.AXP:
        dual_kind, extract_dual, forced = Target.CXP, extract_cxp, singletons
    else:
        dual_kind, extract_dual, forced = Target.AXP, extract_axp, frozenset()

    with closing(HittingSets(oracle.budget, minimum=strategy.minimum)) as hitting_sets:
        while (chosen := hitting_sets.get()) is not None:
            candidate = chosen | forced
            dual = extract_dual(oracle, oracle.positions - candidate)
            if dual is None:
                yield strategy.target, tuple(sorted(candidate))
                hitting_sets.block(chosen)
            else:
                yield dual_kind, dual
                hitting_sets.hit(set(dual) - singletons)

"""An estimate of the FFA from a random walk over AXps, for when no exact method finishes."""

from contextlib import suppress
from typing import TYPE_CHECKING

from faxp.errors import LimitError
from faxp.explain.collector import Collector
from faxp.explain.extract import cxp_smaller_than, extract_axp, extract_cxp
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions
from faxp.settings import Target

if TYPE_CHECKING:
    from random import Random


# By then the bias of the walk is most of the error.
_MOST_STEPS = 400


def estimate(oracle: Oracle, collector: Collector) -> None:
    """Adds an AXp and a smallest CXp, and weighs the positions by the AXps of a random walk."""
    from random import Random

    met: set[Positions] = set()
    wants_axps = Target.AXP not in collector.whole
    with suppress(LimitError):
        axp = extract_axp(oracle, oracle.positions) or ()
        met.add(axp)
        collector.add(Target.AXP, axp)
        if Target.CXP not in collector.whole and (cxp := extract_cxp(oracle, oracle.positions)):
            collector.add(Target.CXP, cxp)
            collector.add(Target.CXP, cxp_smaller_than(oracle, len(cxp)))
        rng = Random(0)
        for _ in range(_MOST_STEPS if wants_axps else 0):
            met.add(axp := _another_axp(oracle, axp, rng))
            collector.add(Target.AXP, axp)
    if wants_axps:
        collector.weigh(met or collector.some[Target.AXP])


def _another_axp(oracle: Oracle, axp: Positions, rng: "Random") -> Positions:
    """The walk's next AXp: it adds positions at random, and then drops the old ones first."""
    share = rng.random()
    kept = {
        *axp,
        *(
            position
            for position in oracle.budget.watching(oracle.positions)
            if rng.random() < share
        ),
    }
    fewer = extract_axp(oracle, kept, {position for position in axp if rng.random() < 0.9})
    return extract_axp(oracle, set(fewer or ())) or ()

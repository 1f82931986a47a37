"""What can be had in linear time, for when no method finishes."""

from contextlib import suppress
from random import Random

from faxp.errors import LimitError
from faxp.explain.findings import Findings
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions
from faxp.settings import Target

# By then the bias of the walk is most of the error.
_MOST_STEPS = 400


def estimate(oracle: Oracle, findings: Findings) -> None:
    """Adds an AXp and a smallest CXp, and weighs the positions by the AXps of a random walk."""
    met: set[Positions] = set()
    wants_axps = Target.AXP not in findings.whole
    with suppress(LimitError):
        axp = oracle.extract_axp(oracle.positions) or ()
        met.add(axp)
        findings.add(Target.AXP, axp)
        if Target.CXP not in findings.whole and (cxp := oracle.extract_cxp(oracle.positions)):
            findings.add(Target.CXP, cxp)
            findings.add(Target.CXP, oracle.cxp_smaller_than(len(cxp)))
        rng = Random(0)
        for _ in range(_MOST_STEPS if wants_axps else 0):
            met.add(axp := _another_axp(oracle, axp, rng))
            findings.add(Target.AXP, axp)
    if wants_axps:
        findings.weigh(met or findings.some[Target.AXP])


def _another_axp(oracle: Oracle, axp: Positions, rng: Random) -> Positions:
    """Adds positions at random, and then drops the old ones first."""
    share = rng.random()
    kept = {
        *axp,
        *(
            position
            for position in oracle.budget.watching(oracle.positions)
            if rng.random() < share
        ),
    }
    fewer = oracle.extract_axp(kept, {position for position in axp if rng.random() < 0.9})
    return oracle.extract_axp(set(fewer or ())) or ()

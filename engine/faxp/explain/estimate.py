"""What can be had in linear time, for when no method finishes."""

from contextlib import suppress
from random import Random

from faxp.errors import LimitError
from faxp.explain.findings import Findings
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions
from faxp.settings import Target

# By then the bias of the samples is most of the error.
_MOST_SAMPLES = 300
# The share of its positions that each sweep tries to drop. One sweep always keeps the late ones.
_SWEEPS = (0.7, 0.7)


def estimate(oracle: Oracle, findings: Findings) -> None:
    """Adds an AXp and a smallest CXp, and weighs the positions by AXps drawn at random."""
    samples: list[Positions] = []
    wants_axps = Target.AXP not in findings.whole
    with suppress(LimitError):
        if wants_axps:
            findings.add(Target.AXP, oracle.extract_axp(oracle.positions))
        if Target.CXP not in findings.whole and (cxp := oracle.extract_cxp(oracle.positions)):
            findings.add(Target.CXP, cxp)
            findings.add(Target.CXP, oracle.cxp_smaller_than(len(cxp)))
        rng = Random(0)
        while wants_axps and len(samples) < _MOST_SAMPLES:
            samples.append(_random_axp(oracle, rng))
            findings.add(Target.AXP, samples[-1])
    if wants_axps:
        findings.weigh(samples or findings.some[Target.AXP])


def _random_axp(oracle: Oracle, rng: Random) -> Positions:
    kept = oracle.positions
    for share in _SWEEPS:
        tried = {position for position in kept if rng.random() < share}
        kept = frozenset(oracle.extract_axp(kept, tried) or ())
    return oracle.extract_axp(kept) or ()

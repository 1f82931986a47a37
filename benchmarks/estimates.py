"""The error of the estimated FFA, on instances where the exact one is known."""

from statistics import mean

from benchmarks.explaining import instances
from benchmarks.harness import Options, progress, table
from faxp.budget import UNLIMITED, Budget
from faxp.explain.collector import Collector
from faxp.explain.ffa_estimate import estimate
from faxp.explain.oracle import Oracle

# What is held back for an estimate out of a hover's 0.3 s, and out of any longer budget at most.
_SECONDS = (0.075, 0.5)


def estimates(options: Options) -> str:
    rows = []
    for name, some in instances(options).items():
        errors: list[list[list[float]]] = [[] for _ in _SECONDS]
        weights = []
        for instance in progress(some[:: 1 + len(some) // 30], name):
            rule = instance.compile()
            truth = rule.explain(instance.text, instance.wildcard, timeout=3)
            if not truth.exact or truth.axps.count == 1:  # One AXp is its own exact estimate.
                continue
            weights.append(mean(truth.ffa))
            for seconds, found in zip(_SECONDS, errors, strict=True):
                collector = Collector(len(instance.text))
                question = rule._compiled.question(instance.text, instance.wildcard, UNLIMITED)
                estimate(Oracle(question, Budget(seconds)), collector)
                found.append([abs(a - b) for a, b in zip(collector.ffa, truth.ffa, strict=True)])
        if weights:
            cells = (f"{mean(map(mean, e)):.3f} ({mean(map(max, e)):.2f})" for e in errors)
            rows.append((name, len(weights), f"{mean(weights):.2f}", *cells))
    after = (f"Error after {seconds * 1000:.0f} ms" for seconds in _SECONDS)
    return table(("Family", "Instances", "Mean weight", *after), rows)

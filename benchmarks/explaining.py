"""How long a whole explanation takes: on the paper's families, and on everyday patterns."""

from collections.abc import Callable
from functools import partial
from random import Random
from statistics import median
from time import perf_counter

from benchmarks import families
from benchmarks.families import Instance
from benchmarks.harness import Options, duration, percentile, progress, run_capped, table


def explain(instance: Instance, *, fixes: bool = True) -> Callable[[], tuple[int, int] | None]:
    """With `auto`; gives the two counts if they are exact."""
    rule = instance.compile()

    def timed() -> tuple[int, int] | None:
        found = rule.explain(instance.text, instance.wildcard, fixes=fixes)
        return (found.axps.count, found.cxps.count) if found.exact else None

    return timed


def instances(options: Options) -> dict[str, list[Instance]]:
    rng, size, data = Random(options.seed), options.size, options.data
    found = {
        "Corpus, matching": list(families.corpus(rng, size(4, 1), matching=True)),
        "Corpus, rejected": list(families.corpus(rng, size(2, 1), matching=False)),
        "DNA": list(families.generated_dna(rng, size(83, 4))),
        "Mazes": list(families.mazes(rng, size(60, 3))),
    }
    if options.quick:
        found = {name: some[:: 1 + len(some) // 10] for name, some in found.items()}
    if data:
        found["DNA"] += list(families.real_dna(data))[: size(17, 2)]
        found["DPI"] = list(families.dpi(rng, size(60, 6), data))
    return found


def exactness(options: Options) -> str:
    rows = []
    for name, some in instances(options).items():
        tasks = [partial(explain, instance) for instance in some]
        runs = run_capped(name, tasks, options.cap, options.jobs)
        exact = [run for run in runs if run.result and run.megabytes <= 1024]
        seconds = [run.seconds for run in exact]
        rows.append(
            (
                name,
                f"{len(exact)} of {len(runs)} ({len(exact) / len(runs):.0%})",
                duration(median(seconds)),
                duration(max(seconds)),
                f"{max(run.megabytes for run in exact):.0f} MB",
                f"10^{max(len(str(max(run.result))) - 1 for run in exact)}",
            )
        )
    heading = f"Exact within {options.cap:g} s and 1 GiB"
    return table(("Family", heading, "Median", "Slowest", "Most memory", "Largest count"), rows)


def everyday(options: Options) -> str:
    if not options.data:
        return "Skipped: it needs --data."
    seconds, exact = [], 0
    for some in progress(list(families.everyday(options.data))[:: options.size(1, 10)], "Everyday"):
        (rule := some[0].compile())._compiled.build()
        for instance in some:
            started = perf_counter()
            exact += rule.explain(instance.text, timeout=options.cap).exact
            seconds.append(perf_counter() - started)
    times = [duration(percentile(seconds, share)) for share in (0.5, 0.9, 0.99, 1)]
    heading = ("Strings", "Exact", "Median", "90th percentile", "99th", "Slowest")
    return table(heading, [(f"{len(seconds):,}", f"{exact:,}", *times)])

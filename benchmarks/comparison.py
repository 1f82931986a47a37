"""`auto` against the paper's stack, on the same instances in the same run."""

from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from random import Random
from statistics import geometric_mean

from benchmarks import families
from benchmarks.explaining import explain, instances
from benchmarks.families import Instance
from benchmarks.harness import Options, Run, duration, run_capped, table

# For each instance: faxp with fixes, faxp without, and then each mode of the baseline.
Results = list[tuple[Run, ...]]

_SAMPLES = {"Corpus, matching": 16, "Corpus, rejected": 16, "DNA": 10, "Mazes": 21, "DPI": 10}
_SHORT, _SHORT_LENGTHS = "Rejected, ", (10, 20, 30, 40)
_NO_DFA = ("DPI", "Everyday")


def comparison(options: Options) -> str:
    if not find_spec("libmata"):
        return "Skipped: the baseline needs libmata (`make bench-baseline`)."
    from benchmarks.baseline import MODES

    rng = Random(options.seed)
    samples = {
        name: _spread(some, options.size(_SAMPLES[name], 2), rng)
        for name, some in instances(options).items()
    }
    if options.data:
        strings = [instance for some in families.everyday(options.data) for instance in some]
        samples["Everyday"] = rng.sample(strings, options.size(100, 5))

    for length in _SHORT_LENGTHS:
        short = families.short_rejections(rng, length, options.size(3, 1))
        samples[f"{_SHORT}{length} digits"] = list(short)

    results: dict[str, Results] = {}
    for name, some in samples.items():
        ways: list[Callable[[Instance], Callable[[], object]]] = [
            explain,
            partial(explain, fixes=False),
        ]
        ways += (partial(_baseline, mode, name not in _NO_DFA) for mode in MODES)
        tasks = [partial(way, instance) for instance in some for way in ways]
        runs = run_capped(name, tasks, options.cap, options.jobs)
        results[name] = [tuple(runs[at : at + len(ways)]) for at in range(0, len(runs), len(ways))]
        for instance, row in zip(some, results[name], strict=True):
            if len({run.result for run in row if run.result}) > 1:
                raise RuntimeError(f"the counts differ on {instance.name}: {row}")
    if options.plots:
        whole = {name: found for name, found in results.items() if not name.startswith(_SHORT)}
        _plot(whole, ["faxp", *MODES], options.cap, options.plots / "cactus.svg")

    corpus = {"Corpus": results["Corpus, matching"] + results["Corpus, rejected"]}
    heading = ("Family", "Instances", "Finished: faxp, baseline", "faxp", "Baseline")
    rows = [_row(name, found) for name, found in (corpus | results).items()]
    return table((*heading, "Ratio", "Worst loss", "With fixes"), rows)


def _spread(some: list[Instance], count: int, rng: Random) -> list[Instance]:
    """One from each of `count` equal stretches, so that a small sample covers the family."""
    some = sorted(some, key=lambda instance: instance.wildcard)
    return [some[int((part + rng.random()) * len(some) / count)] for part in range(count)]


def _baseline(mode: str, determinise: bool, instance: Instance) -> Callable[[], tuple[int, int]]:
    from benchmarks.baseline import Baseline

    stack = Baseline(instance.compile(), instance.text, instance.wildcard, determinise=determinise)
    return partial(stack.enumerate, mode)


def _row(name: str, results: Results) -> tuple[object, ...]:
    """The baseline gets its best mode on each instance."""
    pairs = [(ours, min(theirs, key=lambda run: run.seconds)) for _, ours, *theirs in results]
    with_fixes = geometric_mean(runs[0].seconds for runs in results)
    ours, theirs = (
        geometric_mean(run.seconds for run in runs) for runs in zip(*pairs, strict=True)
    )
    finished = (sum(bool(run.result) for run in runs) for runs in zip(*pairs, strict=True))
    loss = max(auto.seconds - best.seconds for auto, best in pairs)
    return (
        name,
        len(pairs),
        ", ".join(map(str, finished)),
        duration(ours),
        duration(theirs),
        _ratio(theirs / ours),
        duration(loss) if loss > 0 else "none",
        f"{duration(with_fixes)}, {_ratio(theirs / with_fixes)}",
    )


def _ratio(ratio: float) -> str:
    return f"{ratio:,.{0 if ratio > 10 else 1}f}×"


def _plot(results: dict[str, Results], labels: list[str], cap: float, path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    figure = Figure(figsize=(10, 6), layout="constrained")
    for index, (name, found) in enumerate(results.items(), 1):
        axes = figure.add_subplot(2, 3, index)
        for label, marker, runs in zip(
            labels, "os^x", [*zip(*found, strict=True)][1:], strict=True
        ):
            seconds = sorted(run.seconds for run in runs if run.result)
            axes.plot(range(1, len(seconds) + 1), seconds, marker=marker, ms=3, label=label)
        axes.set(title=name, yscale="log", ylim=(1e-4, cap), xlim=(0, len(found) + 1))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.supxlabel("instances finished")
    figure.supylabel("seconds")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "faxp"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})

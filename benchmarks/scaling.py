"""What ten times the string costs, under a fixed rule."""

import tracemalloc
from collections.abc import Callable
from functools import partial
from random import Random

import faxp
from benchmarks.explaining import explain
from benchmarks.families import GC_BOX, Instance, avoiding
from benchmarks.harness import Options, duration, run_capped, table

_WORDS = ["02200", "21121", "02120"]
_LOG_WORDS = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 Chromium/120.0 Safari/537"


def _cases(rng: Random, length: int) -> list[Instance]:
    def case(name: str, pattern: str, alphabet: str | None, text: str | None) -> Instance:
        assert text is not None
        return Instance(name, partial(faxp.compile, pattern, alphabet=alphabet), text[:length])

    log = " ".join(rng.choices(_LOG_WORDS.split(), k=length))
    dna = "".join("".join(rng.choices("ACGT", k=94)) + "GGGCGG" for _ in range(length // 100))
    return [
        case(
            "Three words, rejected", "|".join(_WORDS), "[012]", avoiding(rng, _WORDS, "012", length)
        ),
        case("DNA, rejected", GC_BOX, "[ACGT]", avoiding(rng, GC_BOX.split("|"), "ACGT", length)),
        case("DNA, a match in each 100 bases", GC_BOX, "[ACGT]", dna),
        case("Log line, rejected", r"Mozilla.*Chrome/(\d+)\.(\d+).*Safari", None, log),
    ]


def _traced(instance: Instance) -> Callable[[], int]:
    timed = explain(instance)

    def peak() -> int:
        tracemalloc.start()
        timed()
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    return peak


def scaling(options: Options) -> str:
    rng, short = Random(options.seed), options.size(1000, 200)
    small, large = _cases(rng, short), _cases(rng, 10 * short)
    tasks = [partial(way, case) for way in (explain, _traced) for case in (*small, *large)]
    runs = run_capped("Scaling", tasks, 300, options.jobs)
    rows = []
    for index, case in enumerate(small):
        time, long_time, memory, long_memory = runs[index :: len(small)]
        rows.append(
            (
                case.name,
                f"{duration(time.seconds)} → {duration(long_time.seconds)}",
                f"{long_time.seconds / time.seconds:.1f}×",
                f"{memory.result / 1e6:.1f} → {long_memory.result / 1e6:.1f} MB",
                f"{long_memory.result / memory.result:.1f}×",
                f"{max(long_time.result).bit_length() * 0.30103:,.0f}"
                if long_time.result
                else "cut",
            )
        )
    heading = f"{short:,} → {10 * short:,} characters"
    return table((heading, "Time", "Ratio", "Memory", "Ratio", "Digits in the count"), rows)

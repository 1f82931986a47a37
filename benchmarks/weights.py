"""How many long, real strings get exact weights within a hover's budget."""

from collections.abc import Iterator
from contextlib import suppress
from random import Random
from time import perf_counter

import faxp
from benchmarks.bugs import real_bugs
from benchmarks.harness import Options, duration, percentile, progress, table
from benchmarks.logs import log_cases
from benchmarks.signatures import payload_queries
from faxp_ls.analysis.compiling import compiled
from faxp_ls.checking.explainer import SECONDS_EACH

_Case = tuple[faxp.Rule, str | bytes]


def weights(options: Options) -> str:
    if not options.data:
        return "Skipped: it needs --data."
    known = (bug for some in real_bugs(options.data).values() for bug in some)
    bugs: list[_Case] = [(faxp.compile(b["pattern"], mode=b["mode"]), b["text"]) for b in known]
    sets: dict[str, list[_Case]] = {
        "The real bugs": bugs,
        "1,500-byte payloads": list(_payloads(options)),
        "Log lines": [(faxp.compile(pattern), line) for pattern, line in log_cases()],
    }
    rows = []
    for name, cases in sets.items():
        runs = [_timed(*case) for case in progress(cases[:: options.size(1, 10)], name)]
        exact = sum(is_exact for _, is_exact in runs)
        times = (duration(percentile((each[0] for each in runs), share)) for share in (0.5, 1))
        rows.append((name, f"{exact} of {len(runs)} ({exact / len(runs):.0%})", *times))
    return table(("Strings", f"Exact in {SECONDS_EACH} s", "Median", "Slowest"), rows)


def _payloads(options: Options) -> Iterator[_Case]:
    assert options.data is not None
    for query in payload_queries(options.data, Random(options.seed)):
        with suppress(faxp.Error):
            yield faxp.Rule(compiled(query.specs)), query.text


def _timed(rule: faxp.Rule, text: str | bytes) -> tuple[float, bool]:
    rule._compiled.build()
    started = perf_counter()
    found = rule.explain(text, timeout=SECONDS_EACH)
    return perf_counter() - started, found.exact

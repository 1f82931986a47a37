"""The long `@rx` patterns of the OWASP Core Rule Set: a path, and the whole of `faxp explain`."""

import re
import resource
import subprocess
from contextlib import suppress
from statistics import median
from time import process_time

import faxp
from benchmarks.harness import Options, duration, progress, table
from benchmarks.wire import SCRIPTS
from faxp.budget import UNLIMITED
from faxp.compiling import compile_pattern
from faxp.examples.generate import covering_strings
from faxp.results import Tracer
from faxp.text import as_text

_RULE = re.compile(r'^SecRule \S+ "@rx (.{2000,12000})" \\$', re.M)
_PROSE = "Thanks, that was quick"


def huge_patterns(options: Options) -> str:
    if not options.crs:
        return "Skipped: it needs --crs."
    files = sorted(options.crs.glob("*.conf"))
    patterns = sorted({each for file in files for each in _RULE.findall(file.read_text("utf-8"))})
    times: dict[str, list[float]] = {}
    for pattern in progress(patterns[:: options.size(1, 5)], "Huge patterns"):
        with suppress(faxp.Error, StopIteration):
            for title, seconds in _times(pattern).items():
                times.setdefault(title, []).append(seconds)
    least = median(_explaining("a", "a") for _ in range(5))
    rows = [
        (title, len(some), duration(median(some)), duration(max(some)), f"{max(some) / least:.1f}×")
        for title, some in times.items()
    ]
    return table(
        ("Processor time for", "Patterns", "Median", "Most", "Most, to `faxp explain a a`"), rows
    )


def _times(pattern: str) -> dict[str, float]:
    rule = compile_pattern(pattern, "pcre", "search", "", None, lazily=True)
    made = (f"{as_text(each)} {_PROSE}" for each in covering_strings(rule.own_pattern()))
    text = next(each for each in made if each.isprintable() and rule.matches(each))
    rule, started = (
        compile_pattern(pattern, "pcre", "search", "", None, lazily=True),
        process_time(),
    )
    assert rule.matches(text)
    assert Tracer(rule.own_pattern(), UNLIMITED).path(text, UNLIMITED)
    return {
        "The verdict and the path, once compiled": process_time() - started,
        "`faxp explain --expect reject`, on a match": _explaining(pattern, text, "--expect=reject"),
        "The same with `--json`": _explaining(pattern, text, "--expect=reject", "--json"),
        "`faxp explain`, on a sentence": _explaining(pattern, _PROSE),
    }


def _explaining(pattern: str, text: str, *options: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [str(SCRIPTS / "faxp"), "explain", "--flavor=pcre", *options, "--", pattern, text]
    subprocess.run(command, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

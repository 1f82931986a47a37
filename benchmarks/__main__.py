"""Runs benchmark suites, and prints a Markdown table for each."""

import argparse
import re
from importlib import import_module
from pathlib import Path

from benchmarks.bugs import bugs, wrong_matches
from benchmarks.captures import captures
from benchmarks.causes import causes
from benchmarks.comparison import comparison
from benchmarks.estimates import estimates
from benchmarks.explaining import everyday, exactness
from benchmarks.growth import growth
from benchmarks.harness import Options, default_jobs
from benchmarks.hostile import hostile
from benchmarks.hosts import hosts
from benchmarks.huge_patterns import huge_patterns
from benchmarks.lexers import lexers
from benchmarks.pygments_lexers import pygments_lexers
from benchmarks.real_code import real_code, recognition
from benchmarks.release import release
from benchmarks.repair_quality import repair_quality
from benchmarks.repair_speed import repair_speed
from benchmarks.repairs import repairs
from benchmarks.responsiveness import responsiveness
from benchmarks.results import results
from benchmarks.scaling import scaling
from benchmarks.signatures import signatures
from benchmarks.warnings import backtracking, eslint, repositories, slow_patterns
from benchmarks.weights import weights
from faxp.explain.diagrams.method import import_libraries

DOCS = Path(__file__).parents[1] / "docs"
_OF_THE_ENGINE = (everyday, exactness, weights, comparison, scaling, estimates)
_OF_THE_SERVER = (
    repair_quality,
    bugs,
    wrong_matches,
    huge_patterns,
    causes,
    repairs,
    recognition,
    hosts,
    results,
    real_code,
    signatures,
    captures,
    lexers,
    pygments_lexers,
    backtracking,
    slow_patterns,
    eslint,
    repositories,
    repair_speed,
    responsiveness,
    release,
    hostile,
    growth,
)
SUITES = {suite.__name__: suite for suite in (*_OF_THE_ENGINE, *_OF_THE_SERVER)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)} (default: all)")
    add("--data", type=Path, help="the folder of public data sets; without it those are skipped")
    add("--release", type=Path, help="a checkout of an earlier release, to compare with")
    add("--packages", type=Path, help="a folder of Python packages, which are only parsed")
    add("--crs", type=Path, help="the rules folder of the OWASP Core Rule Set")
    add("--repositories", type=Path, help="a folder of repositories, which are only parsed")
    add("--captures", type=Path, help="the folder testing/btest/Traces of zeek/zeek")
    add("--rules", type=Path, help="a folder with the emerging-*.rules of Emerging Threats")
    add("--quick", action="store_true", help="a few instances, under a cap of 2 s")
    add("--seed", type=int, default=0)
    add("--jobs", type=int, default=default_jobs())
    add("--write", action="store_true", help="put the tables and plots in docs/")
    given = parser.parse_args()
    if unknown := set(given.suites) - set(SUITES):
        parser.error(f"no suite is named {min(unknown)}")
    if given.data and not given.data.is_dir():
        parser.error(f"{given.data} is not a folder")
    if given.write and (given.quick or not given.data):
        parser.error("--write takes a full run, with --data")
    if not given.data:
        print("With no --data, the real signatures, sequences and patterns are left out.\n")

    # No run pays for an import, ours or the baseline's.
    import_libraries()
    for module in ("faxp.automata.relation_numpy", "pysat.examples.hitman"):
        import_module(module)
    cap, plots = 2 if given.quick else 10, DOCS if given.write else None
    options = Options(
        given.data,
        given.quick,
        given.seed,
        cap,
        given.jobs,
        plots,
        given.release,
        given.packages,
        given.crs,
        given.repositories,
        given.captures,
        given.rules,
    )
    for name in given.suites or SUITES:
        result = SUITES[name](options)
        print(f"## {name}\n\n{result}\n", flush=True)
        if given.write and result.startswith("|"):
            _write(name, result)


def _write(name: str, result: str) -> None:
    """Replaces the table that follows the suite's marker."""
    for page in DOCS.glob("*.md"):
        text = page.read_text("utf-8")
        if found := re.search(rf"<!-- benchmark: {name} -->\n((?:\|.*\n)*)", text):
            page.write_text(f"{text[: found.start(1)]}{result}\n{text[found.end() :]}", "utf-8")


if __name__ == "__main__":
    main()

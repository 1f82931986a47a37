"""Damages everyday patterns with one small edit, and asks for repairs."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from random import Random
from time import perf_counter
from typing import NamedTuple

import faxp
from benchmarks.families import regexeval
from benchmarks.harness import Options, duration, percentile, progress, table
from faxp import Edit
from faxp.budget import UNLIMITED, Budget
from faxp.examples.difference import only_in_first
from faxp_ls.checking.repairs import repairs_for
from faxp_ls.checking.review import review
from faxp_ls.document.lines import Lines
from faxp_ls.document.strings import TEST_STRINGS
from faxp_ls.formats.faxp.reader import read_faxp

# Slips of the hand and of the mind, made on the pattern's text with no regard to the repairs.
_DAMAGE = {
    "a character deleted": [(r".", "")],
    "a character mistyped": [(r"(?<!\\)[a-zA-Z0-9,:;@_ /-]", char) for char in "x7-_ ,"],
    "a bound moved": [(r"(?<=[{,])\d+(?=[,}])", step) for step in ("+1", "-1")],
    "a repeat changed": [(r"(?<![\\(])[*+?]", other) for other in ("", "*", "+", "?")],
    "a class changed": [
        *((r"\\[dws]", rf"\{letter}") for letter in "dws"),
        (r"a-z|A-Z|0-9|1-9", ""),
        (r"0-9", "1-9"),
    ],
    "an anchor dropped": [(r"(?<![\[\\])\^|(?<!\\)\$|\\b", "")],
    "an escape dropped": [(r"\\(?=[.+*?$()|])", "")],
}


class _Outcome(NamedTuple):
    seconds: float
    passes: bool
    restores: bool


def repairs(options: Options) -> str:
    if not options.data:
        return "Skipped: it needs --data."
    rng = Random(options.seed)
    entries = regexeval(options.data)
    outcomes: defaultdict[str, list[_Outcome]] = defaultdict(list)
    for entry in progress(entries[:: options.size(1, 12)], "Repairs"):
        with suppress(faxp.UnsupportedError, faxp.LimitError):
            original = faxp.compile(entry["expression"])
            tests = {
                text: original.matches(text) for text in entry["matches"] + entry["non_matches"]
            }
            for kind, damaged in _damaged(entry["expression"], tests, rng):
                outcomes[kind].append(_repair(original, damaged, tests))
                break
    outcomes["All"] = [outcome for some in list(outcomes.values()) for outcome in some]
    rows = [
        (
            kind,
            len(some),
            f"{sum(outcome.passes for outcome in some) / len(some):.0%}",
            f"{sum(outcome.restores for outcome in some) / len(some):.0%}",
            *(
                duration(percentile((each.seconds for each in some), share))
                for share in (0.5, 0.95)
            ),
        )
        for kind in (*_DAMAGE, "All")
        if (some := outcomes[kind])
    ]
    heading = (
        "Damage",
        "Patterns",
        "Passes all tests",
        "Same language",
        "Median",
        "95th percentile",
    )
    return table(heading, rows)


def _damaged(pattern: str, tests: dict[str, bool], rng: Random) -> Iterator[tuple[str, str]]:
    """Patterns that still compile, and fail a test."""
    for _ in range(40 * (not re.search("[\r\n]", pattern))):
        kind = rng.choice(list(_DAMAGE))
        where, new = rng.choice(_DAMAGE[kind])
        if places := list(re.finditer(where, pattern)):
            old = rng.choice(places)
            new = str(int(old[0]) + int(new)) if kind == "a bound moved" else new
            damaged = pattern[: old.start()] + new + pattern[old.end() :]
            with suppress(faxp.Error):
                if not _passes(faxp.compile(damaged), tests):
                    yield kind, damaged


def _passes(rule: faxp.Rule, tests: dict[str, bool]) -> bool:
    return all(rule.matches(text) == wanted for text, wanted in tests.items())


def _repair(original: faxp.Rule, damaged: str, tests: dict[str, bool]) -> _Outcome:
    lines = [f"rule = /{damaged}/"]
    for text, wanted in tests.items():
        string = TEST_STRINGS.read('""', 0, 2).edited([Edit("insert", 0, text)], is_bytes=False)
        lines.append(f"{'match' if wanted else 'reject'}: {string}")
    failed = [v for v in review(read_faxp(Lines("\n".join(lines)))).verdicts if v.failed]
    started = perf_counter()
    offered = repairs_for(failed[0]) if failed else []
    seconds = perf_counter() - started
    passing = [
        rule
        for each in offered
        if _passes(rule := faxp.compile(each.pattern, flags=each.flags), tests)
    ]
    return _Outcome(seconds, bool(passing), any(_is_same(rule, original) for rule in passing))


def _is_same(one: faxp.Rule, other: faxp.Rule) -> bool:
    """False too where that takes over two seconds to tell."""
    nfas, budget = (
        (one._compiled.nfa_for("", UNLIMITED), other._compiled.nfa_for("", UNLIMITED)),
        Budget(2),
    )
    try:
        return all(
            only_in_first(a, b, budget, is_bytes=False) is None for a, b in (nfas, nfas[::-1])
        )
    except faxp.LimitError:
        return False

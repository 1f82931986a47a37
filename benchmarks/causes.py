"""Causes: whether they name seeded damage to a string, and how long they take."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from random import Random
from time import perf_counter

import faxp
from benchmarks.bugs import real_bugs
from benchmarks.families import regexeval
from benchmarks.harness import Options, duration, percentile, progress, table
from benchmarks.logs import LOG_DAMAGE, LOG_LINE, LOG_PATTERN

_WORDS = ("harbour", "lantern", "meadow", "copper", "violet", "signal", "timber")
_SLACK = 4  # A stretch may hold this many characters besides the damage.


def causes(options: Options) -> str:
    rule = faxp.compile(LOG_PATTERN)
    seconds = [_timed(rule, LOG_LINE.replace(old, new)) for old, new in LOG_DAMAGE]
    title = f"A log pattern of {len(LOG_PATTERN):,} characters, on a line of {len(LOG_LINE)}"
    rows = [(f"{title}, damaged in {len(seconds)} ways: median, slowest", _spread(seconds, 1))]
    if options.data:
        asked = [bug for some in real_bugs(options.data).values() for bug in some]
        seconds = [_timed(faxp.compile(b["pattern"], mode=b["mode"]), b["text"]) for b in asked]
        rows.append((f"{len(asked)} real bugs: median, 99th percentile", _spread(seconds, 0.99)))
        named = list(_damage_named(options.data, options))
        title = f"{len(named):,} RegexEval strings with a damaged word: that stretch is named"
        rows.append((title, f"{sum(named) / len(named):.1%}"))
    return table(("Case", "Result"), rows)


def _timed(rule: faxp.Rule, text: str) -> float:
    started = perf_counter()
    rule.causes(text)
    return perf_counter() - started


def _spread(seconds: list[float], share: float) -> str:
    return f"{duration(percentile(seconds, 0.5))}, {duration(percentile(seconds, share))}"


def _damage_named(data: Path, options: Options) -> Iterator[bool]:
    rng = Random(options.seed)
    for entry in progress(regexeval(data)[:: options.size(1, 12)], "Causes"):
        with suppress(faxp.UnsupportedError, faxp.LimitError):
            rule = faxp.compile(entry["expression"])
            for text in filter(rule.matches, entry["matches"][:3]):
                damaged, start, end = _damaged(text, rng)
                if not rule.matches(damaged):
                    stretches = (cause.text_span for cause in rule.causes(damaged))
                    most = end - start + _SLACK
                    yield any(a <= end and start <= b and b - a <= most for a, b in stretches)


def _damaged(text: str, rng: Random) -> tuple[str, int, int]:
    """The text with a word swapped, added, dropped or in the other case, and where that is."""
    if not (words := list(re.finditer(r"[A-Za-z]{2,}|\d{2,}", text))):
        return text, 0, 0
    word, other = rng.choice(words), rng.choice(_WORDS)
    start, end = word.span()
    separator = text[end] if text[end : end + 1] in tuple(" /-.,") else " "
    ways = ((start, other), (end, separator + other), (start, ""), (start, word[0].swapcase()))
    start, new = rng.choice(ways)
    return text[:start] + new + text[end:], start, start + len(new)

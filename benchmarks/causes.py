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

_WORDS = ("harbour", "lantern", "meadow", "copper", "violet", "signal", "timber")
_SLACK = 4  # A stretch may hold this many characters besides the damage.

_OCTET, _HEX = r"(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)", "[0-9A-Fa-f]{1,4}"
_V4 = rf"{_OCTET}(?:\.{_OCTET}){{3}}"
_V6 = "|".join(
    rf"(?:{_HEX}:){{{n}}}(?:(?::{_HEX}){{1,{7 - n}}}|(?::{_HEX}){{0,{6 - n}}}:{_V4}|:)"
    for n in range(6, 0, -1)
)
_HOST = rf"(?:{_V6}|(?<!\d){_V4}(?!\d)|\b[0-9A-Za-z][\w-]{{0,62}}(?:\.[0-9A-Za-z][\w-]{{0,62}})*\b)"
_NUMBER, _QUOTED = r"[+-]?(?:\d+(?:\.\d+)?|\.\d+)", r'"(?:\\.|[^\\"])*"'
_LOG_PATTERN = (
    rf"{_HOST} [\w.-]+ [\w.-]+ \[\d\d?/(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)/\d{{4}}"
    rf':[0-2]\d:[0-5]\d:[0-6]\d [+-]\d+\] "(?:(\w+) (\S+)(?: HTTP/{_NUMBER})?|(.*?))" {_NUMBER} '
    rf"(?:{_NUMBER}|-) {_QUOTED} {_QUOTED} upstream={_HOST}:\d+ via={_HOST} rt={_NUMBER}"
)
_LOG_LINE = (
    '192.0.2.44 - guest [10/Oct/2023:13:55:36 -0700] "GET /shop/garden-tools/offer/long-handled-'
    'rake?utm_source=newsletter&utm_medium=email&id=123456789 HTTP/1.1" 200 2326 "https://www.'
    'example.com/start/page/index.html?from=searches" "Mozilla/5.0 (Windows NT 10.0; Win64; x64) '
    'AppleWebKit/537.36 (KHTML, like Gecko) Chrome/120.0.0.0 Safari/537.36" '
    "upstream=2001:db8::1:8080 via=edge-7.example.net rt=0.1234"
)
_LOG_DAMAGE = (
    ("Oct", "Okt"),
    ("upstream", "backend"),
    (" 200 ", " OK "),
    ("guest", "gu@st"),
    ("rt=0.1234", "rt=-"),
    (" via=edge-7.example.net", ""),
    ("13:55", "13.55"),
    ('" upstream', '" cache=HIT upstream'),
)


def causes(options: Options) -> str:
    rule = faxp.compile(_LOG_PATTERN)
    seconds = [_timed(rule, _LOG_LINE.replace(old, new)) for old, new in _LOG_DAMAGE]
    title = f"A log pattern of {len(_LOG_PATTERN):,} characters, on a line of {len(_LOG_LINE)}"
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

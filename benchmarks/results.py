"""Repairs of results: everyday patterns with one seeded edit that changes a group."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from random import Random
from time import perf_counter

from benchmarks.harness import Options, duration, percentile, progress, table
from faxp import Error
from faxp.budget import Budget
from faxp.results import Finder, groups_of
from faxp.settings import Mode
from faxp.syntax import flavor_named, parse
from faxp_ls.analysis.judging import judge
from faxp_ls.checking.repairs import repairs_for
from faxp_ls.document.expected_results import written_results
from faxp_ls.document.lines import Lines
from faxp_ls.document.lookup import cases
from faxp_ls.formats.faxp.reader import read_faxp

_ATOM = r"(?:\\.|\[(?:\\.|[^\]\\])+\]|[\w.:/-])(?:[*+?]|\{[\d,]+\})?"
_SLIPS = {
    "lazy for greedy": (r"(?<![\\(*+?}])([*+?]|\{\d+,\d*\})(?![?+])", r"\1?"),
    "branches swapped": (r"(?<=[(|:])([^()|?][^()|]*)\|([^()|]+)(?=[|)])", r"\2|\1"),
    "a class made a dot": (r"(?:\\[dwsS]|\[(?:\\.|[^\]\\])+\])(?=[*+{])", "."),
    "a class narrowed": (r"(?<=[^\[^\\])(?:0-9|A-Z|a-z|\\.|[_.-])(?=[^\[\]()]*\])", ""),
    "a bracket moved": (rf"({_ATOM})\)(?![*+?{{])", r")\1"),
    "a group added": (rf"^(\^?)({_ATOM})", r"\1(\2)"),
    "a repeat moved out": (r"([*+])\)(?![*+?{])", r")\1"),
}


def results(options: Options) -> str:
    if not options.data:
        return "Skipped: it needs --data."
    mended, times = defaultdict[str, list[bool]](list), []
    for slip, text in progress(list(damaged(options)), "Results"):
        started = perf_counter()
        failed = [each for each in map(judge, cases(read_faxp(Lines(text)))) if each.failed]
        repairs = repairs_for(failed[0]) if failed else []
        times.append(perf_counter() - started)
        rest = text[text.index("\n") :]
        files = (read_faxp(Lines(f"r = /{each.pattern!s}/{each.flags}{rest}")) for each in repairs)
        mended[slip].append(any(all(judge(case).ok for case in cases(each)) for each in files))
    mended["All"] = [each for some in mended.values() for each in some]
    rows = [(slip, f"{len(some)}", f"{sum(some) / len(some):.0%}") for slip, some in mended.items()]
    slow = ", ".join(duration(percentile(times, share)) for share in (0.5, 0.95))
    heads = ("Edit", "Patterns", "One of three repairs restores all results")
    return table(heads, [*rows, ("Time: median, 95th percentile", "", slow)])


def damaged(options: Options) -> Iterator[tuple[str, str]]:
    """Each edit's name, with a file whose tests state the results of the pattern before it."""
    assert options.data is not None
    rng = Random(options.seed)
    for entry in json.loads((options.data / "patterns/regexeval.json").read_text("utf-8")):
        pattern, texts = entry["expression"], entry["matches"][:5]
        before = _groups(pattern, texts) if "\n" not in pattern else None
        for slip, (sought, put) in _SLIPS.items() if before and before[0][1:] else ():
            places = list(re.finditer(sought, pattern))
            for at in rng.sample(places, min(len(places), 4)):
                edited = pattern[: at.start()] + at.expand(put) + pattern[at.end() :]
                after = _groups(edited, texts)
                if (
                    before
                    and after
                    and any(a[1 : len(b)] != b[1:] for a, b in zip(after, before, strict=True))
                ):
                    lines = (
                        written_results({0: text})[8:] + written_results(dict(enumerate(groups)))
                        for text, groups in zip(texts, before, strict=True)
                    )
                    yield slip, "\n  match: ".join([f"r = /{edited}/", *lines])
                    break


def _groups(pattern: str, texts: list[str]) -> list[list[str | bytes | None]] | None:
    """None unless all of the texts match."""
    with suppress(Error):
        parsed = parse(pattern, flavor_named("python"), Mode.SEARCH)
        finders = (Finder(parsed, text, Budget(1)) for text in texts)
        found = [[f.group(m, 0), *groups_of(f, m)] for f in finders if (m := f.first())]
        return found if len(found) == len(texts) else None
    return None

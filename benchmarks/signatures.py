"""Signatures: a large file through the server, and payloads against real rules."""

import re
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from random import Random
from time import perf_counter

from benchmarks.families import ftp_session
from benchmarks.harness import Options, duration, percentile, progress, table
from benchmarks.wire import Connection
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.verdict import Query
from faxp_ls.checking.explainer import Explainer
from faxp_ls.document.lines import Lines
from faxp_ls.document.lookup import cases
from faxp_ls.formats.signatures.reader import read_signatures
from faxp_ls.kinds.signature.reading.options import read_options
from faxp_ls.kinds.signature.reading.vocabulary import Dialect

_PAYLOAD_BYTES = 1500


def signatures(options: Options) -> str:
    if not options.data:
        return "Skipped: it needs --data."
    rng, rules = Random(options.seed), _rules(options.data, "*.rules")
    raw = [rule for rule in rules if _buffers(rule) == ["payload"]][:: options.size(1, 10)]
    ftp = "\n".join(_rules(options.data, "*ftp.rules"))
    first, second = (_explain(f"{_test(rng)}\n{ftp}") for _ in range(2))
    # With a space more, each rule is compiled anew.
    anew = [rule.replace("(", "( ", 1) for rule in raw]
    singles = [_explain(f"{rule}\n{_test(rng)}") for rule in progress(anew, "Signatures")]
    count = options.size(40_000, 4_000)
    many = [re.sub(r"sid:\d+", f"sid:{sid}", rules[sid % len(rules)]) for sid in range(count)]
    seconds, megabytes = _first_hover(f"{raw[0]}\n{_test(rng)}\n" + "\n".join(many))
    requests = _two_requests("\n".join(many))
    times = [duration(percentile((each[0] for each in singles), share)) for share in (0.5, 0.95)]
    return table(
        ("Case", "Result"),
        [
            (
                f"A file of {count:,} rules, from opening to the first hover",
                f"{duration(seconds)}, {megabytes:.0f} MB",
            ),
            (
                "A raw request against all of those; the next one",
                ", ".join(map(duration, requests)),
            ),
            (
                f"A payload against each of {len(raw)} rules: median, 95th percentile",
                ", ".join(times),
            ),
            ("A payload against all the FTP rules: the first, which compiles them", _said(*first)),
            ("The same, for a second payload", _said(*second)),
        ],
    )


def payload_queries(data: Path, rng: Random) -> Iterator[Query]:
    """A payload for each rule that reads nothing else, where it has a verdict."""
    for rule in _rules(data, "*.rules"):
        if _buffers(rule) == ["payload"]:
            [case] = cases(read_signatures(Lines(f"{rule}\n{_test(rng)}")))
            yield from filter(None, [judge(case).query])


def _said(seconds: float, exact: bool) -> str:
    return f"{duration(seconds)}, {'exact' if exact else 'cut short'}"


def _rules(data: Path, names: str) -> list[str]:
    text = "\n".join(p.read_text("latin-1") for p in sorted((data / "signatures").glob(names)))
    return re.findall(r"(?m)^#?\s*(alert .*\))\s*$", text)


def _buffers(rule: str) -> list[str]:
    return read_options(rule[rule.index("(") + 1 : -1], "", Dialect.SURICATA).buffers


def _test(rng: Random) -> str:
    return f'# try: "|{b"".join(ftp_session(rng, _PAYLOAD_BYTES))[:_PAYLOAD_BYTES].hex(" ")}|"'


def _explain(text: str) -> tuple[float, bool]:
    """What a hover does, compiling included."""
    [case] = cases(read_signatures(Lines(text)))
    started = perf_counter()
    analysis = Explainer().explain(judge(case))
    return perf_counter() - started, bool(analysis and analysis.explanation.exact)


def _first_hover(text: str) -> tuple[float, float]:
    with closing(Connection()) as server:
        started = perf_counter()
        server.open("file:///large.rules", text)
        server.hover("file:///large.rules", 1, 10)
        return perf_counter() - started, server.megabytes("VmHWM")


def _two_requests(rules: str) -> list[float]:
    tests = (
        f'# try http: "GET /{each} HTTP/1.1\\r\\nHost: a.example"\n' for each in ("a?b=1", "c")
    )
    seconds, started = [], perf_counter()
    for case in cases(read_signatures(Lines("".join(tests) + rules))):
        judge(case)
        seconds.append(perf_counter() - started)
        started = perf_counter()
    return seconds

"""How soon the server answers, over the wire, and whether it grows."""

import json
import subprocess
from collections.abc import Callable, Iterator
from contextlib import closing
from random import Random
from time import perf_counter, sleep

from benchmarks.families import regexeval
from benchmarks.harness import Options, duration, percentile, progress, table
from benchmarks.wire import SCRIPTS, Connection
from faxp_ls.lsp.document_sync import DEBOUNCE_SECONDS

_URI, _OTHER = "file:///rules.faxp", "file:///other.faxp"
_IN_STRING = len('  match: "')
_Row = tuple[str, str]


def responsiveness(options: Options) -> str:
    parts = (_everyday_hovers, _keystrokes, _beside_hopeless, _stopping, _memory, _start_up)
    rows = [row for part in progress(parts, "Server") for row in part(options)]
    return table(("Case", "Result"), rows)


def hopeless(rng: Random) -> str:
    """A rule and a string with more reasons than any budget can count."""
    words = "|".join("".join(rng.choices("01", k=20)) for _ in range(10))
    return f'hard = /{words}/\n  try:   "{"".join(rng.choices("01", k=1000))}"\n'


def _rules(count: int) -> str:
    """Three lines each. One test in a hundred fails."""
    return "".join(
        f'rule{n} = /^id{n}-\\d{{4}}-[a-z]+$/\n  match: "id{n}-2024-ab{"!" * (n % 100 == 99)}"\n'
        f'  reject: "id{n}-24-ab"\n'
        for n in range(count)
    )


def _timed(work: Callable[..., object], *arguments: object) -> float:
    started = perf_counter()
    work(*arguments)
    return perf_counter() - started


def _spread(seconds: list[float], *shares: float) -> str:
    return ", ".join(duration(percentile(seconds, share)) for share in shares)


def _everyday_hovers(options: Options) -> Iterator[_Row]:
    if not options.data:
        return
    entries = [each for each in regexeval(options.data) if each["expression"].isprintable()]
    seconds: list[float] = []
    with closing(Connection()) as server:
        for entry in entries[:: options.size(1, 20)]:
            texts = [text for text in entry["matches"] + entry["non_matches"] if text.isprintable()]
            tests = "".join(f"  try:   {json.dumps(text, ensure_ascii=False)}\n" for text in texts)
            server.open(_URI, f"rule = /{entry['expression']}/\n{tests}")
            if not server.diagnostics():
                lines = range(1, len(texts) + 1)
                seconds += (_timed(server.hover, _URI, line, _IN_STRING) for line in lines)
    title = f"The first hover on each of {len(seconds):,} everyday strings: median, 99th percentile"
    yield title, _spread(seconds, 0.5, 0.99)


def _keystrokes(options: Options) -> Iterator[_Row]:
    rng, count = Random(options.seed), options.size(5000, 500)
    with closing(Connection()) as server:
        server.open(_URI, _rules(count))
        yield (
            f"A file of {count:,} rules with tests: opening it",
            duration(_timed(server.diagnostics)),
        )
        seconds = []
        for turn in range(options.size(90, 9)):
            rule = rng.randrange(count)
            # In a pattern, in a string, and a new line that moves all below it.
            at = [(3 * rule, len(f"rule{rule} = /^")), (3 * rule + 1, _IN_STRING), (3 * count, 0)]
            line, column = at[turn % 3]
            line = 0 if turn % 3 == 2 else line + turn // 3
            server.replace(_URI, line, column, column, "\n" if turn % 3 == 2 else "x")
            seconds.append(_timed(server.diagnostics) - DEBOUNCE_SECONDS)
        title = "A keystroke's diagnostics in it, beyond the debounce: median, slowest"
        yield title, _spread(seconds, 0.5, 1)


def _beside_hopeless(options: Options) -> Iterator[_Row]:
    with closing(
        Connection(initializationOptions={"timeBudget": 60_000, "weights": "string"})
    ) as server:
        server.open(_URI, hopeless(Random(options.seed)) + _rules(300))
        server.diagnostics()
        hard, seconds = server.start_hover(_URI, 1, _IN_STRING), []
        for rule in range(options.size(300, 30)):
            seconds.append(_timed(server.hover, _URI, 3 * rule + 3, _IN_STRING))
            sleep(0.02)
        server.notify("$/cancelRequest", id=hard)
        if "error" not in server.response(hard):
            raise RuntimeError("the hopeless explanation came to an end")
    yield "Other hovers beside a hopeless one: median, slowest", _spread(seconds, 0.5, 1)


def _stopping(options: Options) -> Iterator[_Row]:
    rng, answers, seconds = Random(options.seed), [], []
    with closing(
        Connection(initializationOptions={"timeBudget": 60_000, "weights": "string"})
    ) as server:
        for turn in range(options.size(30, 4)):
            server.open(_OTHER, hopeless(rng))
            server.diagnostics()
            hard = server.start_hover(_OTHER, 1, _IN_STRING)
            sleep(rng.uniform(0.1, 2))
            before = server.busy_seconds()
            if turn % 2:
                server.replace(_OTHER, 2, 0, 0, "#")
            else:
                server.notify("$/cancelRequest", id=hard)
            answers.append(_timed(server.response, hard))
            sleep(0.5)
            seconds.append(server.busy_seconds() - before)
    yield "Its answer after an edit or a cancellation: median, slowest", _spread(answers, 0.5, 1)
    yield (
        "Processor time from then on, for freeing its memory: median, most",
        _spread(seconds, 0.5, 1),
    )


def _memory(options: Options) -> Iterator[_Row]:
    count, sizes = options.size(10_000, 500), []
    with closing(Connection()) as server:
        server.open(_URI, 'rule = /^id00000-\\d{4}$/\n  match: "id-2024"\n' + _rules(20))
        for turn in range(1, count + 1):
            server.replace(_URI, 0, len("rule = /^id"), len("rule = /^id00000"), f"{turn:05}")
            server.hover(_URI, 1, _IN_STRING)
            if turn % 100 == 0:
                server.diagnostics()
            if turn in (count // 10, count // 2, count):
                sizes.append(f"{server.megabytes('VmRSS'):.0f} MB")
    title = (
        f"Memory after {count // 10:,}, {count // 2:,} and {count:,} edits, each to a new pattern"
    )
    yield title, ", ".join(sizes)


def _start_up(options: Options) -> Iterator[_Row]:
    date = ["--mode", "fullmatch", r"\d{4}-\d{2}-\d{2}", "2024-O1-05"]

    def explain() -> None:
        subprocess.run([SCRIPTS / "faxp", "explain", *date], capture_output=True, check=True)

    seconds = [_timed(explain) for _ in range(options.size(30, 3))]
    yield "`faxp explain` on a date, from start to exit: median, slowest", _spread(seconds, 0.5, 1)

"""How long a hover with a repair takes, and how a rule's repairs grow with its tests."""

import json
import subprocess
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.harness import Options, duration, percentile, progress, table
from benchmarks.repair_cases import WRITTEN, read_cases
from benchmarks.repair_quality import as_a_file, measured_sets
from benchmarks.wire import SCRIPTS, Connection

_SIZES = (50, 100, 200, 400)


def _word(random: Random) -> str:
    return "".join(random.choices("abcdefghijklmnopqrstuvwxyz", k=random.randint(4, 9)))


# A pattern, and what makes one of its failing tests.
_RULES: dict[str, tuple[str, Callable[[Random], str]]] = {
    "of one kind": (
        r"^\d{4}-\d{2}$",
        lambda r: f'match: "{r.randint(1000, 9999)}/0{r.randint(1, 9)}"',
    ),
    "that no one repair fixes": (
        r"^(?=.*\d)(?:get|put) /\w+$",
        lambda r: f'match: "{_word(r)} /{_word(r)}{r.choice(["", "1"])}"',
    ),
    "false positives": (r"^[\w.]+@\w+$", lambda r: f'reject: "{_word(r)}..{_word(r)}@a"'),
}


def repair_speed(options: Options) -> str:
    rows = [_hovers(options)]
    for name, (pattern, test) in progress(_RULES.items(), "Many tests"):
        random, sizes = Random(options.seed), _SIZES[: options.size(4, 2)]
        seconds = [_checking(pattern, [test(random) for _ in range(size)]) for size in sizes]
        title = f"`faxp check` on {', '.join(map(str, sizes))} failing tests {name}"
        ratio = f"{seconds[-1] / seconds[-2]:.1f}× for the last doubling"
        rows.append((title, f"{', '.join(map(duration, seconds))}: {ratio}"))
    return table(("Case", "Result"), rows)


def _hovers(options: Options) -> tuple[str, str]:
    cases = read_cases(WRITTEN / "textbook-left-out.json")
    if options.data:
        cases = [case for _, _, some in measured_sets(options.data) for case in some]
    seconds = []
    with closing(Connection()) as server:
        for at, case in enumerate(progress(cases[:: options.size(1, 20)], "Hovers")):
            uri = f"file:///{at}.faxp"
            # The hover does not wait for the diagnostics, which would do its work for it.
            server.open(uri, as_a_file(case))
            started = perf_counter()
            hover = server.response(server.start_hover(uri, 2, len('reject: "')))
            if "Rule" in json.dumps(hover):
                seconds.append(perf_counter() - started)
            server.diagnostics()
            server.notify("textDocument/didClose", textDocument={"uri": uri})
    spread = ", ".join(duration(percentile(seconds, share)) for share in (0.5, 0.95))
    return f"The first hover with a repair, on {len(seconds)} bugs: median, 95th percentile", spread


def _checking(pattern: str, tests: list[str]) -> float:
    with TemporaryDirectory() as folder:
        path = Path(folder, "rule.faxp")
        path.write_text("\n".join([f"rule = /{pattern}/", *tests]), "utf-8")
        started = perf_counter()
        subprocess.run([SCRIPTS / "faxp", "check", path], capture_output=True, check=False)
        return perf_counter() - started

"""What people wait for, beside an earlier release. The two take turns on the same inputs."""

import json
import os
import subprocess
from collections.abc import Callable, Iterator
from contextlib import closing
from time import perf_counter, sleep

from benchmarks.families import regexeval
from benchmarks.harness import Options, duration, percentile, progress, table
from benchmarks.wire import SCRIPTS, Connection

_URI = "file:///rules.faxp"
_PAUSE = 0.5  # Seconds. VS Code shows a hover once the mouse has rested for 0.3 s.
_Launcher = tuple[str, ...]
_Times = dict[str, list[float]]
_SHARES = {"median": 0.5, "95th percentile": 0.95, "99th percentile": 0.99}


def release(options: Options) -> str:
    if not (options.data and options.release):
        return "Skipped: it needs --data and --release."
    sources = os.pathsep.join(str(options.release / each) for each in ("engine", "server"))
    launchers = (), ("env", f"PYTHONPATH={sources}")
    rows = []
    for measure, shares in progress(
        [
            (_hovers, ["median", "99th percentile"]),
            (_starts, ["median"]),
        ],
        "Beside the release",
    ):
        times: list[_Times] = [{}, {}]
        for side, name, seconds in measure(options, launchers):
            times[side].setdefault(name, []).append(seconds)
        for name, share in ((name, share) for name in times[0] for share in shares):
            now, then = (percentile(each[name], _SHARES[share]) for each in times)
            rows.append((f"{name}: {share}", duration(now), duration(then), f"{now / then:.2f}"))
    return table(("Case", "Now", "The release", "Ratio"), rows)


def _timed(work: Callable[..., object], *arguments: object, **named: object) -> float:
    started = perf_counter()
    work(*arguments, **named)
    return perf_counter() - started


def _hovers(options: Options, launchers: tuple[_Launcher, ...]) -> Iterator[tuple[int, str, float]]:
    assert options.data is not None
    entries = [each for each in regexeval(options.data) if each["expression"].isprintable()]
    with closing(Connection(launchers[0])) as now, closing(Connection(launchers[1])) as then:
        for at, entry in enumerate(entries[:: options.size(3, 20)]):
            pause, when = (0, "at once") if at % 4 else (_PAUSE, f"{_PAUSE} s after opening")
            texts = [text for text in entry["matches"] + entry["non_matches"] if text.isprintable()]
            tests = [f"try: {json.dumps(text, ensure_ascii=False)}" for text in texts[::3]]
            for side, server in enumerate((now, then)):
                server.open(_URI, "\n".join([f"r = /{entry['expression']}/", *tests, ""]))
                if server.diagnostics():
                    continue
                sleep(pause)
                yield side, f"A pattern's first hover, {when}", _timed(server.hover, _URI, 0, 5)
                for line in range(1, len(tests) + 1):
                    yield (
                        side,
                        f"A string's first hover, {when}",
                        _timed(server.hover, _URI, line, 6),
                    )


def _starts(options: Options, launchers: tuple[_Launcher, ...]) -> Iterator[tuple[int, str, float]]:
    explain = [SCRIPTS / "faxp", "explain", r"^\d{4}-\d{2}-\d{2}$", "2024-O1-05"]

    def first_hover(launcher: _Launcher) -> None:
        with closing(Connection(launcher)) as server:
            server.open(_URI, 'r = /^[a-z]+$/\nmatch: "Hello"\n')
            server.hover(_URI, 1, 9)

    for _ in range(options.size(21, 3)):
        for side, launcher in enumerate(launchers):
            seconds = _timed(
                subprocess.run, [*(launcher or ["env"]), *explain], capture_output=True
            )
            yield side, "`faxp explain`, from start to exit", seconds
            yield side, "The server, from start to its first hover", _timed(first_hover, launcher)

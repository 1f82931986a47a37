"""Inputs that are meant to hurt, by command line and by server, under a cap on memory."""

import json
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from random import Random
from time import perf_counter
from typing import NamedTuple

from benchmarks.harness import Options, duration, progress, table
from benchmarks.wire import SCRIPTS, Connection
from faxp_ls.checking.explainer import SECONDS_EACH

# Runs its arguments in 1 GiB of address space, where the system has such a cap.
CAPPED = (
    sys.executable,
    "-Sc",
    "import os, resource, sys\n"
    "if sys.platform == 'linux': resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))\n"
    "os.execv(sys.argv[1], sys.argv[1:])",
)
_LETTERS = "abcdefghijklmnopqrst"


class Input(NamedTuple):
    title: str
    pattern: str
    text: str
    limit: str = ""  # What its refusal names.

    def as_file(self, expect: str) -> str:
        return f"rule = /{self.pattern}/\n{expect}: {json.dumps(self.text)}\n"

    def explain_command(self, *options: str) -> tuple[list[str], bytes]:
        """With its standard input. A lone surrogate can only be passed as a stray byte."""
        if len(self.text) > 10_000 or "\0" in self.text:
            string, given = "-", self.text.encode()
        else:
            string, given = self.text, b""
        return [
            *CAPPED,
            str(SCRIPTS / "faxp"),
            "explain",
            *options,
            "--",
            self.pattern,
            string,
        ], given


def _letters(count: int) -> str:
    return "".join(Random(count).choices("ab", k=count))


INPUTS = [
    Input("5,000 nested groups", "(" * 5000 + "a" + ")" * 5000, "a", "300 deep"),
    Input("`((a{1000}){1000}){1000}`", "((a{1000}){1000}){1000}", "aaa", "200,000 states"),
    Input("`(a+)+$` on 5,000 `a`s and a `!`", "(a+)+$", "a" * 5000 + "!"),
    Input("`[ab]*a[ab]{200}$`, matching", "[ab]*a[ab]{200}$", f"{_letters(800)}a{_letters(200)}"),
    Input("The same, rejected", "[ab]*a[ab]{200}$", f"{_letters(800)}b{_letters(200)}"),
    Input("Twenty lookaheads", "".join(f"(?=.*{each})" for each in _LETTERS), _LETTERS[1:]),
    Input("100,000 characters, matching", "^[ab]+$", _letters(100_000)),
    Input("The same, rejected", r"\d{4}-\d\d", _letters(100_000)),
    Input("A lone surrogate", r"^a\udcff+$", "a\udcff\udc80"),
    Input("NUL", r"^a\0b$", "a\0\0b"),
    Input("An empty pattern", "", "a"),
    Input("An empty string", "a", ""),
]
AT_THE_LIMITS = [
    Input("A pattern of 100,000 characters", _letters(100_000), "abab"),
    Input("250 nested lookaheads", "(?=" * 250 + "a" + ")" * 250, "b"),
    Input("`^a{65535}$`", "^a{65535}$", "a" * 65534),
    Input("A string of 1 MB", "^[ab]+$", _letters(1_000_000) + "!"),
]


def hostile(options: Options) -> str:
    inputs = INPUTS + AT_THE_LIMITS * (not options.quick)
    rows = [
        (each.title, *_by_command(each), *_by_server(each)) for each in progress(inputs, "Inputs")
    ]
    return table(("Input", "`explain`", "`check`", "Diagnostics", "Hover", "Server's memory"), rows)


def _by_command(given: Input) -> list[str]:
    def timed(command: list[str], standard_input: bytes = b"") -> str:
        started = perf_counter()
        done = subprocess.run(command, input=standard_input, capture_output=True)
        if b"Traceback" in done.stderr:
            raise RuntimeError(done.stderr.decode())
        return duration(perf_counter() - started)

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "hostile.faxp")
        path.write_text(_failing(given))
        check = [*CAPPED, str(SCRIPTS / "faxp"), "check", str(path)]
        return [timed(*given.explain_command(f"--timeout={SECONDS_EACH}")), timed(check)]


def _by_server(given: Input) -> list[str]:
    times = []
    for wants_hover in (False, True):
        with closing(Connection(CAPPED)) as server:
            started = perf_counter()
            server.open("file:///hostile.faxp", _failing(given))
            _ = server.hover("file:///hostile.faxp", 1, 8) if wants_hover else server.diagnostics()
            times.append(duration(perf_counter() - started))
            megabytes = server.megabytes("VmHWM")
    return [*times, f"{megabytes:.0f} MB"]


def _failing(given: Input) -> str:
    """One of its two tests fails."""
    return given.as_file("match") + given.as_file("reject").split("\n", 1)[1]

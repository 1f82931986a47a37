"""What the suites share: options, capped runs in child processes, progress and tables."""

import math
import multiprocessing
import os
import resource
import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple, TypeVar

from rich.console import Console
from rich.progress import track

Item = TypeVar("Item")
# Does the untimed set-up, and returns what is to be timed.
Task = Callable[[], Callable[[], Any]]


@dataclass(frozen=True)
class Options:
    data: Path | None
    quick: bool
    seed: int
    cap: float
    jobs: int
    plots: Path | None
    release: Path | None = None
    packages: Path | None = None
    crs: Path | None = None
    repositories: Path | None = None
    captures: Path | None = None
    rules: Path | None = None

    def size(self, full: int, quick: int) -> int:
        return quick if self.quick else full


class Run(NamedTuple):
    """An unfinished run has no result, and takes its cap."""

    seconds: float
    megabytes: float = 0
    result: Any = None


def progress(items: Iterable[Item], title: str, total: int | None = None) -> Iterable[Item]:
    console = Console(stderr=True)
    return track(items, title, total, auto_refresh=False, console=console)


def run_capped(title: str, tasks: Sequence[Task], cap: float, jobs: int) -> list[Run]:
    """Each in a process of its own, which is stopped at the cap even inside a C library."""
    runs = dict(progress(_finishing(tasks, cap, jobs), title, len(tasks)))
    return [runs[index] for index in range(len(tasks))]


def _finishing(tasks: Sequence[Task], cap: float, jobs: int) -> Iterator[tuple[int, Run]]:
    context = multiprocessing.get_context("fork")
    waiting = list(enumerate(tasks))[::-1]
    running: dict[Connection, tuple[int, Any]] = {}
    while waiting or running:
        while waiting and len(running) < jobs:
            index, task = waiting.pop()
            receiver, sender = context.Pipe(duplex=False)
            child = context.Process(target=_measure, args=(task, cap, sender))
            child.start()
            sender.close()
            running[receiver] = index, child
        ready = wait(list(running))[0]
        assert isinstance(ready, Connection)
        index, child = running.pop(ready)
        try:
            run = ready.recv()
        except EOFError:
            run = Run(cap)
        child.join()
        if child.exitcode not in (0, -signal.SIGALRM):
            raise RuntimeError(f"run {index} failed with status {child.exitcode}")
        yield index, run


def _measure(task: Task, cap: float, sender: Connection) -> None:
    # A forked process copies each page at its first write, which a short run would feel.
    seconds, spent = math.inf, 0.0
    for _ in range(3):
        timed = task()
        signal.setitimer(signal.ITIMER_REAL, cap)
        started = perf_counter()
        result = timed()
        taken = perf_counter() - started
        signal.setitimer(signal.ITIMER_REAL, 0)
        seconds, spent = min(seconds, taken), spent + taken
        if spent > 0.3:
            break
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    sender.send(Run(seconds, peak / (1 << 20 if sys.platform == "darwin" else 1 << 10), result))


def default_jobs() -> int:
    return min(os.cpu_count() or 1, 4)


def percentile(values: Iterable[float], share: float) -> float:
    ordered = sorted(values)
    return ordered[min(int(len(ordered) * share), len(ordered) - 1)]


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)

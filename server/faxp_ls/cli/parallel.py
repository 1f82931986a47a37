"""Running one function over many items, in a process for each core."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from threading import Thread
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_ON_WINDOWS = 61


def on_all_cores(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    if_killed: Callable[[Item], Result],
    on_progress: Callable[[int], object],
) -> Generator[Result, None, None]:
    """The results of `work`, in order. An item that kills its process spoils no other."""
    done, workers = 0, min(_cores(), len(items))
    while done < len(items) and workers > 1:
        try:
            for result in _pooled(work, items[done:], workers):
                yield result
                on_progress(done := done + 1)
        except BrokenProcessPool:
            try:  # Any of those under way may have been the cause.
                yield from _pooled(work, items[done : done + 1], 1)
            except BrokenProcessPool:
                yield if_killed(items[done])
            done += 1
        except (OSError, NotImplementedError):  # Some sandboxes allow no processes.
            break
    for item in items[done:]:
        yield work(item)
        on_progress(done := done + 1)


def _cores() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return min(os.cpu_count() or 1, _MOST_ON_WINDOWS)


def _pooled(
    work: Callable[[Item], Result], items: Sequence[Item], workers: int
) -> Generator[Result, None, None]:
    """Yields the results of `work` in order, from a pool of processes that ends with it."""
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, initializer=_follow_parent)
    try:
        futures = [pool.submit(work, item) for item in items]
        for future in futures:
            yield future.result()
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        pool.shutdown()


def _follow_parent() -> None:
    """Makes a worker leave Ctrl-C to its parent, and exit with it."""

    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=leave_with_parent, daemon=True).start()

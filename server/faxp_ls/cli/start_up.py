"""Settings of the whole process, for the commands. A program that imports faxp keeps its own."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def starting_up() -> Iterator[None]:
    """Makes the imports inside it quicker."""
    # NumPy would start a thread, with its buffers, for each core. faxp has no use for them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The collector stops all threads. What is imported need never be looked at.
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(20_000)
        gc.enable()

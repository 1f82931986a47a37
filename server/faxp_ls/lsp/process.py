"""Fitting the process to a server's life: quick to switch threads, and gone with its client."""

import os
import sys
import time
from contextlib import suppress
from threading import Thread

_M_ARENA_MAX = -8
_SECONDS_BETWEEN_LOOKS = 0.5


def tune() -> None:
    """Makes the process switch threads quickly, and keep one memory arena for them all."""
    # A message changes threads some ten times, and waits this long each time beside busy work.
    sys.setswitchinterval(0.0005)
    if sys.platform == "linux":
        import ctypes

        # glibc would set aside 64 MB of address space for each thread, and keep what each frees.
        with suppress(AttributeError, OSError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def exit_with_client(client: int | None) -> None:
    """Exits when the client's process does, if it can be seen: it may be in another container."""

    def exit_when_gone(process: int) -> None:
        while _is_alive(process):
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        os._exit(1)

    # On Windows, the signal 0 is no mere question.
    if os.name == "posix" and client and client > 0 and _is_alive(client):
        Thread(target=exit_when_gone, args=(client,), daemon=True).start()


def _is_alive(process: int) -> bool:
    try:
        os.kill(process, 0)
    except (OSError, OverflowError) as error:
        return isinstance(error, PermissionError)
    return True

"""Room on Python's stack for nested lookarounds, which are followed by recursion."""

import sys
from collections.abc import Callable
from typing import TypeVar

from faxp import limits
from faxp.errors import LimitError

Result = TypeVar("Result")


def with_room(work: Callable[[], Result]) -> Result:
    """Runs `work`, and again with a higher recursion limit if it needs one."""
    while True:
        had_room = sys.getrecursionlimit() >= limits.MAX_FRAMES
        try:
            return work()
        except RecursionError:
            if had_room:
                message = f"lookarounds are nested more than {limits.MAX_NESTING} deep"
                raise LimitError(message) from None
            sys.setrecursionlimit(limits.MAX_FRAMES)

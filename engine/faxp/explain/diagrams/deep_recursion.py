"""Memoised recursion along a string of any length, on a short stack.

A recursive function passes on the `room` that is left, and raises `TooDeep` when there is none.
`solve` then works that call out first, and starts the outer one again, which finds it memoised.
"""

from collections.abc import Callable

Recursion = Callable[[int, int, int], int]

# Two such recursions may nest, and the caller needs some of Python's 1,000 frames too.
_ROOM = 200


class TooDeep(Exception):
    """A recursion has no room left. The `args` are those of the call that was put off."""


def solve(function: Recursion, first: int, second: int) -> int:
    """Calls a memoised recursion, and first each inner call that it has no room for."""
    waiting: list[tuple[int, int]] = []
    while True:
        try:
            result = function(first, second, _ROOM)
        except TooDeep as call:
            waiting.append((first, second))
            first, second = call.args
            continue
        if not waiting:
            return result
        first, second = waiting.pop()

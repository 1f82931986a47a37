"""A relation applied to thousands of irregular states at a time, in NumPy."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain

import numpy as np


def follower(rows: Mapping[int, Sequence[int]]) -> Callable[[int], int]:
    """Gives the union of the rows of a set of states, all of which have one."""
    sources = np.repeat(list(rows), list(map(len, rows.values())))
    targets = np.fromiter(chain.from_iterable(rows.values()), np.intp, len(sources))
    source_bytes, target_bits = max(rows) // 8 + 1, int(targets.max()) + 1

    def follow(states: int) -> int:
        packed = np.frombuffer(states.to_bytes(source_bytes, "little"), np.uint8)
        is_member = np.unpackbits(packed, bitorder="little").view(bool)
        reached = np.zeros(target_bits, bool)
        reached[targets.compress(is_member.take(sources))] = True
        return int.from_bytes(np.packbits(reached, bitorder="little").tobytes(), "little")

    return follow

"""CXps that can simply be listed, as for a motif or a keyword that may stand anywhere.

There each way to match frees one set of positions, within a short stretch. The CXps are the sets
that hold no other, and comparing bit masks finds those far sooner than `zdd` does.
"""

from faxp.explain.diagrams.bdd import FALSE, TRUE, Bdd

_LONGEST = 60


def minimal_ways(bdd: Bdd, ways: list[list[int]]) -> list[list[int]] | None:
    """The ways whose sets of positions are minimal; None unless every way is one short set."""
    masks = _masks(bdd, ways)
    if masks is None:
        return None
    too_far = 1 << max(masks.values()).bit_length()
    near: list[int] = []  # The minimal sets ahead, counted from this position.
    minimal = []
    for starting in reversed(ways):
        bdd.budget.check()
        near = [moved for mask in near if (moved := mask << 1) < too_far]
        kept = []
        for node in sorted(starting, key=masks.__getitem__):  # A subset is the smaller number.
            mask = masks[node]
            if mask not in map(mask.__or__, near):
                near.append(mask)
                kept.append(node)
        minimal.append(kept)
    return minimal[::-1]


def positions_of(bdd: Bdd, way: int) -> tuple[int, ...]:
    """The positions of a diagram that is one conjunction."""
    positions = []
    while way != TRUE:
        positions.append(bdd.position[way])
        way = bdd.high[way]
    return tuple(positions)


def _masks(bdd: Bdd, ways: list[list[int]]) -> dict[int, int] | None:
    """Each way's positions as a bitset, counted from its first; None if one is not that simple."""
    position, low, high, masks = bdd.position, bdd.low, bdd.high, {TRUE: 0}
    for first, starting in enumerate(ways):
        bdd.budget.check()
        for way in starting:
            node, mask = way, 0
            while node != TRUE:
                if low[node] != FALSE or position[node] - first > _LONGEST:
                    return None
                mask |= 1 << (position[node] - first)
                node = high[node]
            masks[way] = mask
    return masks

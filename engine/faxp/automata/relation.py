"""A relation between states, applied to a whole set of them at a time.

Most edges of a pattern go a fixed distance (to the next piece) or to one place (out of a counted
repeat). Those are taken all at once, by a shift or a test; the rest one by one.
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

from faxp.automata.bitsets import bitset
from faxp.budget import watched
from faxp.memo import cached_property

# A shift or a funnel costs about as much as following this many edges one by one.
_WORTH_A_MASK = 4
_MOST_MASKS = 24
_LARGE = 500
_MANY_STATES = 32
_WORTH_AN_IMPORT = 100_000  # Following this many states takes half as long as importing NumPy.


class Relation:
    def __init__(
        self,
        shifts: list[tuple[int, int]],
        funnels: list[tuple[int, int]],
        rows: Mapping[int, Sequence[int]],
    ) -> None:
        self._shifts = shifts  # These sources all move by this distance.
        self._funnels = funnels  # Any of these sources leads to all of these targets.
        self._rows = rows
        self._with_rows = bitset(rows)
        # Each row is kept shifted down, so that a far state does not cost a long integer.
        self._packed: dict[int, tuple[int, int]] = {}
        self._recent: tuple[tuple[int, int], ...] = ()
        self._followed = 0

    def reversed(self) -> "Relation":
        """The relation with each pair turned around."""
        rows: defaultdict[int, list[int]] = defaultdict(list)
        for state, row in watched(self._rows.items()):
            for to in row:
                rows[to].append(state)
        shifts = [(s << by if by >= 0 else s >> -by, -by) for s, by in self._shifts]
        return Relation(shifts, [(targets, sources) for sources, targets in self._funnels], rows)

    def image(self, states: int) -> int:
        """The states that any of these lead to."""
        result = 0
        for sources, distance in self._shifts:
            if moving := states & sources:
                result |= moving << distance if distance >= 0 else moving >> -distance
        for sources, targets in self._funnels:
            if states & sources:
                result |= targets
        if states := states & self._with_rows:
            result |= (self._follow_many if states.bit_count() > _MANY_STATES else self._follow)(
                states
            )
        return result

    def _follow(self, states: int) -> int:
        """The image of some states under the rows alone, one state at a time."""
        result = 0
        while states:
            state = states.bit_length() - 1
            states ^= 1 << state
            row, lowest = self._packed.get(state) or self._pack(state)
            result |= row << lowest
        return result

    def _follow_many(self, states: int) -> int:
        """The image of a large set. It has most often grown out of one of the last two."""
        recent, fresh, result = self._recent, states, 0
        for known, image in recent:
            if known & states == known:
                fresh &= ~known
                result |= image
        if fresh.bit_count() > _MANY_STATES + len(self._rows) // 100 and self._can_use_arrays(
            fresh
        ):
            result |= self._in_arrays(fresh)
        else:
            result |= self._follow(fresh)
        self._recent = ((states, result), *recent[:1])
        return result

    def _can_use_arrays(self, states: int) -> bool:
        self._followed += states.bit_count()
        return self._followed > _WORTH_AN_IMPORT or "numpy" in sys.modules

    @cached_property
    def _in_arrays(self) -> Callable[[int], int]:
        """A function that does what `_follow` does, in NumPy."""
        from faxp.automata.relation_numpy import follower

        return follower(self._rows)

    def _pack(self, state: int) -> tuple[int, int]:
        """Keeps a state's row as a bitset, shifted down by its lowest member."""
        lowest, row = min(self._rows[state]), 0
        for to in self._rows[state]:
            row |= 1 << (to - lowest)
        self._packed[state] = row, lowest
        return row, lowest


def relation_of(rows: Sequence[Sequence[int]]) -> Relation:
    """The relation in which `rows[state]` are the state's successors."""
    worth = _WORTH_A_MASK + len(rows) // 200  # A mask is as long as the automaton is large.
    distances = _popular(
        (to - state for state, row in enumerate(watched(rows)) for to in row), worth
    )
    targets = _popular(
        (
            to
            for state, row in enumerate(watched(rows))
            for to in row
            if to - state not in distances
        ),
        worth,
    )
    masked = sum(
        to - s in distances or to in targets for s, row in enumerate(watched(rows)) for to in row
    )
    if len(rows) > _LARGE and masked < 0.8 * sum(map(len, rows)):
        distances = targets = set()  # Most sets would pay for the masks, and for rows as well.
    by_distance: defaultdict[int, list[int]] = defaultdict(list)
    by_target: defaultdict[int, list[int]] = defaultdict(list)
    others: defaultdict[int, list[int]] = defaultdict(list)
    for state, row in enumerate(watched(rows)):
        for to in row:
            if to - state in distances:
                by_distance[to - state].append(state)
            elif to in targets:
                by_target[to].append(state)
            else:
                others[state].append(to)
    # States that lead to the same places, such as the ends of an alternation, share a funnel.
    funnels: defaultdict[int, int] = defaultdict(int)
    for to, states in by_target.items():
        funnels[bitset(states)] |= 1 << to
    shifts = [(bitset(states), distance) for distance, states in by_distance.items()]
    return Relation(shifts, list(funnels.items()), others)


def _popular(values: Iterable[int], least: int) -> set[int]:
    return {value for value, count in Counter(values).most_common(_MOST_MASKS) if count >= least}

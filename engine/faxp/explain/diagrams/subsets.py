"""The states from which the minimal sets of a function are read, many at a time in NumPy.

A *state* is where the set so far has led in the function's diagram, with a *subset* for each
member: where it would have led without that member. A set is minimal when it reaches the goal and
none of its subsets does. A subset that is sure not to is dropped, and so is one that another
covers. One that has met the set's own path ends the state.

States are the columns of an array: the set's own node, and then its subsets in falling order. The
node 0 misses the goal, and also fills up the columns.
"""

from functools import cache

import numpy as np

from faxp.explain.diagrams.layers import Array, Covering, Unsuited

_MOST_SUBSETS = 24
_FEW = 200  # Below this many states, what counts is the number of calls to NumPy.
_SALTS = np.array([pow(3, 41 + 40 * row, 1 << 63) for row in range(_MOST_SUBSETS + 2)])


def are_alive(states: Array) -> Array:
    """For each state, whether it can still lead to a minimal set."""
    alive: Array = (states[1:] != states[0]).all(axis=0)
    alive &= states[0] != 0
    return alive


def normalised(states: Array, covering: Covering | None) -> Array:
    """The states in the one form that equal ones share. It changes the array that it is given."""
    _sort_columns(states[1:])
    states = _trimmed(states)
    if len(subsets := states[1:]) > 1:
        needless = _covered(subsets, covering) if covering else subsets[1:] == subsets[:-1]
        needless &= subsets[1:] != 0
        if len(changed := np.flatnonzero(needless.any(axis=0))):
            subsets[1:] *= ~needless
            if len(subsets) > 2:
                _sort_columns(some := subsets.take(changed, axis=1))
                subsets[:, changed] = some
            states = _trimmed(states)
    if len(states) > _MOST_SUBSETS:
        raise Unsuited
    return states


def _hashes_of(states: Array) -> Array:
    """A hash for each state, which the zeros at its end do not change."""
    hashes: Array = np.einsum("i,ij->j", _SALTS[: len(states)], states)
    return hashes


def distinct(states: Array) -> tuple[Array, Array, Array]:
    """The distinct states; and an order of all, with the number that each then has, from 1."""
    # Sorting by a hash brings equal states together; a clash could only leave two of them apart.
    hashes, count = _hashes_of(states), states.shape[1]
    if count < _FEW:
        order = hashes.argsort()
    else:
        index_mask = (1 << count.bit_length()) - 1
        hashes &= ~index_mask
        hashes |= np.arange(count)
        hashes.sort()
        order = hashes & index_mask
    states = states.take(order, axis=1)
    is_new = np.ones(count, bool)
    (states[:, 1:] != states[:, :-1]).any(axis=0, out=is_new[1:])
    return states.compress(is_new, axis=1), order, is_new.cumsum()


def _trimmed(states: Array) -> Array:
    """The states without their last rows, where those are empty for all."""
    while len(states) > 1 and not np.count_nonzero(states[-1]):
        states = states[:-1]
    return states


def _covered(subsets: Array, covering: Covering) -> Array:
    """For each subset but the first, whether an earlier one covers it."""
    table, wider, narrower = covering
    earlier, later = wider.take(subsets[:-1]), narrower.take(subsets[1:])
    if subsets.shape[1] < _FEW:
        rows, others, starts = _pairs(len(later))
        found = table.take(later.take(rows, 0) + earlier.take(others, 0), mode="clip")
        return np.logical_or.reduceat(found, starts)
    covered: Array = table.take(later + earlier[0], mode="clip")
    for row in range(1, len(later)):
        covered[row:] |= table.take(later[row:] + earlier[row], mode="clip")
    return covered


@cache
def _pairs(count: int) -> tuple[Array, Array, Array]:
    rows, others = np.tril_indices(count)
    return rows, others, (others == 0).nonzero()[0]


def _sort_columns(rows: Array) -> None:
    """Sorts each column, largest first. On many short ones an odd-even sort beats NumPy's own."""
    if rows.shape[1] < _FEW:
        rows[::-1].sort(axis=0)
        return
    for round_ in range(len(rows) - (len(rows) < 3)):
        upper, lower = rows[round_ % 2 : -1 : 2], rows[round_ % 2 + 1 :: 2]
        smaller = np.minimum(upper, lower)
        np.maximum(upper, lower, out=upper)
        lower[...] = smaller

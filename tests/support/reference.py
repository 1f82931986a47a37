"""The definitions, computed as plainly as possible, with no code of ours."""

import re
import warnings
from itertools import combinations, product


def re_compile(pattern, flags=""):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return re.compile(pattern, sum(getattr(re, letter.upper()) for letter in flags))


def re_matcher(pattern, mode="search", flags=""):
    find = getattr(re_compile(pattern, flags), mode)
    return lambda text: find(text) is not None


def strings(alphabet, shortest, longest):
    for length in range(shortest, longest + 1):
        yield from map("".join, product(alphabet, repeat=length))


def subsets(size):
    for count in range(size + 1):
        yield from combinations(range(size), count)


def minimal(size, holds):
    """The minimal sets of positions of which `holds` is true, smallest first."""
    found = []
    for subset in subsets(size):
        if not any(set(smaller) <= set(subset) for smaller in found) and holds(set(subset)):
            found.append(subset)
    return found


def families(size, flips):
    """The AXps, the CXps and the FFA, given whether freeing a set can flip the verdict."""
    axps = minimal(size, lambda kept: not flips(set(range(size)) - kept))
    ffa = [sum(position in axp for axp in axps) / len(axps) for position in range(size)]
    return axps, minimal(size, flips), ffa


def flips_by_listing(matches, text, fillings):
    def flips(freed):
        choices = [fillings if i in freed else [char] for i, char in enumerate(text)]
        return any(matches("".join(parts)) != matches(text) for parts in product(*choices))

    return flips


def flips_in_dfa(fsm, alphabet, text, fewest, most):
    """For any wildcard: a DFA gets anywhere it can in as many steps as it has states."""

    def step(states, chars):
        return {fsm.map.get(s, {}).get(fsm.alphabet[c]) for s in states for c in chars}

    def flips(freed):
        states = {fsm.initial}
        for position, char in enumerate(text):
            if position not in freed:
                states = step(states, char)
                continue
            layer, states = states, set() if fewest else set(states)
            for _ in range(most or len(fsm.states) + 1):
                layer = step(layer, alphabet)
                states |= layer
        return any((state in fsm.finals) != fsm.accepts(text) for state in states)

    return flips


def minimal_hitting_sets(size, family):
    return minimal(size, lambda chosen: all(chosen & set(member) for member in family))


def edit_distance(source, target):
    row = list(range(len(target) + 1))
    for i, old in enumerate(source, 1):
        above, row = row, [i]
        for j, new in enumerate(target, 1):
            row.append(min(above[j] + 1, row[-1] + 1, above[j - 1] + (old != new)))
    return row[-1]


def distance_to_flip(matches, text, alphabet, farthest):
    """The fewest edits that flip the verdict, or None if `farthest` are not enough."""
    ring = {text}
    for distance in range(1, farthest + 1):
        ring = {
            near[:i] + new + near[i + dropped :]
            for near in ring
            for i in range(len(near) + 1)
            for new in ("", *alphabet)
            for dropped in (0, 1)
        }
        if any(matches(near) != matches(text) for near in ring):
            return distance
    return None

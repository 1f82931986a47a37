"""Disjunctions in OxiDD, a compiled library, for a BDD that has grown too crowded for Python.

The BDD keeps its numbers. A node goes over to OxiDD when it is first needed there, and a result
comes back as a number that only stands for it, until the whole diagram is read out.
"""

import os
import platform
import sys
from collections.abc import Iterator
from itertools import chain, count, filterfalse
from threading import Lock
from typing import cast

from oxidd.bdd import BDDFunction, BDDManager

from faxp import limits
from faxp.explain.diagrams.nodes import Nodes

# OxiDD recurses on the caller's stack, with some 100 bytes for each position.
LONGEST = 10_000 if sys.platform == "darwin" or platform.libc_ver()[0] == "glibc" else 3000
_CACHE_ENTRIES = 1 << 17
_FEWEST_NODES, _NODES_PER_SECOND = 100_000, 700_000
_AT_ONCE = 5000
_STACK_SIZE = "OXIDD_STACK_SIZE"
_environment_lock = Lock()


def _new_manager(nodes: int) -> BDDManager:
    """A manager whose idle worker thread has a small stack, in place of 1 GiB of address space.

    OxiDD reads that size only from the environment, so it is set for just this call.
    """
    with _environment_lock:
        if _STACK_SIZE in os.environ:
            return BDDManager(nodes, _CACHE_ENTRIES, 1)
        os.putenv(_STACK_SIZE, str(1 << 22))
        try:
            return BDDManager(nodes, _CACHE_ENTRIES, 1)
        finally:
            os.unsetenv(_STACK_SIZE)


class Native:
    def __init__(self, bdd: Nodes) -> None:
        self._position, self._low, self._high = bdd.position, bdd.low, bdd.high
        self._length = bdd.length
        # A disjunction cannot be stopped, so there is room only for what the time left can make.
        room = min(
            _FEWEST_NODES + bdd.budget.remaining * _NODES_PER_SECOND, limits.MAX_NATIVE_NODES
        )
        manager = _new_manager(int(room))
        manager.add_vars(bdd.length)
        self._variables = [*map(manager.var, range(bdd.length))]
        self._functions = {0: manager.false(), 1: manager.true()}
        self._numbers = {function: node for node, function in self._functions.items()}

    def either(self, a: int, b: int) -> int:
        """The disjunction of two nodes. Raises `MemoryError` when the manager is full."""
        known = self._functions
        one = known[a] if a in known else self._function_of(a)
        result = one | (known[b] if b in known else self._function_of(b))
        fresh = len(self._low)
        if (node := self._numbers.setdefault(result, fresh)) == fresh:
            known[fresh] = result
            self._position.append(self._length)
            self._low.append(1)
            self._high.append(1)
        return node

    def read_out(self, root: int, into: Nodes) -> int:
        """Writes the diagram below `root` into an empty store, and gives its number there."""
        top = self._function_of(root)
        numbers = {self._functions[end]: end for end in (0, 1)}
        pending = [] if top in numbers else [top]
        numbers.setdefault(top, 2)
        while some := pending[:_AT_ONCE]:
            into.check()
            # Each of these lines runs in C: a loop in Python would take twice the time.
            into.position += cast("Iterator[int]", map(BDDFunction.node_level, some))
            branches = list(chain.from_iterable(filter(None, map(BDDFunction.cofactors, some))))
            fresh = dict.fromkeys(filterfalse(numbers.__contains__, branches))
            numbers.update(zip(fresh, count(len(numbers)), strict=False))
            pending = [*pending[_AT_ONCE:], *fresh]
            into.high += map(numbers.__getitem__, branches[::2])
            into.low += map(numbers.__getitem__, branches[1::2])
        return numbers[top]

    def _function_of(self, node: int) -> BDDFunction:
        """OxiDD's function for a node, which is copied over if it is new there."""
        known, low, high, pending = self._functions, self._low, self._high, [node]
        while pending:
            if (top := pending[-1]) in known:
                pending.pop()
            elif high[top] not in known:
                pending.append(high[top])
            elif low[top] not in known:
                pending.append(low[top])
            else:
                asked = self._variables[self._position[top]]
                known[top] = function = asked.ite(known[high[top]], known[low[top]])
                self._numbers.setdefault(function, pending.pop())
        return known[node]

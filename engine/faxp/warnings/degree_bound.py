"""An upper bound on the degree of a pattern's backtracking, from its tree alone.

A degree is added only where one loop can pass a run of text on to a later one. So the two share a
character, and so does the first with all that has to be read between them.
"""

import math

from faxp.automata.recursion_limit import with_room
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.anchors import TEXT_START
from faxp.syntax.pattern import Pattern
from faxp.warnings.first_sets import ANY, is_deterministic, mask_of

# For each loop that could still pass its run on, by its characters: the degree up to it. The
# key 0 has the degree so far.
_Loops = dict[int, float]


def degree_bound(pattern: Pattern) -> float:
    """No string takes more steps than its length to this power; infinite if that is not plain."""
    if not any(isinstance(n, tree.Repeat) and n.most is None for n in tree.walk(pattern.tree)):
        return 1
    walker = _Walker(pattern)
    start: _Loops = {0: 1, ANY: 1} if pattern.mode is Mode.SEARCH else {0: 1}
    with_room(lambda: walker.after(pattern.tree, start))
    return walker.degree


class _Walker:
    def __init__(self, pattern: Pattern) -> None:
        self.degree: float = 1
        self._with_loops: set[tree.Node] = set()
        for node in reversed(list(tree.walk(pattern.tree))):
            is_loop = isinstance(node, tree.Repeat) and node.most is None
            is_reference = isinstance(node, tree.Backreference | tree.Call)
            if is_loop or is_reference or not self._with_loops.isdisjoint(node.children):
                self._with_loops.add(node)

    def after(self, node: tree.Node, loops: _Loops) -> _Loops:
        """The loops that can pass a run on after a node, given those before it."""
        if len(loops) == 1 and node not in self._with_loops:
            return loops
        match node:
            case tree.Chars(chars):
                return _meeting(loops, mask_of(chars))
            case tree.Assertion(body) if body is TEXT_START:
                return {0: loops[0]}
            case tree.Sequence() | tree.Group() | tree.Atomic():
                for child in node.children:
                    loops = self.after(child, loops)
                return loops
            case tree.Choice(branches):
                return _merged([self.after(branch, loops) for branch in branches])
            case tree.Repeat(most=None) if is_deterministic(node):
                return self._after_loop(node, loops)
            case tree.Repeat(body, fewest, int(most)):
                once = self.after(body, loops)
                if most > 1 and body in self._with_loops and self.after(body, once) != once:
                    self.degree = math.inf
                return once if fewest else _merged([loops, once])
            case tree.Assertion(body) | tree.Look(body, behind=False):
                if node in self._with_loops:
                    self.after(body, loops)
            case tree.Backreference(width=width):
                return self._entered(ANY, loops) if width.most == math.inf else loops
            case _ if node in self._with_loops:
                self.degree = math.inf
        return loops

    def _after_loop(self, loop: tree.Repeat, loops: _Loops) -> _Loops:
        """The loops after one that reads each text in only one way."""
        own, looks, pending = 0, [], [loop.body]
        while pending:
            if isinstance(node := pending.pop(), tree.Chars):
                own |= mask_of(node.chars)
            elif isinstance(node, tree.Look | tree.Assertion):
                looks.append(node)
            else:
                pending += node.children
        inside = self._entered(own, loops)
        for look in looks:
            self.after(look, inside)
        return _meeting(inside, own) if loop.fewest else inside

    def _entered(self, own: int, loops: _Loops) -> _Loops:
        """The loops with one more, which reads these characters."""
        degree = max([loops[0], *(each + 1 for mask, each in loops.items() if mask & own)])
        self.degree = max(self.degree, degree)
        return loops | {0: degree, own: degree}


def _meeting(loops: _Loops, mask: int) -> _Loops:
    """The loops that can read one of these characters."""
    return {own: degree for own, degree in loops.items() if own & mask or not own}


def _merged(ways: list[_Loops]) -> _Loops:
    merged: _Loops = {}
    for loops in ways:
        for mask, degree in loops.items():
            merged[mask] = max(merged.get(mask, 0), degree)
    return merged

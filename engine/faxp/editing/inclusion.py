"""Proving that an edited pattern matches every string that it did: language inclusion.

Where the two trees differ only in places that nothing else depends on, it is enough to compare the
automata of those places. Otherwise the whole automata are compared. Both have a fixed number of
steps, so the answer does not depend on how busy the machine is.
"""

from contextlib import suppress
from dataclasses import replace

from faxp.automata.compile.on_demand import OnDemandNfa
from faxp.automata.compile.program import program_of
from faxp.automata.match.reach import is_regular
from faxp.automata.nfa import Nfa
from faxp.automata.product import implies
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.errors import Error, UnsupportedError
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.charset import ALL_TEXT, CharSet
from faxp.syntax.pattern import Pattern
from faxp.syntax.source import Source, Units
from faxp.syntax.tree import with_children

# Anchors and lookarounds are read as characters of their own, from a private-use plane.
_MARKERS = CharSet.between(0xFF000, 0xFFFF0)
_MOST_STATES = 5000


def loses_no_string(old: Pattern, new: Pattern, budget: Budget) -> bool:
    """Whether an edited pattern is proved, within the limits, to match all that the old one
    does."""
    with suppress(Error):
        if with_room(lambda: _TreeInclusion(old, budget).covers(old.tree, new.tree)):
            return True
        return includes(old, replace(new, mode=old.mode), budget)
    return False


class _TreeInclusion:
    def __init__(self, pattern: Pattern, budget: Budget) -> None:
        self._pattern, self._referenced, self._budget = pattern, pattern.referenced, budget

    def covers(self, old: tree.Node, new: tree.Node) -> bool:
        """Whether `new` matches all that `old` does, wherever it stands."""
        if is_same_tree(old, new):
            return True
        if isinstance(old, tree.Chars) and isinstance(new, tree.Chars):
            return not old.chars - new.chars
        if isinstance(old, tree.Group) and old.number and self._referenced >> old.number & 1:
            return False
        if _label(old) == _label(new) and isinstance(
            old, tree.Sequence | tree.Choice | tree.Group | tree.Repeat
        ):
            olds, news = list(old.children), list(new.children)
            if len(olds) == len(news) and all(map(self.covers, olds, news)):
                return True
            for end in (0, -1):
                while olds and news and is_same_tree(olds[end], news[end]):
                    del olds[end], news[end]
            if isinstance(old, tree.Choice) and not olds:
                return True
            if isinstance(old, tree.Sequence):
                old, new = tree.Sequence(tuple(olds)), tree.Sequence(tuple(news))
        return self._covers_alone(old, new)

    def _covers_alone(self, old: tree.Node, new: tree.Node) -> bool:
        """Whether the automata prove that one node matches all that another does, with assertions
        as markers."""
        if (old.captures | new.captures) & self._referenced:
            return False
        assertions: list[tree.Node] = []

        def marked(node: tree.Node, *, is_new: bool) -> tree.Node:
            if isinstance(node, tree.Assertion | tree.Look):
                at = next(
                    (n for n, known in enumerate(assertions) if is_same_tree(known, node)), None
                )
                if at is None and not is_new:
                    return tree.EMPTY  # Without it the old pattern only matches more.
                if at is None:
                    at = len(assertions)
                    assertions.append(node)
                code = _MARKERS.bounds[0] + at
                return tree.Chars(CharSet.between(code, code))
            if isinstance(node, tree.Chars):
                if node.chars & _MARKERS not in (_MARKERS, CharSet()):
                    raise UnsupportedError("the pattern tells the markers apart")
                return tree.Chars(node.chars - _MARKERS)
            return with_children(node, [marked(child, is_new=is_new) for child in node.children])

        if not (is_regular(old) and is_regular(new)):
            return False
        wider, narrower = marked(new, is_new=True), marked(old, is_new=False)
        source = Source("", Units.CODE_POINTS)
        alone = replace(
            self._pattern, mode=Mode.FULLMATCH, references=(), has_atomic=False, source=source
        )
        return includes(replace(alone, tree=narrower), replace(alone, tree=wider), self._budget)


def includes(old: Pattern, new: Pattern, budget: Budget) -> bool:
    """Whether the automata prove that `new` matches all that `old` does."""
    if old.tree.reads + new.tree.reads > _MOST_STATES:
        return False
    inner, outer = (OnDemandNfa(program_of(pattern)) for pattern in (old, new))
    if not (inner.is_built and outer.is_built):
        return False
    return implies(inner.graph(budget), Nfa(outer.graph(budget), ALL_TEXT, CharSet()), budget)


def _label(node: tree.Node) -> tuple[object, ...]:
    """All that a node has besides its children and its place."""
    names = ("chars", "fewest", "most", "lazy", "number", "numbers", "behind", "negated")
    return type(node), *(getattr(node, name, None) for name in names)


def is_same_tree(one: tree.Node, other: tree.Node) -> bool:
    if one is other:
        return True
    if (
        one.reads != other.reads
        or len(one.children) != len(other.children)
        or _label(one) != _label(other)
    ):
        return False
    return not isinstance(one, tree.Call) and all(map(is_same_tree, one.children, other.children))

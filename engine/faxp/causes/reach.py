"""Bit-parallel matching (Shift-And): where a node can end, given all the places where it starts.

A set of positions is an integer. Read backwards, bit 0 is the string's end, so the same shifts
serve both ways. In `abab`, `ab` takes the starts {0, 1, 2} to the ends {2, 4}.

This is exact for a regular node. What the real engine remembers is over-approximated: a reference
takes any text, and an atomic group may give some back.
"""

from functools import reduce
from itertools import islice
from operator import or_
from typing import cast
from weakref import proxy

from faxp.automata.match.backtrack import Backtracker
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.memo import cached_property
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.charset import CharSet
from faxp.syntax.pattern import Pattern
from faxp.syntax.source import Source, Units
from faxp.text import Text, as_text


class Reach:
    """One string, read in one direction. `other` reads it in the other."""

    def __init__(self, text: str, budget: Budget, other: "Reach | None" = None) -> None:
        self.text, self._budget, self._is_backward = text, budget, other is not None
        self.everywhere = (2 << len(text)) - 1
        self._takes: dict[CharSet, int] = {}
        self._holds: dict[tree.Node, int] = {}
        self._other = proxy(other) if other else Reach(text[::-1], budget, self)

    @property
    def other(self) -> "Reach":
        return cast("Reach", self._other)

    def flipped(self, positions: int) -> int:
        """The same positions, counted from the string's other end."""
        return int(f"{positions:0{len(self.text) + 1}b}"[::-1], 2)

    def takes(self, chars: CharSet) -> int:
        """The positions whose next character is one of these."""
        if chars not in self._takes:
            self._budget.check()
            some = list(islice(chars, 4))  # Most are literals, which need no search.
            taken = some if len(some) < 4 else filter(chars.__contains__, self._zeros)
            digits = self._zeros | dict.fromkeys(taken, "1")
            self._takes[chars] = int("0" + self.text[::-1].translate(digits), 2)
        return self._takes[chars]

    def after(self, node: tree.Node, starts: int) -> int:
        if not starts:
            return 0
        if type(node) is tree.Chars:
            return (starts & self.takes(node.chars)) << 1
        match node:
            case tree.Sequence(items):
                for item in reversed(items) if self._is_backward else items:
                    if not (starts := self.after(item, starts)):
                        break
                return starts
            case tree.Choice() | tree.Conditional():
                return reduce(or_, (self.after(branch, starts) for branch in node.children))
            case tree.Repeat():
                return self._repeated(node, starts)
            case tree.Look():
                return starts & self._where_it_holds(node)
            case tree.Backreference() | tree.Call():
                return self.everywhere & -(starts & -starts)
        return self.after(node.children[0], starts) if node.children else starts

    @cached_property
    def _zeros(self) -> dict[int, str]:
        return dict.fromkeys(map(ord, set(self.text)), "0")

    def _repeated(self, repeat: tree.Repeat, starts: int) -> int:
        body, longest = repeat.body, len(self.text) + 1
        for _ in range(min(repeat.fewest, longest)):
            self._budget.check()
            if not (starts := self.after(body, starts)):
                return 0
        if repeat.most is None and type(body) is tree.Chars:
            run = self.takes(body.chars)  # A carry runs through each stretch of them.
            return starts | ((starts & run) + run) ^ run
        fresh = starts
        for turn in range(longest if repeat.most is None else repeat.most - repeat.fewest):
            if not (fresh := self.after(body, fresh) & ~starts):
                break
            if turn & 63 == 63:
                self._budget.check()
            starts |= fresh
        return starts

    def _where_it_holds(self, look: tree.Look) -> int:
        if look not in self._holds:
            reader = self if look.behind != self._is_backward else self.other
            holds = reader.after(look.body, self.everywhere)
            holds = holds if reader is self else self.flipped(holds)
            holds ^= self.everywhere * look.negated
            self._holds[look] = holds if is_regular(look) else self.everywhere
        return self._holds[look]


def is_regular(node: tree.Node) -> bool:
    """Whether `Reach` is exact for this node."""
    remembering = tree.Backreference | tree.Conditional | tree.Call | tree.Atomic | tree.Subject
    return not any(isinstance(inner, remembering) for inner in tree.walk(node))


def units_of(pattern: Pattern, text: Text) -> Source:
    """A string in the units that the pattern's engine reads, mapped to its characters."""
    return Source(
        as_text(text), Units.UTF16 if pattern.source.units is Units.UTF16 else Units.CODE_POINTS
    )


def pattern_matches(
    pattern: Pattern, text: str, budget: Budget, reach: Reach | None = None
) -> bool:
    """Whether a pattern matches a string of its units. This builds no automaton."""
    if pattern.references or pattern.has_atomic or not is_regular(pattern.tree):
        return Backtracker(pattern, budget, groups=False).match(text, budget) is not None
    reach = reach or Reach(text, budget)
    starts = reach.everywhere if pattern.mode is Mode.SEARCH else 1
    ends = with_room(lambda: reach.after(pattern.tree, starts))
    return bool(ends >> len(text) * (pattern.mode is Mode.FULLMATCH))


def match_starts(pattern: Pattern, text: str, budget: Budget) -> int:
    """A bit for each position at which a match may start, counted from the string's end."""
    reach = Reach(text, budget)
    return with_room(lambda: reach.other.after(pattern.tree, reach.everywhere))

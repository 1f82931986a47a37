"""Bit-parallel matching (Shift-And): where a node can end, given all the places where it starts.

A set of positions is an integer. Read backwards, bit 0 is the string's end, so the same shifts
serve both ways. In `abab`, `ab` takes the starts {0, 1, 2} to the ends {2, 4}.

This is exact for a regular node. What the real engine remembers is over-approximated: a reference
takes any text, and an atomic group may give some back.
"""

from bisect import bisect_right
from functools import lru_cache, reduce
from itertools import islice
from operator import or_
from weakref import proxy

from faxp.automata.match.backtrack import Backtracker
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.memo import cached_property
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.anchors import TEXT_END, TEXT_START, last_line_end
from faxp.syntax.charset import NEWLINE, CharSet
from faxp.syntax.pattern import Pattern
from faxp.syntax.source import Source, Units
from faxp.text import Text, as_text

_SHORT, _LONG = 60, 1000  # Of a string, and of a sequence.

_LAST_LINE_END = last_line_end(NEWLINE)


class Reach:
    """One string, read in one direction. `other` reads it in the other."""

    def __init__(self, text: str, budget: Budget, other: "Reach | None" = None) -> None:
        self.text, self._budget, self._is_backward = text, budget, other is not None
        self.everywhere = (2 << len(text)) - 1
        self._takes: dict[CharSet, int] = {}
        self._holds: dict[tree.Node, int] = {}
        self._other: Reach | None = other and proxy(other)

    @property
    def other(self) -> "Reach":
        self._other = self._other or Reach(self.text[::-1], self._budget, self)
        return self._other

    def flipped(self, positions: int) -> int:
        """The same positions, counted from the string's other end."""
        return int(f"{positions:0{len(self.text) + 1}b}"[::-1], 2)

    def takes(self, chars: CharSet) -> int:
        """The positions whose next character is one of these."""
        if (found := self._takes.get(chars)) is not None:
            return found
        bounds = chars.bounds
        if len(self.text) > _SHORT:
            self._budget.check()
            some = list(islice(chars, 4))  # Most are literals, which need no search.
            taken = some if len(some) < 4 else filter(chars.__contains__, self._zeros)
            digits = self._zeros | dict.fromkeys(taken, "1")
            found = int("0" + self.text[::-1].translate(digits), 2)
        elif len(bounds) == 2 and bounds[0] + 1 == bounds[1]:
            found = self._places.get(bounds[0], 0)
        else:
            found = sum([at for code, at in self._places.items() if bisect_right(bounds, code) & 1])
        self._takes[chars] = found
        return found

    def after(self, node: tree.Node, starts: int) -> int:
        """The positions at which a node can end, if it starts at any of `starts`."""
        if not starts:
            return 0
        if type(node) is tree.Chars:
            return (starts & self.takes(node.chars)) << 1
        if type(node) is tree.Assertion or type(node) is tree.Group:
            return self.after(node.body, starts)
        match node:
            case tree.Sequence(items):
                ordered = items[::-1] if self._is_backward else items
                for item in self._budget.watching(ordered) if len(items) > _LONG else ordered:
                    if type(item) is tree.Chars:
                        starts = (starts & self.takes(item.chars)) << 1
                    else:
                        starts = self.after(item, starts)
                    if not starts:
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
    def _places(self) -> dict[int, int]:
        """For each character of the string, the bitset of its positions."""
        places: dict[int, int] = {}
        for at, code in enumerate(map(ord, self.text)):
            places[code] = places.get(code, 0) | 1 << at
        return places

    @cached_property
    def _zeros(self) -> dict[int, str]:
        return dict.fromkeys(map(ord, set(self.text)), "0")

    def _repeated(self, repeat: tree.Repeat, starts: int) -> int:
        """The positions at which a repeat can end."""
        body, longest = repeat.body, len(self.text) + 1
        if type(body) is tree.Chars:
            starts = self._counted(self.takes(body.chars), min(repeat.fewest, longest), starts)
        else:
            self._budget.check()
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

    @staticmethod
    def _counted(run: int, count: int, starts: int) -> int:
        """Where `count` characters end, given where one may stand. The runs double in length."""
        length = 1
        while count and starts:
            if count & length:
                starts, count = (starts & run) << length, count - length
            run, length = run & run >> length, 2 * length
        return starts

    def _where_it_holds(self, look: tree.Look) -> int:
        if look is TEXT_START or look is TEXT_END:
            is_last = (look is TEXT_END) != self._is_backward
            return 1 << len(self.text) if is_last else 1
        if look is _LAST_LINE_END and not self._is_backward:
            end = 1 << len(self.text)
            return end | end >> 1 if self.text.endswith("\n") else end
        if look not in self._holds:
            reader = self if look.behind != self._is_backward else self.other
            holds = reader.after(look.body, self.everywhere)
            holds = holds if reader is self else self.flipped(holds)
            if look.negated:
                holds ^= self.everywhere
            self._holds[look] = holds if _is_regular_look(look) else self.everywhere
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
    return regular_matches(pattern, reach or Reach(text, budget))


def regular_matches(pattern: Pattern, reach: Reach) -> bool:
    """Whether a regular pattern matches the string of a `Reach`."""
    starts = reach.everywhere if pattern.mode is Mode.SEARCH else 1
    ends = with_room(lambda: reach.after(pattern.tree, starts))
    return bool(ends >> len(reach.text) if pattern.mode is Mode.FULLMATCH else ends)


def match_starts(pattern: Pattern, text: str, budget: Budget) -> int:
    """A bit for each position at which a match may start, counted from the string's end."""
    reach = Reach(text, budget)
    return with_room(lambda: reach.other.after(pattern.tree, reach.everywhere))


# The anchors of all patterns are the same few nodes.
_is_regular_look = lru_cache(maxsize=64)(is_regular)

r"""The path of a match: the parts that read it, in order, with the stretch that each reads.

`(?:GET|PUT) /\w+` reads `PUT /a1` in three steps: `PUT`, ` /` and `\w+`. Spans are in the scanned
pattern and in the engine's own units.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from faxp import limits
from faxp.automata.instructions import Action, Mark
from faxp.automata.match.backtrack import Backtracker
from faxp.budget import UNLIMITED, Budget
from faxp.errors import Span
from faxp.memo import cached_property
from faxp.results.finder import Finder
from faxp.syntax import tree
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text

# The paths of a rule's tests are asked for again and again: for a cause, and then for its repairs.
_MOST_KEPT, _LONGEST_KEPT = 2 * limits.MAX_TESTS_KEPT, 500


@dataclass(eq=False)
class Visit:
    """One pass of a match through a node. A repeat has a child for each turn."""

    node: tree.Node
    start: int
    end: int
    parent: "Visit | None" = None
    children: list["Visit"] = field(default_factory=list)

    @property
    def stretch(self) -> Span:
        return Span(self.start, self.end)

    @property
    def is_branch(self) -> bool:
        choice = self.parent.node if self.parent else None
        return isinstance(choice, tree.Choice) and bool(choice.bars)

    def around(self) -> Iterator["Visit"]:
        """This visit, and then each that holds it."""
        visit: Visit | None = self
        while visit:
            yield visit
            visit = visit.parent


class Step(NamedTuple):
    """Plain text, a class with its repeat, or a reference, with what it reads."""

    part: Span
    stretch: Span
    visit: Visit  # For plain text: that of its first character.
    is_literal: bool

    @property
    def atom(self) -> tree.Chars | None:
        """The class that reads it."""
        node = self.visit.node
        node = node.body if isinstance(node, tree.Repeat) else node
        return node if isinstance(node, tree.Chars) and not self.is_literal else None

    @property
    def is_run(self) -> bool:
        """Whether a step is a class that may read more characters, or fewer."""
        node = self.visit.node
        return isinstance(node, tree.Repeat) and node.most not in (node.fewest, 1)

    @property
    def branch(self) -> Visit | None:
        """The innermost branch that it stands in."""
        return next((visit for visit in self.visit.around() if visit.is_branch), None)


class Path:
    def __init__(
        self, index: TreeIndex, finder: Finder, groups: dict[int, Span], visits: list[Visit]
    ) -> None:
        self.index, self.finder, self.groups = index, finder, groups
        self.text, self.match = finder.units, groups[0]
        self.visits = visits  # Each before its children.

    def read(self, stretch: Span) -> str:
        return self.text[stretch.start : stretch.end]

    @property
    def is_whole(self) -> bool:
        """Whether the match covers all of the string."""
        return self.match == (0, len(self.text))

    @cached_property
    def steps(self) -> list[Step]:
        """The parts that read the match, in order. A run of literal characters is one."""
        steps: list[Step] = []
        for visit in self.visits:
            part = self.index.extents.get(visit.node)
            # After `\K`, what was read before is no part of the match.
            if visit.children or not part or not self.match.start <= visit.start < visit.end:
                continue
            is_literal = bool(self.index.literal(visit.node))
            last = steps[-1] if steps else None
            goes_on = last and last.visit.parent is visit.parent and last.part.end == part.start
            if last and goes_on and is_literal and last.is_literal:
                part, stretch = Span(last.part.start, part.end), Span(last.stretch.start, visit.end)
                steps[-1] = Step(part, stretch, last.visit, True)
            else:
                steps.append(Step(part, visit.stretch, visit, is_literal))
        return steps

    def steps_over(self, stretch: Span) -> list[Step]:
        """The steps that read some of a stretch."""
        first = bisect_right(self.steps, stretch.start, key=lambda step: step.stretch.end)
        last = bisect_left(self.steps, stretch.end, key=lambda step: step.stretch.start)
        return self.steps[first:last]

    def substrings_of(self, span: Span) -> list[Span]:
        """What the subpatterns within a span of the pattern as given match, at each pass.

        A span that holds none, as after a deletion, matches an empty substring.
        """
        start, end = map(self.index.pattern.source.scanned_offset, span)
        extents, found = self.index.extents, dict[Visit | None, Span]()

        def is_within(visit: Visit | None) -> bool:
            node = visit.node if visit else None
            if isinstance(node, tree.Repeat) and isinstance(node.body, tree.Chars):
                node = node.body  # A class and its quantifier have one visit.
            extent = extents.get(node) if node else None
            return bool(extent and start <= extent.start and extent.end <= end)

        for visit in self.visits:
            if is_within(visit) and not is_within(visit.parent):
                own = found.get(visit.parent, visit.stretch)
                found[visit.parent] = Span(own.start, visit.end)
        if found or start < end:
            return list(found.values())
        for step in self.steps:
            if step.part.start >= end:
                return [Span(step.stretch.start, step.stretch.start)]
        return [Span(self.match.end, self.match.end)]

    @cached_property
    def by_node(self) -> Mapping[tree.Node, list[Visit]]:
        """The visits of each node."""
        visits = defaultdict(list)
        for visit in self.visits:
            visits[visit.node].append(visit)
        return dict(visits)

    def located(self) -> list[tuple[Span, Span]]:
        """Each part and its stretch, in the characters of the pattern and the string as given."""
        located: list[tuple[Span, Span]] = []
        for step in self.steps:
            part = self.index.pattern.source.locate(step.part)
            start, end = self.finder.source.locate(step.stretch)
            # Two parts may each read half of a surrogate pair: the first gets the character.
            start = located[-1][1].end if located else start
            if start < end:
                located.append((part, Span(start, end)))
        return located


class Tracer:
    """Finds the paths of one pattern. Threads may share it."""

    def __init__(self, pattern: Pattern, budget: Budget) -> None:
        self.index = TreeIndex(pattern, budget)
        self._backtracker: Backtracker | None = None  # A rejection needs only the index.
        self._paths: dict[Text, Path] = {}
        self._visits_held = 0

    def path(
        self,
        text: Text,
        budget: Budget,
        start: int = 0,
        wanted: Mapping[int, Text | None] | None = None,
    ) -> Path | None:
        """The path of the first match from `start` on, or of the first with the `wanted` groups."""
        is_plain = not (start or wanted) and len(text) <= _LONGEST_KEPT
        if is_plain and (known := self._paths.get(text)):
            return known
        if self._backtracker is None:
            self._backtracker = Backtracker(self.index.pattern, UNLIMITED, traces=True)
        finder = Finder(self.index.pattern, text, budget, self._backtracker)
        thread = finder.thread(start, wanted=wanted)
        if thread is None:
            return None
        visits = self._visits(thread[3], self._backtracker.thompson.traced, budget)
        path = Path(self.index, finder, thread[2].closed, visits)
        if is_plain and len(self._paths) < _MOST_KEPT:
            self._paths[text] = path
            self._visits_held += len(visits)
        return path

    @property
    def bytes_held(self) -> int:
        return 1000 * len(self.index.pattern.source.text) + 400 * self._visits_held

    def _visits(self, trail: Any, traced: list[tree.Node], budget: Budget) -> list[Visit]:
        """The tree of visits that a backtracker's trail records."""
        events = []
        while trail:
            position, event, trail = trail
            if event:
                events.append((position, event))
        visits: list[Visit] = []
        current: Visit | None = None
        depth = 0  # Within a node that counts as one part.
        for position, event in budget.watching(reversed(events)):
            if isinstance(event, Mark) and event.action is Action.LEAVE:
                depth = max(depth - 1, 0)
                if current and not depth:
                    current.end, current = position, current.parent
            elif depth:
                depth += isinstance(event, Mark)
            elif isinstance(event, Mark):
                node = traced[event.argument]
                current = _added(visits, Visit(node, position, position, current))
                depth = int(self._is_one_part(node))
            else:
                node = self.index.node_at(event.span)
                _added(visits, Visit(node, position, position + 1, current))
        return visits

    def _is_one_part(self, node: tree.Node) -> bool:
        if isinstance(node, tree.Repeat):
            return isinstance(node.body, tree.Chars)
        if isinstance(node, tree.Group):  # An escape such as `\R` is a group too.
            return not self.index.pattern.source.scanned.startswith(("(", "\\("), node.span.start)
        return isinstance(node, tree.Assertion | tree.Look | tree.Backreference | tree.Call)


def _added(visits: list[Visit], visit: Visit) -> Visit:
    """Adds a visit to the list and to its parent, and gives it back."""
    visits.append(visit)
    if visit.parent:
        visit.parent.children.append(visit)
    return visit

"""The cheapest alignment of a rejected string with a pattern, in which parts may have holes.

This is approximate regex matching (Myers and Miller, 1989) with affine gaps, as a beam search over
the pattern's units. A *front* says, for each position, the cheapest way to get there. Each unit
takes a front to the next. A hole may close only where the next units match, which keeps fronts
small.

A *guard*, which is a lookaround or a word boundary, may be passed where it fails. That makes a hole
of its own, which does not count towards the limit on holes.
"""

import math
from bisect import bisect_left
from heapq import heappop, heappush, nsmallest
from operator import itemgetter

from faxp.automata.bitsets import members
from faxp.automata.match.reach import Reach, is_regular
from faxp.budget import Budget
from faxp.causes import costs
from faxp.causes.class_runs import ClassRuns
from faxp.causes.costs import PartCosts, TextCosts, literal_gain
from faxp.causes.front import Front, Hole, HoleKind, PositionLists, Scope, Way, counted_holes, offer
from faxp.causes.parts import (
    Alternative,
    Branches,
    Guard,
    Loop,
    Part,
    Run,
    Unit,
    Word,
    ZeroWidth,
    guards_in,
    has_a_lookaround,
    look_of,
)
from faxp.memo import cached_property
from faxp.settings import Mode
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree import Backreference, Choice, Group, Node, Repeat, walk

_MOST_HOLES = 4
_MOST_WORK = 60_000  # States times characters. Past it, large groups are blamed whole.
_BEAM = 50.0  # Three holes more than the best way so far.
_LONGEST_PART = 8  # In units, unless it starts or ends its alternative.
_LONGEST_IN_A_LOOP = 24
_SHORT_BRANCH, _SHORT_PHRASE = 14, 25
_MOST_FAILURES = 20  # Of one guard in a loop. Later ones are not recorded.


class _UnguardedReach(Reach):
    """Reads a string backwards as if some guards held everywhere."""

    def __init__(self, forward: Reach, guards: set[Node], budget: Budget) -> None:
        super().__init__(forward.text[::-1], budget, forward)
        self._guards = guards

    def after(self, node: Node, starts: int) -> int:
        return starts if node in self._guards else super().after(node, starts)


class Aligner:
    """Finds the cheapest way to read one string through one pattern."""

    def __init__(self, pattern: Pattern, root: Alternative, reach: Reach, budget: Budget) -> None:
        self._pattern, self._root, self._budget = pattern, root, budget
        self._text, self._forward = reach.text, reach
        self._guards = {guard.node for guard in guards_in(root)}
        self._backward = (
            _UnguardedReach(reach, self._guards, budget) if self._guards else reach.other
        )
        self._count_holes = counted_holes if self._guards else len
        self._holding_sets: dict[int, set[int]] = {}  # All of a pattern's `\b`s share one.
        self._guarded: dict[Unit, bool] = {}
        self._holding: dict[Guard, set[int] | None] = {}
        self._most_holes, self._shut = 1, set[Unit]()  # No hole is made inside those units.
        self._costs = TextCosts(reach.text)
        self._parts: dict[Part, PartCosts | None] = {}
        self._onward: dict[tuple[Alternative, int], list[int]] = {}
        self._starts: dict[Unit, int] = {}
        self._stairs: dict[int, tuple[Front, list[int]]] = {}
        self._positions = PositionLists(len(reach.text))
        self._runs = ClassRuns(reach, self._costs, self._positions, budget)

    @cached_property
    def cheapest_past_guards(self) -> Way | None:
        """The cheapest way on which nothing fails but guards; None if there is none."""
        if not self._guards:
            return None
        mode, everywhere = self._pattern.mode, self._forward.everywhere
        starts = self._backward.after(
            self._pattern.tree, 1 if mode is Mode.FULLMATCH else everywhere
        )
        if mode is not Mode.SEARCH:
            starts >>= len(self._text)
        return self._cheapest_way(0) if starts else None

    def cheapest(self, *, is_regular: bool) -> Way | None:
        """The cheapest way through the pattern. Most need one hole, which is quick to find."""
        # If only lookarounds fail, they are what the pattern's author wrote to reject the string.
        way = self.cheapest_past_guards if is_regular else None
        if way and way[1] and all(look_of(hole.part.units[0].node) for hole in way[1]):
            return way
        way = self._cheapest_way(1) if is_regular else None
        if way is None or not way[1]:
            return self._cheapest_way(_MOST_HOLES)
        holes = [hole for hole in way[1] if hole.kind is not HoleKind.GUARD]
        if not holes:
            return way
        part, start, end, kind = holes[0]
        is_small = max(end - start, part.node.width.fewest) < 6 or all(
            u.is_plain for u in part.units
        )
        if kind is not HoleKind.ANY or (len(part.units) < 2 and is_small):
            return way
        # A wide hole may be several narrow ones: one near each of its ends, and others between.
        units, (start, end) = self._root.units, part.span or (0, 0)
        held = [
            at for at, u in enumerate(units) if u.span and u.span.start < end and start < u.span.end
        ]
        first, last = max(held[0] - 2, 0), held[-1] + 3
        self._shut = {*units[:first], *units[last:]}
        if sum(unit.node.reads for unit in units[first:last]) * len(self._text) > _MOST_WORK:
            self._shut.update(unit for unit in units[first:last] if unit.node.reads > 40)
            if held[0] or last < len(units):
                self._shut -= {units[held[0]], units[held[-1]]}
        return min(way, self._cheapest_way(_MOST_HOLES) or way, key=itemgetter(0))

    def _cheapest_way(self, most_holes: int) -> Way | None:
        """The cheapest way through the pattern with at most so many holes; None if there is
        none."""
        length, mode = len(self._text), self._pattern.mode
        self._most_holes, self._onward = most_holes, {}
        starts = range(length + 1) if mode is Mode.SEARCH else [0]
        onward = 1 if mode is Mode.FULLMATCH else self._forward.everywhere
        scope = Scope(onward, has_holes=most_holes > 0)
        front: Front = dict.fromkeys(starts, (0.0, ()))
        front = self._after_alternative(self._root, front, scope, is_root=True)
        ways = (way for end, way in front.items() if end == length or mode is not Mode.FULLMATCH)
        return min(ways, key=itemgetter(0), default=None)

    def _after_alternative(
        self, alternative: Alternative, front: Front, scope: Scope, *, is_root: bool = False
    ) -> Front:
        """The front after an alternative's units, with the holes that may close among them."""
        units = alternative.units
        has_holes = scope.has_holes and not alternative.is_closed
        has_parts = has_holes and (is_root or not self._is_a_name(alternative, scope))
        onward = self._onwards(alternative, scope.onward) if has_holes else [0] * (len(units) + 1)
        fronts: dict[int, Front] = {}
        for at in range(len(units) + 1):
            if has_parts and onward[at]:
                fronts[at] = front
                front = self._closings(alternative, at, fronts, onward[at], scope, is_root)
            if len(front) > 8:
                limit = min(map(itemgetter(0), front.values())) + _BEAM
                if max(map(itemgetter(0), front.values())) > limit:
                    front = {end: way for end, way in front.items() if way[0] <= limit}
            if at == len(units) or not (front or has_parts):
                break
            if front:
                self._budget.check()
                fronts.setdefault(at, front)
                is_open = has_holes and onward[at + 1] != 0 and units[at] not in self._shut
                inner = Scope(onward[at + 1], scope.penalty, scope.longest, is_open)
                front = self._after_unit(units[at], Part(alternative, at, at + 1), front, inner)
        return front

    def _is_a_name(self, alternative: Alternative, scope: Scope) -> bool:
        """Whether an alternative is so short a branch that its choice is blamed in its place."""
        span = alternative.span
        if not (span and scope.penalty and alternative.holder in self._true_branches):
            return not span
        if any(len(unit.words) > 2 for unit in alternative.units):
            return False
        is_plain = all(unit.is_plain for unit in alternative.units)
        return span.end - span.start <= (_SHORT_PHRASE if is_plain else _SHORT_BRANCH)

    @cached_property
    def _true_branches(self) -> set[Node]:
        """The branches of those choices that have two or more branches that read something."""
        choices = (node for node in walk(self._pattern.tree) if isinstance(node, Choice))
        return {
            b for c in choices if sum(b.width.most > 0 for b in c.branches) > 1 for b in c.branches
        }

    def _onwards(self, alternative: Alternative, last: int) -> list[int]:
        """For each place in an alternative, where a hole may close: where the next two units
        that read something match, or all the rest if there is to be only one hole."""
        if (alternative, last) not in self._onward:
            after, two = self._backward.after, [last]
            one = self._backward.everywhere if last != 1 else last
            for unit in reversed(alternative.units):
                if not unit.node.width.fewest or self._most_holes == 1:
                    two.append(after(unit.node, two[-1]))
                    one = after(unit.node, one) if self._most_holes > 1 else 0
                    continue
                two.append(after(unit.node, last if len(two) == 1 else one))
                one = self._where_it_starts(unit)
            self._onward[alternative, last] = two[::-1]
        return self._onward[alternative, last]

    def _where_it_starts(self, unit: Unit) -> int:
        if unit not in self._starts:
            self._starts[unit] = self._backward.after(unit.node, self._backward.everywhere)
        return self._starts[unit]

    # Holes.

    def _closings(
        self,
        alternative: Alternative,
        last: int,
        fronts: dict[int, Front],
        onward: int,
        scope: Scope,
        is_root: bool,
    ) -> Front:
        """The front before the unit `last`, with the ways in which a hole closes there."""
        closed = dict(fronts[last])
        count = len(alternative.units)
        floor = min((way[0] for way in fronts[last].values()), default=math.inf)
        for first, front in reversed(fronts.items()):
            is_whole = (first, last) == (0, count)
            if not (front and self._stairs_of(front)) or (
                is_whole and not is_root and alternative.holder in self._true_branches
            ):
                continue
            if last - first > _LONGEST_PART and first and last < count:
                continue
            if first == last and not self._takes_extra_text(alternative, first, is_root):
                continue
            if part_costs := self._part_costs(part := Part(alternative, first, last)):
                cheapest = min(map(itemgetter(0), front.values()))
                if cheapest + part_costs.cost < floor + _BEAM or last - first == 1:
                    self._close_holes(part, part_costs, front, onward, scope, closed)
        return closed

    def _takes_extra_text(self, alternative: Alternative, at: int, is_root: bool) -> bool:
        """At a group's edge the alternative around it takes such text, and else each branch."""
        if is_root:
            return not isinstance(alternative.holder, Choice)
        return 0 < at < len(alternative.units) or alternative.holder in self._pattern.tree.children

    def _part_costs(self, part: Part) -> PartCosts | None:
        if part not in self._parts:
            span, units = part.span, part.units
            rest = part.alternative.units[part.last :]
            is_last = part.first > 0 and not any(unit.node.width.fewest for unit in rest)
            is_written = span and all(unit.span for unit in units)
            if span and is_written and not (_is_needless(units) or _hides_a_guard(units)):
                self._parts[part] = PartCosts(
                    units, self._pattern.source.scanned[slice(*span)], is_last=is_last
                )
        return self._parts.setdefault(part, None)

    def _close_holes(
        self,
        part: Part,
        part_costs: PartCosts,
        front: Front,
        onward: int,
        scope: Scope,
        closed: Front,
    ) -> None:
        """Adds to `closed` the cheapest hole in this part for each position where one may end."""
        text_costs, token_start = self._costs, self._costs.token_start
        stairs, reading = self._stairs_of(front), part_costs.reading
        is_short = part.last - part.first <= 3 and not part_costs.is_empty
        widths = (
            {len(part_costs.written), part_costs.fewest, part_costs.fewest + 1} if is_short else ()
        )
        ends = (
            self._positions.between(onward, stairs[0], max(front) + scope.longest) if stairs else ()
        )
        # A lookaround at a part's edge goes with the part only if all of that is missing.
        is_only_missing = any(look_of(unit.node) for unit in part.units[:1] + part.units[-1:])
        is_guarded = bool(self._guards) and any(map(self._has_a_guard, part.units))
        # No hole in this part can cost less.
        least = -costs.LETTER * min(part_costs.most + 8, 40) if is_short and part_costs.words else 0
        least = least if is_short else costs.HOLE
        for end in self._budget.watching(ends):
            step = bisect_left(stairs, end)
            starts = set(stairs[max(step - 1, 0) : step])
            if not part_costs.is_empty:
                starts.add(end)
            if is_short and not text_costs.splitting[end] > costs.INSIDE_A_NUMBER:
                start = token_start[end]
                starts.update([start, start := token_start[token_start[start]]])
                starts.add(token_start[token_start[start]])
                starts.update(end - width for width in widths)
            best = closed[end][0] if end in closed else math.inf
            for start in (end,) if is_only_missing else starts:
                way = front.get(start)
                if way and way[0] + least < best and self._count_holes(way[1]) < self._most_holes:
                    cost = reading(text_costs, start, end)
                    if way[1] and self._is_again(way[1][-1], part_costs, start, end):
                        cost = 0 if cost > 0 else cost - costs.INVISIBLE
                    cost += way[0] + scope.penalty - costs.LATER * start
                    if cost < best and not (
                        is_guarded and self._matches_unguarded(part, start, end)
                    ):
                        closed[end] = (best := cost), (*way[1], Hole(part, start, end))

    def _has_a_guard(self, unit: Unit) -> bool:
        """Whether a regular unit is a guard, or holds one."""
        if unit not in self._guarded:
            has_one = not self._guards.isdisjoint(walk(unit.node))
            self._guarded[unit] = has_one and is_regular(unit.node)
        return self._guarded[unit]

    def _matches_unguarded(self, part: Part, start: int, end: int) -> bool:
        """Whether a part matches a substring but for its guards, which are then to blame."""
        length, node = len(self._text), part.node
        if not node.width.fewest <= end - start <= node.width.most:
            return False
        starts = self._backward.after(node, 1 << (length - end))
        return bool(starts >> (length - start) & 1) and is_regular(node)

    def _is_again(self, hole: Hole, part: PartCosts, start: int, end: int) -> bool:
        """Whether this hole is the same slip as an earlier one: the same swap, or another case."""
        earlier, stretch = self._parts.get(hole.part), self._text[hole.start : hole.end]
        if earlier is None or hole.kind is not HoleKind.ANY:
            return False
        if stretch.lower() in earlier.words:
            return self._text[start:end].lower() in part.words
        is_same = earlier.written == part.written and stretch == self._text[start:end]
        return is_same and len(stretch) <= 1

    def _stairs_of(self, front: Front) -> list[int]:
        """The positions at which it is cheaper to open a hole than at any before."""
        if id(front) not in self._stairs:
            stairs, lowest = [], math.inf
            for start in sorted(front):
                cost, holes = front[start]
                if (
                    self._count_holes(holes) < self._most_holes
                    and (cost := cost + self._costs.opening(start)) < lowest
                ):
                    stairs.append(start)
                    lowest = cost
            if len(self._stairs) > 100:
                self._stairs.clear()
            self._stairs[id(front)] = front, stairs  # Held, so that no other gets its id.
        return self._stairs[id(front)][1]

    # Units.

    def _after_unit(self, unit: Unit, part: Part, front: Front, scope: Scope) -> Front:
        """The front after a unit. `part` is what to blame for it."""
        length = len(self._text)
        match unit:
            case Guard():
                return self._after_guard(unit, part, front)
            case Word() | ZeroWidth():
                width, gain = (
                    (len(unit.items), literal_gain(unit.words[0])) if unit.words else (0, 0)
                )
                starts = self._positions[self._where_it_starts(unit)]
                return {at + width: (w[0] - gain, w[1]) for at in starts if (w := front.get(at))}
            case Run():
                return self._runs.after(unit, part, front, scope, self._most_holes)
            case Branches():
                return self._after_branches(unit, part, front, scope)
            case Loop():
                return self._after_loop(unit, part, front, scope)
        after: Front = {}
        is_sure = is_regular(unit.node)
        for start, (cost, holes) in self._budget.watching(front.items()):
            for end in members(self._forward.after(unit.node, 1 << start)):
                hole = () if is_sure else (Hole(part, start, end, HoleKind.UNSURE),)
                miss = 0 if is_sure else self._unsure_cost(unit, start, min(end, length))
                offer(after, end, cost + miss, holes + hole)
        return after

    def _after_guard(self, guard: Guard, part: Part, front: Front) -> Front:
        """The front after a guard, with a hole on each way where it fails."""
        if guard not in self._holding:
            holds = self._forward.after(guard.node, self._forward.everywhere)
            if holds not in self._holding_sets:
                self._holding_sets[holds] = set(members(holds))
            self._holding[guard] = self._holding_sets[holds] if is_regular(guard.node) else None
        holding, is_lookaround = self._holding[guard], look_of(guard.node) is not None
        after = dict(front)
        for at, (cost, holes) in self._budget.watching(front.items()):
            if holding is not None and at in holding:
                continue
            failed = [hole.part for hole in holes if hole.kind is HoleKind.GUARD]
            if holding is None:  # It has a backreference, so only the proof can tell.
                miss = 0.0
            elif part in failed:
                miss = costs.LATER
            elif failed and is_lookaround:
                miss = costs.ANOTHER_LOOKAROUND
            else:
                miss = costs.GUARD
            if failed.count(part) < (1 if holding is None else _MOST_FAILURES):
                holes = (*holes, Hole(part, at, at, HoleKind.GUARD))
            after[at] = cost + miss, holes
        return after

    def _unsure_cost(self, unit: Unit, start: int, end: int) -> float:
        """The cost of a stretch that a backreference reads: low if the same text stood before."""
        stretch = self._text[start:end]
        if not isinstance(unit.node, Backreference):
            return 0
        if stretch and stretch in self._text[:start]:
            return -literal_gain(stretch) / 2
        if not stretch:
            return costs.COMMON + costs.MISSING + self._costs.splitting[start]
        cost = costs.COMMON + self._costs.stretch(start, end)
        groups = filter(None, map(self._pattern.groups.get, unit.node.numbers))
        if any(self._forward.after(group.body, 1 << start) >> end & 1 for group in groups):
            return cost
        return cost + costs.UNLIKE_ITS_GROUP

    def _after_branches(self, unit: Branches, part: Part, front: Front, scope: Scope) -> Front:
        after: Front = {}
        # One of many names is less of a sign than the only one.
        choice = math.log2(len(unit.alternatives)) if len(unit.words) > 3 else 0
        inner = scope._replace(
            penalty=scope.penalty + (costs.INSIDE_A_BRANCH if unit.alternatives[1:] else 0.01)
        )
        for alternative in unit.alternatives:
            for end, (cost, holes) in self._after_alternative(alternative, front, inner).items():
                offer(after, end, cost + choice, holes)
        group = unit.node
        if scope.has_holes and isinstance(group, Group) and group.number and "(" in self._text:
            text = self._text
            opened = {at + 1: way for at, way in front.items() if text[at : at + 1] == "("}
            for start, (cost, holes) in opened.items():
                inside = self._after_branches(
                    unit, part, {start: (cost, holes)}, Scope(0, has_holes=False)
                )
                for end, way in inside.items():
                    if text[end : end + 1] == ")":
                        hole = Hole(part, start - 1, end + 1, HoleKind.BRACKETS)
                        offer(after, end + 1, way[0] + costs.COMMON, (*holes, hole))
        return after

    def _after_loop(self, loop: Loop, part: Part, front: Front, scope: Scope) -> Front:
        body, fewest, most = loop.body, loop.fewest, loop.most
        inner = scope
        if most != 1:
            onward = self._backward.after(Repeat(body.node, 0, None), scope.onward)
            onward |= self._where_it_starts(body) if self._most_holes > 1 else 0
            inner = scope._replace(onward=onward, longest=_LONGEST_IN_A_LOOP)
        after: Front = dict(front) if not fewest else {}
        turns = fewest if most is None else min(most, len(self._text) + 1)
        current = front
        for turn in range(1, min(turns, len(self._text) + 1) + 1):
            current = self._after_unit(body, part, current, inner)
            if turn >= fewest:
                current = {end: way for end, way in current.items() if offer(after, end, *way)}
            if not current:
                break
        if most is None:
            pending = sorted(after)
            while pending:  # One start at a time, from the left, so that each is followed once.
                start = heappop(pending)
                for end, way in self._after_unit(body, part, {start: after[start]}, inner).items():
                    if end > start and end not in after:
                        heappush(pending, end)
                    if end > start:
                        offer(after, end, *way)
        if scope.has_holes and loop.span and (fewest > 1 or most):
            self._add_miscounted_turns(loop, part, front, scope, after)
        return after

    def _add_miscounted_turns(
        self, loop: Loop, part: Part, front: Front, scope: Scope, after: Front
    ) -> None:
        """Adds the ways in which a group is repeated a turn or two too often, or too seldom."""
        exact, ends = Scope(0, has_holes=False), set(self._positions[scope.onward])
        most = loop.fewest - 1 if loop.most is None else loop.most + 2
        if most >= 30:
            return
        for start in nsmallest(3, front, key=lambda at: front[at][0]):
            current = {start: front[start]}
            for turn in range(1, most + 1):
                if not (current := self._after_unit(loop.body, part, current, exact)):
                    break
                off = max(loop.fewest - turn, turn - (loop.most or turn))
                if off <= 0:
                    continue
                cost = costs.COMMON + costs.GROUP_COUNT + costs.EACH_COUNTED * off + scope.penalty
                for end, way in current.items():
                    if end in ends and end > start:
                        hole = Hole(part, start, end, HoleKind.COUNT)
                        offer(after, end, way[0] + cost, (*way[1], hole))


def _hides_a_guard(units: list[Unit]) -> bool:
    """Whether a part has a guard that is to be blamed by itself.

    That is so if the part reads nothing, or if it starts with a lookahead or ends with a
    lookbehind, which are further conditions on the same text.
    """
    reading = [at for at, unit in enumerate(units) if unit.node.width.most]
    if not reading:
        return any(isinstance(unit, Guard) or has_a_lookaround(unit.node) for unit in units)
    leading = (look_of(unit.node) for unit in units[: reading[0]])
    trailing = (look_of(unit.node) for unit in units[reading[-1] :])
    return any(look and not look.behind for look in leading) or any(
        look and look.behind for look in trailing
    )


def _is_needless(units: list[Unit]) -> bool:
    """Whether a part starts or ends with an optional unit, which a shorter part can do without."""
    return len(units) > 1 and (units[0].node.is_optional or units[-1].node.is_optional)

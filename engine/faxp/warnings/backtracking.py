"""Exponential backtracking, a string that shows it, and the real engine's time on any string."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from faxp import limits
from faxp.automata.match.backtrack import Backtracker
from faxp.automata.match.effort import StepCounter, remembered_loops
from faxp.automata.match.reach import units_of
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.errors import OutOfTime, Span, UnsupportedError
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text
from faxp.warnings.ambiguity import Pump, TriedPaths
from faxp.warnings.approximation import (
    AS_GOOD_AS_ENDLESS,
    Approximation,
    as_run,
    rebuilt,
    with_low_towers,
)
from faxp.warnings.backreferences import with_references_expanded, without_references
from faxp.warnings.first_sets import is_deterministic
from faxp.warnings.prioritized import PrioritizedNfa
from faxp.warnings.reverse_dfa import ReverseDfa
from faxp.warnings.witnesses import (
    codes_of_labels,
    lacking_characters,
    parts_of,
    suffixes,
    text_of_codes,
)

_PUMPS_SEEN, _PUMPS_TRIED = 60, 8
# The real engines' speeds are known only roughly, so a witness has this many seconds' steps.
_SECONDS_WANTED, _SECONDS_AT_LEAST = 100, 8
_TURNS = (8, 12, 16, 20, 25, 30, 35, 40, 50, 60, 80, 100, 150, 300)
# Twice the turns take at least this many times the steps. A low power of the length does not.
_EXPLOSIVE = 1000
_LOW_POWER = 12
# With more levels of loops than the first of these, the innermost few are looked into first.
_DEEP, _LEVELS_KEPT = 6, 2


class Attack(NamedTuple):
    prefix: Text
    pump: Text
    suffix: Text
    turns: int  # Of the pump, to keep the engine busy; 0 if that takes too long a string.

    @property
    def witness(self) -> Text | None:
        whole: Text = self.prefix + self.pump * self.turns + self.suffix  # type: ignore[operator]
        return whole if self.turns else None


class Exponential(NamedTuple):
    """`rivals` read the same text, within the repeat `loop`. One alone is its own rival."""

    loop: Span
    rivals: tuple[Span, ...]
    attack: Attack


def find_exponential(
    pattern: Pattern, budget: Budget, *, witness: bool = True
) -> Exponential | None:
    """A loop that takes exponential time, with a string that shows it; None if there is none.

    Raises `Error` if that is undecided.
    """
    if not _ambiguous_loops(pattern):
        return None
    pattern = with_references_expanded(with_low_towers(as_run(pattern)))
    remembered = remembered_loops(pattern)
    if not remembered and (found := _in_the_innermost_loops(pattern, budget)):
        return found
    loops = (loop for loop in _ambiguous_loops(pattern) if loop not in remembered)
    if not any(_may_be_pumped(pattern, loop, budget) for loop in loops):
        return None
    if pattern.references:
        # A loop that meets no reference may be at fault, and hidden among those that only seem so.
        with suppress(UnsupportedError):
            if found := _search(pattern, without_references(pattern), budget, witness=True):
                return found
    # A remembered loop is never at fault, and its pumps would hide those of the loops inside it.
    modelled = _with_one_iteration(pattern, remembered) if remembered else pattern
    return _search(pattern, modelled, budget, witness=witness)


def _in_the_innermost_loops(pattern: Pattern, budget: Budget) -> Exponential | None:
    """A fault of a deeply nested pattern, found with its outer loops cut to one iteration.

    That leaves some of the pattern's paths. If the whole pattern fails on the witness too, the
    engine tries all of them.
    """
    heights: dict[tree.Node, int] = {}
    for node in reversed(list(tree.walk(pattern.tree))):
        below = max((heights[child] for child in node.children), default=0)
        if below and isinstance(node, tree.Atomic | tree.Look):
            return None  # The engine gives up some paths inside these.
        heights[node] = below + (isinstance(node, tree.Repeat) and node.most is None)
    if heights[pattern.tree] <= _DEEP or pattern.references:
        return None
    once = replace(pattern, mode=Mode.MATCH) if pattern.mode is Mode.SEARCH else pattern
    outer = {
        node
        for node, height in heights.items()
        if height > _LEVELS_KEPT and isinstance(node, tree.Repeat) and node.most is None
    }
    shallow = _with_one_iteration(once, outer)
    with suppress(UnsupportedError):
        found = _search(shallow, shallow, budget, witness=True)
        if found and (text := found.attack.witness):
            matcher = Backtracker(once, budget, groups=False)
            return found if matcher.match(text, budget) is None else None
    return None


def _with_one_iteration(pattern: Pattern, loops: Collection[tree.Node]) -> Pattern:
    """The pattern with each of these loops cut down to one iteration, or to the fewest it needs."""
    new: dict[tree.Node, tree.Node] = {}
    for node in reversed(list(tree.walk(pattern.tree))):
        new[node] = rebuilt(node, [new[child] for child in node.children])
        if isinstance(node, tree.Repeat) and node in loops:
            body = new[node.body]
            new[node] = replace(node, body=body, most=node.fewest) if node.fewest > 1 else body
    return replace(pattern, tree=new[pattern.tree])


def _ambiguous_loops(pattern: Pattern) -> list[tree.Repeat]:
    """The loops in which the next character does not decide each choice. No other explodes."""
    loops = [
        node
        for node in tree.walk(pattern.tree)
        if isinstance(node, tree.Repeat) and node.body.children
        if node.most is None or node.most >= AS_GOOD_AS_ENDLESS
    ]
    return with_room(lambda: [loop for loop in loops if not is_deterministic(loop)])


def _may_be_pumped(pattern: Pattern, loop: tree.Repeat, budget: Budget) -> bool:
    """Whether a loop reads some text in two ways, if all that follows it fails.

    The rest of the pattern is left out, which keeps the automaton small.
    """
    alone = replace(pattern, tree=tree.Sequence((loop, tree.FAIL)), mode=Mode.SEARCH)
    dfa = ReverseDfa(PrioritizedNfa(Approximation(alone, endless=True).pattern, budget))
    if not any(TriedPaths(dfa.nfa, dfa.blind_steps()).pumps()):
        return False
    return any(any(TriedPaths(dfa.nfa, steps).pumps()) for steps in dfa.growing())


def _search(
    pattern: Pattern, modelled: Pattern, budget: Budget, *, witness: bool
) -> Exponential | None:
    """A pump of `modelled` that explodes in `pattern`; None if `modelled` has no pump."""
    for endless in (True, False):
        model = Approximation(modelled, endless=endless)
        dfa = ReverseDfa(PrioritizedNfa(model.pattern, budget))
        if not any(TriedPaths(dfa.nfa, dfa.blind_steps()).pumps()):
            return None
        is_exact = modelled is pattern and not (model.doubt or model.has_lost_counts)
        is_exact &= not remembered_loops(pattern)
        counts = witness or not is_exact
        for steps in dfa.growing():
            pumps = list(islice(TriedPaths(dfa.nfa, steps).pumps(), _PUMPS_SEEN))
            if pumps and (
                found := _confirmed(pattern, dfa, pumps, is_exact=is_exact, counts=counts)
            ):
                return found
        if not model.has_lost_counts:
            break
    if model.doubt:
        raise model.undecided()
    return None


def seconds_on(pattern: Pattern, text: Text, budget: Budget) -> float:
    """Roughly how long the real engine takes on a string, as far as the budget can count."""
    loops = sum(isinstance(node, tree.Repeat) for node in tree.walk(pattern.tree))
    speed = pattern.backtracking.steps_per_second
    is_quick = len(text) ** min(loops + 1, 9) < speed and not _nests(pattern)
    if is_quick:
        return 0.0
    codes = [*map(ord, units_of(pattern, text).scanned)]
    if len(codes) >= pattern.tree.width.fewest and not lacking_characters(pattern, codes):
        with suppress(OutOfTime):
            steps = StepCounter(as_run(pattern), budget).steps_on(codes)
            return min(steps, 10**99) / speed
    return 0.0


def _nests(pattern: Pattern) -> bool:
    """Whether some repeat has more than one way through its body. No other pattern explodes."""
    loops = (n for n in tree.walk(pattern.tree) if isinstance(n, tree.Repeat) and n.most != 1)
    forks = tree.Repeat | tree.Choice | tree.Call | tree.Conditional
    return any(isinstance(node, forks) for loop in loops for node in tree.walk(loop.body))


def _confirmed(
    pattern: Pattern, dfa: ReverseDfa, pumps: list[Pump], *, is_exact: bool, counts: bool
) -> Exponential | None:
    """The best of these whose steps, counted on the pattern itself, explode."""
    nfa, fallback = dfa.nfa, None
    counter = StepCounter(pattern, nfa.budget)

    def cost(pump: Pump) -> tuple[int, float]:
        labels = (*pump.prefix, *pump.labels, *dfa.shortest_rest(pump.rest))
        return len(pump.labels), sum(nfa.plainest[symbols][0] for symbols in labels)

    for pump in sorted(pumps, key=cost)[:_PUMPS_TRIED]:
        prefix, unit = codes_of_labels(nfa, pump.prefix), codes_of_labels(nfa, pump.labels)
        for suffix in suffixes(pattern, nfa, prefix + unit, dfa.shortest_rest(pump.rest)):
            turns = _turns(counter, prefix, unit, suffix, is_exact=is_exact) if counts else 0
            attack = Attack(
                text_of_codes(pattern, prefix),
                text_of_codes(pattern, unit),
                text_of_codes(pattern, suffix),
                turns,
            )
            found = Exponential(*_competing(pattern, nfa, pump), attack)
            if turns or not counts:
                return found
            fallback = fallback or found
    return fallback if is_exact else None


def _turns(
    counter: StepCounter,
    prefix: list[int],
    unit: list[int],
    suffix: list[int],
    *,
    is_exact: bool,
) -> int:
    """How often the pump has to stand in a witness; 0 if none is short enough."""

    def steps(turns: int) -> int:
        return counter.steps_on(prefix + unit * turns + suffix)

    pattern = counter.pattern
    speed = pattern.backtracking.steps_per_second
    # An engine gives up where fewer characters are left than a match needs.
    spare = -(-int(min(pattern.tree.width.fewest, limits.MAX_WITNESS)) // len(unit))
    room = (limits.MAX_WITNESS - len(prefix) - len(suffix)) // len(unit)
    most, taken = room - spare, 0
    for turns in [*(each for each in _TURNS if each < most), max(most, 0)]:
        before, taken = taken, steps(turns)
        if taken >= _SECONDS_WANTED * speed or taken == before:
            break
        # Counting with references is slow, and so ends at the first sign of a low power.
        if pattern.references and turns == _TURNS[2] and taken < _LOW_POWER * steps(turns // 2):
            return 0
    is_explosive = is_exact or taken >= _EXPLOSIVE * steps(turns // 2)
    if not is_explosive or taken < _SECONDS_AT_LEAST * speed:
        return 0
    longer = min(-(-(turns + spare) // 5) * 5, room)
    return longer if steps(longer) >= taken else turns


def _competing(pattern: Pattern, nfa: PrioritizedNfa, pump: Pump) -> tuple[Span, tuple[Span, ...]]:
    """The repeat that a pump goes round, and the parts that compete in it."""
    differing = (parts for way in pump.ways if len(parts := parts_of(nfa, way)) > 1)
    rivals = next(differing, parts_of(nfa, pump.ways[0]))
    read = parts_of(nfa, (each for way in pump.ways for each in way))
    index = TreeIndex(pattern)
    loops = (
        node.span
        for node in index.nodes
        if isinstance(node, tree.Repeat) and node.span and node.most != 1 and node.body.children
    )
    around = [
        loop
        for loop in loops
        if loop not in rivals and all(loop.start <= s.start and s.end <= loop.end for s in read)
    ]
    whole = Span(0, len(pattern.source.scanned))
    return max(around, key=lambda span: span.start, default=(*rivals, whole)[0]), rivals

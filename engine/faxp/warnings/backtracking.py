"""How the real engine's time grows with the string, and a string on which it explodes."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from faxp import limits
from faxp.automata.match.effort import StepCounter
from faxp.automata.match.reach import units_of
from faxp.budget import Budget
from faxp.errors import OutOfTime, Span, UnsupportedError
from faxp.syntax import tree
from faxp.syntax.pattern import Pattern
from faxp.syntax.source import Units, joined_surrogates
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, spell
from faxp.warnings.ambiguity import Pump, TriedPaths
from faxp.warnings.approximation import Approximation, as_run
from faxp.warnings.prioritized import PrioritizedNfa
from faxp.warnings.reverse_dfa import ReverseDfa

_PUMPS_SEEN, _PUMPS_TRIED = 60, 8
# The real engines' speeds are known only roughly, so a witness has this many seconds' steps.
_SECONDS_WANTED, _SECONDS_AT_LEAST = 100, 8
_TURNS = (8, 12, 16, 20, 25, 30, 35, 40, 50, 60, 80, 100, 150, 300)
# Twice the turns take at least this many times the steps. A low power of the length does not.
_EXPLOSIVE = 1000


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


class Polynomial(NamedTuple):
    """The time grows as the length to the `degree`, in part as `rivals` can all read `pump`.

    A single rival reads it again from each start of a search.
    """

    degree: int
    rivals: tuple[Span, ...] = ()
    pump: Text = ""


def find_exponential(
    pattern: Pattern, budget: Budget, *, witness: bool = True
) -> Exponential | None:
    """None if it is proved that there is no such string. Raises `Error` if that is undecided."""
    if not _nests(pattern):
        return None
    pattern = as_run(pattern)
    for endless in (True, False):
        model = Approximation(pattern, endless=endless)
        dfa = ReverseDfa(PrioritizedNfa(model.pattern, budget))
        if not any(TriedPaths(dfa.nfa, dfa.blind_steps()).pumps()):
            return None
        is_exact = not (model.doubt or model.has_lost_counts)
        for steps in dfa.growing():
            pumps = list(islice(TriedPaths(dfa.nfa, steps).pumps(), _PUMPS_SEEN))
            if pumps and (
                found := _confirmed(
                    pattern, dfa, pumps, is_exact=is_exact, counts=witness or not is_exact
                )
            ):
                return found
        if not model.has_lost_counts:
            break
    if model.doubt:
        raise _undecided(model)
    return None


def find_polynomial(pattern: Pattern, budget: Budget) -> Polynomial:
    """For a pattern that is not exponential. Raises `Error` if the degree is undecided."""
    if not any(isinstance(n, tree.Repeat) and n.most is None for n in tree.walk(pattern.tree)):
        return Polynomial(1)
    model = Approximation(as_run(pattern), endless=False)
    dfa = ReverseDfa(nfa := PrioritizedNfa(model.pattern, budget))
    blind = TriedPaths(nfa, dfa.blind_steps())
    if not (any(blind.pumps()) or blind.longest_chain().links):
        return Polynomial(1)
    if model.doubt:
        raise _undecided(model)
    *_, steps = dfa.growing()
    links, reads, labels = TriedPaths(nfa, steps).longest_chain()
    return Polynomial(links + 1, _parts(nfa, reads), _text(pattern, _codes(nfa, labels)))


def seconds_on(pattern: Pattern, text: Text, budget: Budget) -> float:
    """Roughly how long the real engine takes on a string, as far as the budget can count."""
    loops = sum(isinstance(node, tree.Repeat) for node in tree.walk(pattern.tree))
    speed = pattern.flavor.steps_per_second
    is_quick = len(text) ** min(loops + 1, 9) < speed and not _nests(pattern)
    if is_quick:
        return 0.0
    codes = [*map(ord, units_of(pattern, text).scanned)]
    if len(codes) >= pattern.tree.width.fewest and not _lacking(pattern, codes):
        with suppress(OutOfTime):
            steps = StepCounter(as_run(pattern), budget).steps_on(codes)
            return min(steps, 10**99) / speed
    return 0.0


def _undecided(model: Approximation) -> UnsupportedError:
    return UnsupportedError(f"what its {model.doubt} lets the engine try is not modelled")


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
        prefix, unit = _codes(nfa, pump.prefix), _codes(nfa, pump.labels)
        for suffix in _suffixes(pattern, nfa, prefix + unit, dfa.shortest_rest(pump.rest)):
            turns = _turns(counter, prefix, unit, suffix, is_exact=is_exact) if counts else 0
            attack = Attack(
                _text(pattern, prefix), _text(pattern, unit), _text(pattern, suffix), turns
            )
            found = Exponential(*_competing(pattern, nfa, pump), attack)
            if turns or not counts:
                return found
            fallback = fallback or found
    return fallback if is_exact else None


def _suffixes(
    pattern: Pattern, nfa: PrioritizedNfa, start: list[int], rest: list[int]
) -> Iterator[list[int]]:
    """Ends for a witness. They hold what the engine looks for before it tries anything."""
    suffix = _codes(nfa, rest)
    if not (lacking := _lacking(pattern, start[1:] + suffix)):
        yield suffix
        return
    yield suffix + lacking
    for symbol in nfa.symbols:
        between = _codes(nfa, [1 << symbol])
        yield suffix + between + lacking + between


def _lacking(pattern: Pattern, codes: list[int]) -> list[int]:
    """The characters that every match holds and these lack, if the engine checks for such."""
    if not pattern.flavor.seeks_required:
        return []
    required: dict[tree.Node, list[list[int]]] = {}
    for node in reversed(list(tree.walk(pattern.tree))):
        inner = [required[child] for child in node.children]
        match node:
            case tree.Chars(chars):
                cases = list(islice(chars, 3))
                required[node] = [cases] * (len({chr(code).lower() for code in cases}) == 1)
            case tree.Choice() | tree.Conditional():
                required[node] = [each for each in inner[0] if all(each in row for row in inner)]
            case tree.Repeat(fewest=0) | tree.Look(behind=True) | tree.Look(negated=True):
                required[node] = []
            case tree.Assertion(body) if not isinstance(body, tree.Look):
                required[node] = []
            case _:
                required[node] = [each for row in inner for each in row]
    held = set(codes)
    return [*dict.fromkeys(each[-1] for each in required[pattern.tree] if held.isdisjoint(each))]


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
    speed = pattern.flavor.steps_per_second
    # An engine gives up where fewer characters are left than a match needs.
    spare = -(-int(min(pattern.tree.width.fewest, limits.MAX_WITNESS)) // len(unit))
    room = (limits.MAX_WITNESS - len(prefix) - len(suffix)) // len(unit)
    most, taken = room - spare, 0
    for turns in [*(each for each in _TURNS if each < most), max(most, 0)]:
        before, taken = taken, steps(turns)
        if taken >= _SECONDS_WANTED * speed or taken == before:
            break
    is_explosive = is_exact or taken >= _EXPLOSIVE * steps(turns // 2)
    if not is_explosive or taken < _SECONDS_AT_LEAST * speed:
        return 0
    longer = min(-(-(turns + spare) // 5) * 5, room)
    return longer if steps(longer) >= taken else turns


def _competing(pattern: Pattern, nfa: PrioritizedNfa, pump: Pump) -> tuple[Span, tuple[Span, ...]]:
    """The repeat that a pump goes round, and the parts that compete in it."""
    differing = (parts for way in pump.ways if len(parts := _parts(nfa, way)) > 1)
    rivals = next(differing, _parts(nfa, pump.ways[0]))
    read = _parts(nfa, (each for way in pump.ways for each in way))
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


def _parts(nfa: PrioritizedNfa, reads: Iterable[int]) -> tuple[Span, ...]:
    return tuple(sorted({piece.repeated for read in reads if (piece := nfa.reads[read].piece)}))


def _codes(nfa: PrioritizedNfa, labels: Iterable[int]) -> list[int]:
    return [nfa.plainest[symbols][1] for symbols in labels]


def _text(pattern: Pattern, codes: list[int]) -> Text:
    text = spell(b"" if pattern.source.units is Units.BYTES else "", codes)
    return joined_surrogates(text) if isinstance(text, str) else text

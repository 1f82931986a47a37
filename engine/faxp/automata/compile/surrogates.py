"""An automaton over UTF-16 code units, made into one over characters."""

from collections import defaultdict
from functools import cache

from faxp.automata.graph import Graph, State
from faxp.budget import watched
from faxp.syntax.charset import BMP, SURROGATES, CharSet
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree import Chars, walk

_HIGH, _LOW = CharSet.between(0xD800, 0xDBFF), CharSet.between(0xDC00, 0xDFFF)


def tells_surrogates_apart(pattern: Pattern) -> bool:
    """Whether the pattern names any surrogate. If not, all characters above U+FFFF are alike."""
    labels = {node.chars for node in walk(pattern.tree) if isinstance(node, Chars)}
    return any(label & SURROGATES not in (CharSet(), SURROGATES) for label in labels)


def over_characters(graph: Graph) -> Graph:
    """Beside each state that reads a high surrogate, others read it together with a low one."""
    units = graph.within(BMP).states
    pairs = cache(_pairs)
    added: list[State] = []
    twins: defaultdict[int, list[int]] = defaultdict(list)
    for number, first in enumerate(watched(units)):
        for second in (units[successor] for successor in first.successors):
            if label := pairs(first.label, second.label):
                twins[number].append(len(units) + len(added))
                added.append(State(label, second.successors, first.piece))

    def widened(states: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(each for state in states for each in (state, *twins.get(state, ())))

    states = [State(s.label, widened(s.successors), s.piece) for s in watched((*units, *added))]
    return Graph(widened(graph.first), states).trimmed()


def _pairs(first: CharSet, second: CharSet) -> CharSet:
    """The code points that a high surrogate of one set and a low one of the other make."""

    def code(high: int, low: int) -> int:
        return 0x10000 + (high - 0xD800) * 0x400 + low - 0xDC00

    highs, lows = first & _HIGH, second & _LOW
    if lows == _LOW:
        return CharSet((code(start, 0xDC00), code(end, 0xDC00)) for start, end in highs.ranges())
    return CharSet((code(h, start), code(h, end)) for start, end in lows.ranges() for h in highs)

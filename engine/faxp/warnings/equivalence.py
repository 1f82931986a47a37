"""A proof that two patterns match the same text, and capture the same, wherever they are tried.

One reverse DFA serves both, so at each position it is known which read the match of each takes
next. The two are followed side by side: they differ if one ends where the other reads on.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from faxp.automata.bitsets import members
from faxp.automata.instructions import Action, Mark
from faxp.budget import Budget
from faxp.errors import UnsupportedError
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.pattern import Pattern
from faxp.text import Text
from faxp.warnings.approximation import Approximation
from faxp.warnings.backreferences import with_references_expanded
from faxp.warnings.prioritized import SUCCESS, PrioritizedNfa
from faxp.warnings.reverse_dfa import ReverseDfa, Step
from faxp.warnings.witnesses import codes_of_labels, text_of_codes

_End = tuple[int, Action]  # A group's number, and which of its two ends.


class Difference(NamedTuple):
    """A string in which two patterns may differ. Its match need not be the first one there."""

    text: Text
    is_of_the_match: bool  # Else only of a group.


class _Place(NamedTuple):
    one: int
    other: int
    context: int
    rest: int
    apart: frozenset[_End] = frozenset()  # The ends of groups that the two last set differently.


def find_difference(one: Pattern, other: Pattern, budget: Budget) -> Difference | None:
    """None if matches and groups are proved the same. Raises `Error` if matches are undecided."""
    models = [Approximation(with_references_expanded(each), endless=False) for each in (one, other)]
    if doubt := models[0].doubt or models[1].doubt:
        raise UnsupportedError(f"what its {doubt} matches is not modelled")
    root = tree.Choice(tuple(model.pattern.tree for model in models))
    mode = Mode.FULLMATCH if one.mode is Mode.FULLMATCH else Mode.MATCH
    has_atomic = one.has_atomic or other.has_atomic
    both = replace(models[0].pattern, tree=root, mode=mode, has_atomic=has_atomic)
    unknown = one.uncertain | other.uncertain | _hidden_groups(one) | _hidden_groups(other)
    found = _Comparer(both, root.captures & ~unknown, budget).difference()
    if found is None and unknown:
        return Difference(text_of_codes(one, []), is_of_the_match=False)
    return found


def _hidden_groups(pattern: Pattern) -> int:
    """A bit for each group that a match's own path does not show: in a lookaround, or called."""
    hidden = 0
    for node in tree.walk(pattern.tree):
        if isinstance(node, tree.MatchStart):
            raise UnsupportedError("where its match starts is not modelled")
        if isinstance(node, tree.Look):
            hidden |= node.captures
        elif isinstance(node, tree.Call):
            hidden |= pattern.tree.captures
    return hidden


class _Comparer:
    """Follows the matches of the two branches of `both`."""

    def __init__(self, both: Pattern, tracked: int, budget: Budget) -> None:
        self._pattern, self._budget = both, budget
        self._nfa = PrioritizedNfa(both, budget, tracked)
        self._dfa = ReverseDfa(self._nfa)
        self._parents: dict[_Place, tuple[int, _Place] | None] = {}

    def difference(self) -> Difference | None:
        """One of the match if there is any, and else one of a group."""
        of_a_group = None
        for steps in self._dfa.growing():
            for found in self._differences(steps):
                if found.is_of_the_match:
                    return found
                of_a_group = of_a_group or found
        return of_a_group

    def _differences(self, steps: list[list[Step]]) -> Iterator[Difference]:
        nfa, has_one_of_a_group = self._nfa, False
        one, other = nfa.options(nfa.start)
        contexts = range(len(nfa.holding))
        places = [_Place(one, other, at, rest) for at in contexts for rest in range(len(steps))]
        self._parents = dict.fromkeys(places)
        for place in places:  # Grows as it goes.
            for step, outcomes in self._next_steps(place, steps):
                self._budget.check()
                succeeds = [outcomes[node] == SUCCESS for node in (place.one, place.other)]
                if not any(succeeds):
                    continue
                if not all(succeeds):
                    yield self._shown(place, step, is_of_the_match=True)
                    continue
                marks, read = nfa.marks_taken(place.one, outcomes)
                other_marks, other_read = nfa.marks_taken(place.other, outcomes)
                apart = _still_apart(place.apart, marks, other_marks)
                if (read in nfa.reads) != (other_read in nfa.reads):
                    yield self._shown(place, step, is_of_the_match=True)
                elif step and read in nfa.reads:
                    nodes, context = (nfa.after[read], nfa.after[other_read]), place.context
                    kept = frozenset() if has_one_of_a_group else apart
                    after = _Place(*nodes, step.contexts[context], step.rest, kept)
                    if after not in self._parents:
                        self._parents[after] = step.symbols, place
                        places.append(after)
                elif apart and not has_one_of_a_group:
                    has_one_of_a_group = True
                    yield self._shown(place, step, is_of_the_match=False)

    def _next_steps(
        self, place: _Place, steps: list[list[Step]]
    ) -> Iterator[tuple[Step | None, bytes]]:
        """What can come next at a place, with the outcomes there. None is the string's end."""
        if place.rest == 0:
            yield None, self._dfa.at_end[place.context]
        for step in steps[place.rest]:
            yield step, step.outcomes[place.context]

    def _shown(self, place: _Place, step: Step | None, *, is_of_the_match: bool) -> Difference:
        labels = [step.symbols, *self._dfa.shortest_rest(step.rest)] if step else []
        while parent := self._parents[place]:
            symbols, place = parent
            labels.insert(0, symbols)
        labels[:0] = self._nfa.shortest_start(place.context)
        text = text_of_codes(self._pattern, codes_of_labels(self._nfa, labels))
        return Difference(text, is_of_the_match)


def _still_apart(
    apart: frozenset[_End], marks: Iterable[Mark], other_marks: Iterable[Mark]
) -> frozenset[_End]:
    """The ends of groups that differ once each match has passed its marks at one position."""
    one, other = _last_actions(marks), _last_actions(other_marks)
    touched = one.keys() | other.keys()
    return (apart - touched) | {end for end in touched if one.get(end) != other.get(end)}


def _last_actions(marks: Iterable[Mark]) -> dict[_End, Action]:
    last: dict[_End, Action] = {}
    for action, argument, _ in marks:
        if action is Action.CLEAR:
            for number in members(argument):
                last[number, Action.OPEN] = last[number, Action.CLOSE] = action
        else:
            last[argument, action] = action
    return last

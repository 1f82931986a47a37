"""Branches that no match takes, because the engine prefers another or they cannot hold there."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise, product
from typing import NamedTuple

from faxp.automata.match.backtrack import Backtracker, Match
from faxp.budget import Budget
from faxp.editing.edits import Rewrite, without_branch
from faxp.errors import OutOfTime, Span
from faxp.examples.generate import sample, written_nodes
from faxp.syntax import tree
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text
from faxp.warnings.approximation import Approximation
from faxp.warnings.prioritized import SUCCESS, PrioritizedNfa
from faxp.warnings.reverse_dfa import ReverseDfa

_Branch = tuple[tree.Choice, int]


class DeadBranch(NamedTuple):
    span: Span
    hider: Span | None  # The earlier branch that is taken in its place.
    witness: Text | None  # A string that it was written for.
    shorter: Text | None  # The match in the witness, if that stops early: it should come first.
    rewrites: tuple[Rewrite, ...]
    reads: bool = True  # It is more than an anchor, or nothing.


def find_dead_branches(index: TreeIndex, budget: Budget) -> list[DeadBranch]:
    """Where the budget runs out, only the words that stand twice."""
    pattern = index.pattern
    choices = [n for n in written_nodes(index) if isinstance(n, tree.Choice) and n.bars]
    if not choices or any(isinstance(node, tree.Call) for node in index.nodes):
        return []
    found = dict(each for choice in choices for each in _repeated(index, choice))
    with suppress(OutOfTime):
        if not Approximation(pattern, endless=False).doubt:
            suspects = dict(_suspects(index, choices, budget))
            never = _never_taken(pattern, set(suspects) - set(found), budget)
            found |= {branch: suspects[branch] for branch in never}
    dead = {choice.branches[at] for choice, at in found}
    return sorted(
        each
        for (choice, _), each in found.items()
        # A branch that only keeps an atomic group from trying others has its use.
        if dead.isdisjoint(index.around(choice)) and (each.hider or not pattern.has_atomic)
    )


def _repeated(index: TreeIndex, choice: tree.Choice) -> Iterator[tuple[_Branch, DeadBranch]]:
    """Words that stand twice in a choice, which takes no automaton to see."""
    first: dict[tuple[object, ...], int] = {}
    for at, branch in enumerate(choice.branches):
        items = branch.items if isinstance(branch, tree.Sequence) else (branch,)
        word = tuple(item.chars for item in items if isinstance(item, tree.Chars))
        if word and len(word) == len(items) and first.setdefault(word, at) != at:
            own, hider = (index.branch_span(choice, each) for each in (at, first[word]))
            removal, text = without_branch(index, choice, at).rewrites, sample(index, choice, at)
            yield (choice, at), DeadBranch(own, hider, text, None, removal)


def _suspects(
    index: TreeIndex, choices: Sequence[tree.Choice], budget: Budget
) -> Iterator[tuple[_Branch, DeadBranch]]:
    """Each branch that a string written for it does not take."""
    matcher = Backtracker(index.pattern, budget)
    for choice in choices:
        for at in range(len(choice.branches)):
            match = matcher.match(text := sample(index, choice, at), budget)
            read = {piece.span.start for piece in (match.pieces if match else ()) if piece}
            own = index.branch_span(choice, at)
            # After an empty match, a search for all of them tries for a longer one there.
            is_empty = match and text and match.groups[0].start == match.groups[0].end
            if not (is_empty or any(own.start <= start < own.end for start in read)):
                yield (choice, at), _described(index, (choice, at), text, match, read)


def _never_taken(pattern: Pattern, suspects: set[_Branch], budget: Budget) -> set[_Branch]:
    """Follows the path of every match, wherever in a string the search is started."""
    if not suspects:
        return suspects
    dfa = ReverseDfa(nfa := PrioritizedNfa(pattern, budget))
    for steps in dfa.growing():
        places = list(product([nfa.start], range(len(nfa.holding)), range(len(steps))))
        seen = set(places)
        for node, context, rest in places:  # Grows as it goes.
            ways = [(step.outcomes[context], step) for step in steps[rest]]
            for outcomes, step in [*ways, *[(dfa.at_end[context], None)] * (not rest)]:
                budget.check()
                if outcomes[node] == SUCCESS:
                    branches, read = nfa.taken(node, outcomes)
                    suspects.difference_update(branches)
                    if step and read in nfa.reads:
                        place = nfa.after[read], step.contexts[context], step.rest
                        places += [place] * (place not in seen)
                        seen.add(place)
            if not suspects:
                return suspects
    return suspects


def _described(
    index: TreeIndex, branch: _Branch, text: Text, match: Match | None, read: set[int]
) -> DeadBranch:
    (choice, at), chain = branch, index.around(branch[0].branches[branch[1]])
    own, gone = index.branch_span(choice, at), without_branch(index, choice, at).rewrites
    rewrites = () if chain[0].captures else gone  # Later groups would get other numbers.
    rivals = (
        (holder, index.extents[other])
        for child, holder in pairwise(chain)
        if isinstance(holder, tree.Choice) and child in holder.branches
        for other in holder.branches[: holder.branches.index(child)]
        if other in index.extents
    )
    taken = (each for each in rivals if any(each[1].start <= r < each[1].end for r in read))
    empty = (
        (choice, index.branch_span(choice, earlier))
        for earlier in range(at)
        if choice.branches[earlier].is_optional and match and match.groups[0].end < len(text)
    )
    holder, hider = next(taken, None) or next(empty, (None, None))
    if not (match and hider):
        return DeadBranch(own, None, None, None, rewrites, bool(chain[0].width.most))
    if match.groups[0].end == len(text):
        return DeadBranch(own, hider, text, None, rewrites)
    moved = (Span(hider.start, hider.start), index.pattern.source.excerpt(own) + "|"), *gone
    can_move = rewrites and holder is choice
    return DeadBranch(own, hider, text, text[slice(*match.groups[0])], moved if can_move else ())

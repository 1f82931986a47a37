"""Branches that no match takes, because the engine prefers another or they cannot hold there."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

from faxp.automata.match.backtrack import Backtracker, Match
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.editing.comparison import Comparison
from faxp.editing.edits import EditKind, PatternEdit, Rewrite, without_branch
from faxp.editing.search import applied, unedited
from faxp.errors import Span
from faxp.examples.generate import reaching, sample, with_lookarounds, written, written_nodes
from faxp.syntax import tree
from faxp.syntax.pattern import Pattern
from faxp.syntax.source import Units
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text
from faxp.warnings.approximation import Approximation, rebuilt
from faxp.warnings.prioritized import SUCCESS, PrioritizedNfa
from faxp.warnings.reverse_dfa import ReverseDfa, Step
from faxp.warnings.rival_branches import rivals_in

_Branch = tuple[tree.Choice, int]
_Rivals = dict[_Branch, list[int]]
_SHORT = 40  # Characters of a pattern.
_FEW_BRANCHES = 6


class DeadBranch(NamedTuple):
    span: Span
    choice: Span
    hider: Span | None  # The earlier branch that is taken in its place.
    witness: Text | None  # A string that it was written for.
    shorter: Text | None  # The match in the witness, if that stops early: it should come first.
    rewrites: tuple[Rewrite, ...]
    reads: bool = True  # It is more than an anchor, or nothing.


def find_dead_branches(
    index: TreeIndex, budget: Budget, *, is_piece: bool = False
) -> list[DeadBranch]:
    """The branches that no match takes. Raises `OutOfTime` if the budget is too small to tell.

    In a piece of another pattern, or where the longest match wins, only the words that stand
    twice are sure to be dead.
    """
    pattern = index.pattern
    choices = [n for n in written_nodes(index) if isinstance(n, tree.Choice) and n.bars]
    if not choices or any(isinstance(node, tree.Call) for node in index.nodes):
        return []
    found = dict(each for choice in choices for each in _repeated(index, choice))
    if not (
        is_piece or pattern.semantics.is_longest or Approximation(pattern, endless=False).doubt
    ):
        rivals = {(choice, at): some for choice in choices for at, some in rivals_in(index, choice)}
        suspects = dict(_suspects(index, choices, rivals, budget))
        if open_ones := set(suspects) - set(found):
            pruned, places = _pruned(index, open_ones, rivals)
            asked = {new for new, old in places.items() if old in open_ones}
            never = [places[each] for each in _never_taken(pruned, asked, budget)]
            found |= {each: _checked(index, each, suspects[each], budget) for each in never}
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
            whole = index.extents[choice]
            removal, text = without_branch(index, choice, at).rewrites, sample(index, choice, at)
            yield (choice, at), DeadBranch(own, whole, hider, text, None, removal)


def _suspects(
    index: TreeIndex, choices: Sequence[tree.Choice], rivals: _Rivals, budget: Budget
) -> Iterator[tuple[_Branch, DeadBranch]]:
    """Each branch that may be dead, and that a string written for it does not take."""
    wanted = list(_worth_trying(index, choices, rivals))
    if not wanted:
        return
    matcher = Backtracker(index.pattern, budget)
    is_bytes = index.pattern.source.units is Units.BYTES
    for (choice, at), needs_a_hider in wanted:
        plan = reaching(index, choice, at)
        match = matcher.match(text := written(index, plan, is_bytes), budget)
        if (
            not match
            and (longer := written(index, with_lookarounds(index, plan), is_bytes)) != text
        ):
            match = matcher.match(text := longer, budget)
        read = {piece.span.start for piece in (match.pieces if match else ()) if piece}
        own = index.branch_span(choice, at)
        # After an empty match, a search for all of them tries for a longer one there.
        is_empty = match and text and match.groups[0].start == match.groups[0].end
        if not (is_empty or any(own.start <= start < own.end for start in read)):
            suspect = _described(index, (choice, at), text, match, read)
            if suspect.hider or not needs_a_hider:
                yield (choice, at), suspect


def _worth_trying(
    index: TreeIndex, choices: Sequence[tree.Choice], rivals: _Rivals
) -> Iterator[tuple[_Branch, bool]]:
    """The branches that may be dead, each with whether only a rival could make it so.

    These are all of a short pattern, and of a longer one those with a rival or an anchor.
    """
    is_short = len(index.pattern.source.scanned) <= _SHORT
    anchors = (each for each in index.assertions if index.text(each) in ("^", "$"))
    anchored = {node for each in anchors for node in index.around(each) if node.width.most}
    contested = {choice.branches[at] for choice, at in rivals}
    for choice in choices:
        is_inside = not contested.isdisjoint(index.around(choice))
        for at, branch in enumerate(choice.branches):
            if is_short or branch in anchored:
                yield (choice, at), False
            elif is_inside or branch in contested:
                yield (choice, at), True


def _pruned(
    index: TreeIndex, suspects: set[_Branch], rivals: _Rivals
) -> tuple[Pattern, dict[_Branch, _Branch]]:
    """The pattern with only the suspects and their rivals in the choices that hold them all, and
    each of its branches by its place in the whole. A match that takes a suspect does so here too.
    """
    kept: dict[tree.Node, set[int]] = {}
    chains = [index.around(choice.branches[at]) for choice, at in suspects]
    for chain in chains:
        for child, holder in pairwise(chain):
            if isinstance(holder, tree.Choice):
                at = holder.branches.index(child)
                kept.setdefault(holder, set()).update([at, *rivals.get((holder, at), ())])

    def can_be_pruned(choice: tree.Node) -> bool:
        holders = index.around(choice)
        is_repeated = any(isinstance(each, tree.Repeat) and each.most != 1 for each in holders)
        return not is_repeated and all(choice in chain for chain in chains)

    places: dict[_Branch, _Branch] = {}

    def copy(node: tree.Node) -> tree.Node:
        if not any(node in chain for chain in chains):
            return node
        if not isinstance(node, tree.Choice) or node not in kept:
            return rebuilt(node, [copy(child) for child in node.children])
        is_pruned = len(node.branches) > _FEW_BRANCHES and not index.pattern.has_atomic
        numbers = sorted(kept[node]) if is_pruned and can_be_pruned(node) else None
        numbers = numbers or list(range(len(node.branches)))
        new = tree.Choice(tuple(copy(node.branches[at]) for at in numbers), node.bars)
        places.update({(new, rank): (node, at) for rank, at in enumerate(numbers)})
        return new

    return replace(index.pattern, tree=with_room(lambda: copy(index.pattern.tree))), places


def _never_taken(pattern: Pattern, suspects: set[_Branch], budget: Budget) -> set[_Branch]:
    """Follows the path of every match, wherever in a string the search is started."""
    dfa = ReverseDfa(nfa := PrioritizedNfa(pattern, budget))
    for steps in dfa.growing():
        places = list(product([nfa.start], range(len(nfa.holding)), range(len(steps))))
        seen = set(places)
        for node, context, rest in places:  # Grows as it goes.
            ways: list[tuple[bytes, Step | None]] = [(s.outcomes[context], s) for s in steps[rest]]
            if not rest:
                ways.append((dfa.at_end[context], None))
            for outcomes, step in ways:
                budget.check()
                if outcomes[node] == SUCCESS:
                    branches, read = nfa.taken(node, outcomes)
                    suspects.difference_update(branches)
                    if step and read in nfa.reads:
                        place = nfa.after[read], step.contexts[context], step.rest
                        if place not in seen:
                            places.append(place)
                            seen.add(place)
            if not suspects:
                return suspects
    return suspects


def _described(
    index: TreeIndex, branch: _Branch, text: Text, match: Match | None, read: set[int]
) -> DeadBranch:
    (choice, at), chain = branch, index.around(branch[0].branches[branch[1]])
    own, gone = index.branch_span(choice, at), without_branch(index, choice, at).rewrites
    whole = index.extents.get(choice, own)
    rewrites = () if chain[0].captures else gone  # Later groups would get other numbers.
    rivals = (
        (holder, index.extents[other])
        for child, holder in pairwise(chain)
        if isinstance(holder, tree.Choice) and child in holder.branches
        for other in holder.branches[: holder.branches.index(child)]
        if other in index.extents
    )
    taken: Iterator[tuple[tree.Choice, Span]] = (
        each for each in rivals if any(each[1].start <= r < each[1].end for r in read)
    )
    # In a repeat, several branches may share the text. The one that starts it is named.
    order = [piece.span.start for piece in (match.pieces if match else ()) if piece]
    taken = iter(sorted(taken, key=lambda each: [r in range(*each[1]) for r in order].index(True)))
    empty = (
        (choice, index.branch_span(choice, earlier))
        for earlier in range(at)
        if choice.branches[earlier].is_optional and match and match.groups[0].end < len(text)
    )
    holder, hider = next(taken, None) or next(empty, (None, None))
    if not (match and hider):
        return DeadBranch(own, whole, None, None, None, rewrites, bool(chain[0].width.most))
    if match.groups[0].end == len(text):
        return DeadBranch(own, whole, hider, text, None, rewrites)
    moved = (
        (Span(hider.start, hider.start), index.pattern.source.excerpt(own) + index.speller.bar),
        *gone,
    )
    can_move = rewrites and holder is choice and not index.pattern.has_atomic
    return DeadBranch(
        own, whole, hider, text, text[slice(*match.groups[0])], moved if can_move else ()
    )


def _checked(index: TreeIndex, branch: _Branch, dead: DeadBranch, budget: Budget) -> DeadBranch:
    """A dead branch that is to be moved up only if that does change the match in its witness."""
    if not (dead.rewrites and dead.witness and dead.shorter is not None):
        return dead
    old = unedited(index.pattern, budget)
    moved = applied(old, [PatternEdit(EditKind.MOVE_BRANCH, "", "", dead.rewrites)], budget)
    if moved and any(Comparison(old.matcher, moved.matcher, budget).changes([dead.witness])):
        return dead
    return dead._replace(shorter=None, rewrites=without_branch(index, *branch).rewrites)

"""A rewrite that takes the exponential time out of a pattern, and leaves the strings that match."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations, islice, permutations
from typing import NamedTuple

from faxp import limits
from faxp.budget import Budget
from faxp.editing.class_edits import without
from faxp.editing.comparison import Change, Comparison
from faxp.editing.edits import (
    EditKind,
    PatternEdit,
    made_possessive,
    recounted,
    rewrite,
    without_branch,
)
from faxp.editing.search import Candidate, Progress, Proposal, search, unedited
from faxp.errors import Error, OutOfTime, Span
from faxp.examples.generate import covering_strings
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, common_end, common_start, like
from faxp.warnings.backtracking import Exponential, find_exponential

_MOST_ROUNDS = 7
_MOST_EDITS, _MOST_PAIRS = 60, 80
_MOST_STEPS = limits.MAX_WARNING_STEPS * 2 // 3
_Editor = Callable[[TreeIndex, list[tree.Node]], Iterator[Proposal]]


class Rewritten(NamedTuple):
    text: str  # The whole pattern.
    keeps_groups: bool  # On the strings that were tried, each group captures what it did.


def find_rewrite(pattern: Pattern, fault: Exponential, budget: Budget) -> Rewritten | None:
    """Proved to match the same strings, in its mode and as a whole, and not to be exponential."""
    # Older engines have no possessive repeats, so those come last.
    with suppress(OutOfTime):
        if found := _Rewriter(pattern, fault, budget.of_checks(_MOST_STEPS)).best(_edits):
            return found
    return _Rewriter(pattern, fault, budget).best(_possessives)


class _Rewriter:
    def __init__(self, pattern: Pattern, fault: Exponential, budget: Budget) -> None:
        self._first, self._budget = unedited(pattern, budget), budget
        self._samples, self._faults = _samples(pattern, fault), {self._first: fault}
        self._modes = list(dict.fromkeys((Mode.FULLMATCH, pattern.mode)))
        self._best: Rewritten | None = None

    def best(self, editor: _Editor) -> Rewritten | None:
        """The first single edit that keeps the groups too, or else the first rewrite."""

        def propose(earlier: Candidate) -> Iterator[Proposal]:
            for proposal in editor(*_within_loop(earlier.pattern, self._faults[earlier])):
                if self._best and (len(proposal) > 1 or earlier is not self._first):
                    return
                yield proposal

        for found in search(self._first, propose, self._goal, self._budget, rounds=_MOST_ROUNDS):
            self._best = Rewritten(found.pattern.source.text, not any(self._changes(found)))
            if self._best.keeps_groups:
                break
        return self._best

    def _changes(self, candidate: Candidate) -> Iterator[Change]:
        comparison = Comparison(self._first.matcher, candidate.matcher, self._budget)
        return (each for mode in self._modes for each in comparison.changes(self._samples, mode))

    def _goal(self, candidate: Candidate) -> Progress:
        earlier, new = candidate.earlier, candidate.pattern
        assert earlier is not None
        if new.groups.keys() != earlier.pattern.groups.keys():
            return Progress.MISSED
        with suppress(Error):
            # Once there is a rewrite, only one that keeps the groups is better.
            if any(each.group == 0 or self._best for each in self._changes(candidate)):
                return Progress.MISSED
            comparison = Comparison(earlier.matcher, candidate.matcher, self._budget)
            if not all(map(comparison.keeps_verdicts, self._modes)):
                return Progress.MISSED
            if (rest := find_exponential(new, self._budget, witness=False)) is None:
                return Progress.MET
            self._faults[candidate], left = rest, self._faults[earlier]
            if rest.attack[:3] != left.attack[:3] or rest.loop.start != left.loop.start:
                return Progress.NEARER
        return Progress.MISSED


def changed_part(old: str, new: str) -> tuple[Span, str]:
    """The one stretch of a text that has to be replaced, and what by."""
    start = common_start(old, new)
    tail = common_end(old[start:], new[start:])
    return Span(start, len(old) - tail), new[start : len(new) - tail]


def _samples(pattern: Pattern, fault: Exponential) -> list[Text]:
    prefix, pump, suffix, _ = fault.attack
    pumped: list[Text] = [prefix + pump * n + end for n in (1, 3) for end in (suffix, pump[:0])]  # type: ignore[operator]
    usual = list(islice(covering_strings(pattern), 12))
    doubled = (text + like(text, " ") + text for text in usual[:2])  # type: ignore[operator]
    return list(dict.fromkeys([*usual, *pumped, *doubled]))


def _within_loop(pattern: Pattern, fault: Exponential) -> tuple[TreeIndex, list[tree.Node]]:
    """The nodes of a fault's loop, its rivals first."""
    index = TreeIndex(pattern)
    inside = [
        node
        for node in index.nodes
        if (span := index.extents.get(node))
        and fault.loop.start <= span.start
        and span.end <= fault.loop.end
    ]
    return index, sorted(inside, key=lambda node: index.extents[node] not in fault.rivals)


def _possessives(index: TreeIndex, inside: list[tree.Node]) -> Iterator[Proposal]:
    for node in inside:
        if isinstance(node, tree.Repeat):
            yield from ([edit] for edit in made_possessive(index, node))


def _edits(index: TreeIndex, inside: list[tree.Node]) -> Iterator[Proposal]:
    """Single edits, and then pairs of them."""
    repeats = [node for node in inside if isinstance(node, tree.Repeat) and node.counts]
    plain = [*_recountings(index, repeats), *_partings(index, inside), *_hoistings(index, repeats)]
    singles = plain[:_MOST_EDITS]
    yield from ([edit] for edit in singles)
    yield from islice((pair for pair in combinations(singles, 2) if _are_apart(*pair)), _MOST_PAIRS)


def _are_apart(one: PatternEdit, other: PatternEdit) -> bool:
    return all(
        a.end <= b.start or b.end <= a.start for a, _ in one.rewrites for b, _ in other.rewrites
    )


def _recountings(index: TreeIndex, repeats: list[tree.Repeat]) -> Iterator[PatternEdit]:
    for repeat in repeats:
        fewest, most = repeat.fewest, repeat.most
        for bounds in dict.fromkeys([(fewest, max(fewest, 1)), (1, 1), (1, most), (fewest, None)]):
            if bounds != (fewest, most) and (bounds[0] >= fewest):
                yield recounted(index, EditKind.NARROW, repeat, *bounds)
        if not fewest and repeat.span and not repeat.captures:
            yield rewrite(index, EditKind.REMOVE, repeat.span, "")


def _partings(index: TreeIndex, nodes: list[tree.Node]) -> Iterator[PatternEdit]:
    """Edits after which two pieces no longer take the same: a branch goes, or a class shrinks."""
    for choice in (node for node in nodes if isinstance(node, tree.Choice) and node.bars):
        for at in range(len(choice.branches)):
            yield without_branch(index, choice, at)
    pieces = [node for node in nodes if isinstance(node, tree.Chars)][:_MOST_EDITS]
    for one, other in permutations(pieces, 2):
        shared = one.chars & other.chars
        if shared and len(shared.bounds) < 10:
            for new in islice(without(index, one, shared), 1):
                if len(new) < 40:
                    yield rewrite(index, EditKind.NARROW, index.extents[one], new)


def _hoistings(index: TreeIndex, repeats: list[tree.Repeat]) -> Iterator[PatternEdit]:
    r"""`(\s*a\s*)+` as `\s*(a\s*)+`: what both ends of a turn may read, only one has to."""
    opener, closer = index.pattern.flavor.spellings.group.split("{}")
    for repeat in repeats:
        items = repeat.body.body.children if isinstance(repeat.body, tree.Group) else ()
        if not (repeat.span and items[1:] and isinstance(repeat.body.children[0], tree.Sequence)):
            continue
        start, end = (Span(at, at) for at in repeat.span)
        for item, place in ((items[0], start), (items[-1], end)):
            if isinstance(item, tree.Repeat) and item.span and not (item.fewest or item.captures):
                text, gone = index.text(item), (item.span, "")
                yield PatternEdit(EditKind.CHANGE, "", "", (gone, (place, text)))
                if not repeat.fewest and repeat.counts and repeat.most is None:
                    before, after = (text, "") if place is start else ("", text)
                    counts = Span(repeat.counts.start, end.end)
                    rewrites = (start, opener + before), gone, (counts, f"+{after}{closer}?")
                    yield PatternEdit(EditKind.CHANGE, "", "", rewrites)

"""A rewrite that takes the exponential time out of a pattern, and leaves the strings that match."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, combinations, islice, pairwise, permutations
from typing import NamedTuple

from faxp import limits
from faxp.automata.match.backtrack import Backtracker
from faxp.budget import Budget
from faxp.errors import Error, OutOfTime, Span
from faxp.examples.generate import covering_strings
from faxp.repair.inclusion import includes
from faxp.repair.pattern_edits import RepairKind, Rewrite, recounted, without_branch
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.classes import class_items, class_without, with_items
from faxp.syntax.pattern import Pattern, reworded
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, common_end, common_start, like
from faxp.warnings.backtracking import Exponential, find_exponential

_MOST_ROUNDS = 6
_MOST_EDITS, _MOST_PAIRS = 60, 80
_MOST_STEPS = limits.MAX_WARNING_STEPS * 2 // 3
_Edit = tuple[Rewrite, ...]
_Editor = Callable[[TreeIndex, list[tree.Node]], Iterator[_Edit]]


class Rewritten(NamedTuple):
    text: str  # The whole pattern.
    keeps_groups: bool  # On the strings that were tried, each group captures what it did.


def find_rewrite(pattern: Pattern, fault: Exponential, budget: Budget) -> Rewritten | None:
    """Proved to match the same strings, in its mode and as a whole, and not to be exponential."""
    samples = _samples(pattern, fault)
    matcher = Backtracker(pattern, budget)
    results = [_groups(matcher, text, budget) for text in samples]
    matcher = Backtracker(_whole(pattern), budget)
    whole = [_groups(matcher, text, budget) for text in samples]

    def likeness(new: Pattern) -> int:
        """0 if a sample's match differs, 1 if only its groups do, and else 2."""
        score = 2
        for form, wanted in ((new, results), (_whole(new), whole)):
            other = Backtracker(form, budget)
            for text, groups in zip(samples, wanted, strict=True):
                if (found := _groups(other, text, budget)).get(0) != groups.get(0):
                    return 0
                score = min(score, 1 + (found == groups))
        return score

    def search(
        old: Pattern, left: Exponential, rounds: int, edits: _Editor, budget: Budget
    ) -> Rewritten | None:
        best, partly = None, []
        for edit in edits(*_within_loop(old, left)):
            budget.check()
            with suppress(Error):
                new = reworded(old, old.source.rewritten(edit))
                score = likeness(new) if new.groups.keys() == old.groups.keys() else 0
                if score > bool(best) and _is_equivalent(old, new, budget):
                    if (rest := find_exponential(new, budget, witness=False)) is None:
                        best = Rewritten(new.source.text, score == 2)
                    elif rest.attack[:3] != left.attack[:3] or rest.loop.start != left.loop.start:
                        partly.append((score, new, rest))
            if best and (best.keeps_groups or len(edit) > 1):
                break
        for _, new, rest in sorted(partly, key=lambda each: -each[0])[: 2 if rounds else 0]:
            best = best or search(new, rest, rounds - 1, edits, budget)
        return best

    # Older engines have no possessive repeats, so those come last.
    with suppress(OutOfTime):
        if found := search(pattern, fault, _MOST_ROUNDS, _edits, budget.of_checks(_MOST_STEPS)):
            return found
    if not pattern.flavor.has_possessive:
        return None
    return search(pattern, fault, _MOST_ROUNDS, _possessives, budget)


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


def _groups(matcher: Backtracker, text: Text, budget: Budget) -> dict[int, Span]:
    return match.groups if (match := matcher.match(text, budget)) else {}


def _whole(pattern: Pattern) -> Pattern:
    return replace(pattern, mode=Mode.FULLMATCH)


def _is_equivalent(old: Pattern, new: Pattern, budget: Budget) -> bool:
    forms = dict.fromkeys((Mode.FULLMATCH, old.mode))
    pairs = (permutations((replace(old, mode=mode), replace(new, mode=mode))) for mode in forms)
    return all(includes(one, other, budget) for one, other in chain.from_iterable(pairs))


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


def _possessives(index: TreeIndex, inside: list[tree.Node]) -> Iterator[_Edit]:
    for node in inside:
        if isinstance(node, tree.Repeat) and node.span and node.counts and not node.lazy:
            yield ((Span(node.span.end, node.span.end), "+"),)


def _edits(index: TreeIndex, inside: list[tree.Node]) -> Iterator[_Edit]:
    """Single edits, and then pairs of them."""
    repeats = [node for node in inside if isinstance(node, tree.Repeat) and node.counts]
    plain = [*_recountings(index, repeats), *_partings(index, inside), *_hoistings(index, repeats)]
    yield from (singles := plain[:_MOST_EDITS])
    pairs = (tuple(sorted(one + other)) for one, other in combinations(singles, 2))
    apart = (edit for edit in pairs if all(a.end <= b.start for (a, _), (b, _) in pairwise(edit)))
    yield from islice(apart, _MOST_PAIRS)


def _recountings(index: TreeIndex, repeats: list[tree.Repeat]) -> Iterator[_Edit]:
    for repeat in repeats:
        fewest, most = repeat.fewest, repeat.most
        for bounds in dict.fromkeys([(fewest, max(fewest, 1)), (1, 1), (1, most), (fewest, None)]):
            if bounds != (fewest, most) and (bounds[0] >= fewest):
                yield recounted(index, RepairKind.NARROW, repeat, *bounds).rewrites
        if not fewest and repeat.span and not repeat.captures:
            yield ((repeat.span, ""),)


def _partings(index: TreeIndex, nodes: list[tree.Node]) -> Iterator[_Edit]:
    """Edits after which two pieces no longer take the same: a branch goes, or a class shrinks."""
    for choice in (node for node in nodes if isinstance(node, tree.Choice) and node.bars):
        for at in range(len(choice.branches)):
            yield (without_branch(index, choice, at),)
    pieces = [node for node in nodes if isinstance(node, tree.Chars)][:_MOST_EDITS]
    for one, other in permutations(pieces, 2):
        written, shared = index.text(one), one.chars & other.chars
        if shared and shared != one.chars and len(shared.bounds) < 10:
            if written.startswith("[^"):
                options = [with_items(written, [index.speller.ranges(shared)])]
            elif class_items(written):
                options = list(class_without(index.speller, written, shared))[:1]
            else:
                options = [index.speller.spell((one.chars - shared) & index.speller.universe)]
            yield from (((index.extents[one], new),) for new in options if len(new) < 40)


def _hoistings(index: TreeIndex, repeats: list[tree.Repeat]) -> Iterator[_Edit]:
    r"""`(\s*a\s*)+` as `\s*(a\s*)+`: what both ends of a turn may read, only one has to."""
    for repeat in repeats:
        items = repeat.body.body.children if isinstance(repeat.body, tree.Group) else ()
        if not (repeat.span and items[1:] and isinstance(repeat.body.children[0], tree.Sequence)):
            continue
        start, end = (Span(at, at) for at in repeat.span)
        for item, place in ((items[0], start), (items[-1], end)):
            if isinstance(item, tree.Repeat) and item.span and not (item.fewest or item.captures):
                yield tuple(sorted([(item.span, ""), (place, index.text(item))]))
                if not repeat.fewest and repeat.counts and repeat.most is None:
                    before, after = (index.text(item) * (place is at) for at in (start, end))
                    counts = Span(repeat.counts.start, end.end)
                    yield (start, f"(?:{before}"), (item.span, ""), (counts, f"+{after})?")

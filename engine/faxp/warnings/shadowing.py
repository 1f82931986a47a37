"""Patterns that are tried in turn at one place, and those that never get theirs.

A pattern's own examples mostly show that it wins. If none does, its automaton is held against those
of the patterns that took them, and each string that is left over either wins or names another.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from faxp.automata.compile.on_demand import OnDemandNfa
from faxp.automata.compile.program import program_of
from faxp.automata.graph import Graph, side_by_side
from faxp.automata.match.backtrack import Backtracker
from faxp.automata.nfa import Nfa
from faxp.automata.product import implies
from faxp.budget import Budget
from faxp.errors import UnsupportedError
from faxp.examples.difference import only_in_first
from faxp.examples.generate import covering_strings
from faxp.memo import cached_property
from faxp.results.finder import Finder
from faxp.syntax import tree
from faxp.syntax.charset import ALL_TEXT, CharSet
from faxp.syntax.pattern import Pattern
from faxp.text import as_text

_MOST_EXAMPLES = 8


class Alternative:
    """A pattern in the mode `match`, which is tried at any place of a text."""

    def __init__(self, pattern: Pattern) -> None:
        self.pattern = pattern
        self._backtracker: Backtracker | None = None

    @cached_property
    def first(self) -> CharSet:
        """All characters that a match may start with, and perhaps more."""
        root = self.pattern.tree
        return CharSet.union(set(_first_sets(root))) if root.width.fewest else ALL_TEXT

    @cached_property
    def reach_back(self) -> int:
        """At least as many characters as it may look at before its place."""
        looks = (n for n in tree.walk(self.pattern.tree) if isinstance(n, tree.Look) and n.behind)
        return max((_reach_back(look) for look in looks), default=0)

    def may_start(self, text: str, at: int) -> bool:
        return ord(text[at]) in self.first if at < len(text) else not self.pattern.tree.width.fewest

    def finder(self, text: str, budget: Budget) -> Finder:
        self._backtracker = self._backtracker or Backtracker(self.pattern, budget)
        return Finder(self.pattern, text, budget, self._backtracker)

    def matches(self, text: str, at: int, budget: Budget) -> bool:
        return self.may_start(text, at) and self.finder(text, budget).first(at) is not None

    def examples(self, budget: Budget) -> Iterator[str]:
        """A few texts at whose start it matches."""
        texts = map(as_text, islice(covering_strings(self.pattern), _MOST_EXAMPLES))
        return (text for text in texts if self.matches(text, 0, budget))

    def graph(self, skipped: int, budget: Budget) -> Graph:
        """The texts in which it matches after so many characters."""
        before = tree.Repeat(tree.Chars(ALL_TEXT), skipped, skipped)
        moved = replace(self.pattern, tree=tree.Sequence((before, self.pattern.tree)))
        return OnDemandNfa(program_of(moved)).graph(budget).trimmed()


def first_to_match(
    alternatives: Sequence[Alternative], text: str, at: int, budget: Budget
) -> int | None:
    return next((n for n, each in enumerate(alternatives) if each.matches(text, at, budget)), None)


def find_hiders(
    own: Alternative, earlier: Sequence[Alternative], budget: Budget
) -> dict[int, str | None]:
    """Earlier patterns of which one matches wherever this one does, each with a text that starts
    so if one is at hand. There are none if it wins somewhere, or never matches.

    Raises `LimitError` or `UnsupportedError` if that is not decided.
    """
    hiders: dict[int, str | None] = {}
    if not any(each.first & own.first for each in earlier):
        return {}
    for text in own.examples(budget):
        if (winner := first_to_match(earlier, text, 0, budget)) is None:
            return {}
        hiders.setdefault(winner, text)
    skipped = 0
    while skipped <= _context([own, *(earlier[at] for at in hiders)]):
        left = _left_over(own, [earlier[at] for at in hiders], skipped, budget)
        if left is None:
            skipped += 1
        elif (winner := first_to_match(earlier, left, skipped, budget)) is None:
            return {}
        elif winner in hiders:
            raise UnsupportedError("an earlier rule that may hide it is not modelled")
        else:
            hiders[winner] = None if skipped else left
    return dict(sorted(hiders.items()))


def _context(alternatives: Sequence[Alternative]) -> int:
    """After so many characters, none can tell that the text has a start."""
    return max(each.reach_back for each in alternatives)


def _left_over(
    own: Alternative, hiders: Sequence[Alternative], skipped: int, budget: Budget
) -> str | None:
    """A text in which only `own` matches after so many characters; None if there is none."""
    graphs = []
    for each in hiders:
        with suppress(UnsupportedError):
            graphs.append(each.graph(skipped, budget))
    graph, others = own.graph(skipped, budget), Nfa(side_by_side(graphs), ALL_TEXT, CharSet())
    if implies(graph, others, budget):
        return None
    codes = only_in_first(Nfa(graph, ALL_TEXT, CharSet()), others, budget, is_bytes=False)
    return None if codes is None else "".join(map(chr, codes))


def _reach_back(look: tree.Look) -> int:
    inner = (n for n in tree.walk(look) if isinstance(n, tree.Look) and n.behind)
    return int(min(sum(each.body.width.most for each in inner), 1000))


def _first_sets(root: tree.Node) -> Iterator[CharSet]:
    pending = [root]
    while pending:
        match node := pending.pop():
            case tree.Chars(chars):
                yield chars
            case tree.Sequence(items):
                reading = (at for at, item in enumerate(items) if item.width.fewest)
                pending += items[: next(reading, len(items)) + 1]
            case tree.Backreference() | tree.Call() | tree.Refused():
                yield ALL_TEXT
            case tree.Look():
                pass
            case _:
                pending += node.children

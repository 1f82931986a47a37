"""Proving causes: the string matches once each part may also read its stretch."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from operator import itemgetter
from typing import NamedTuple

from faxp.automata.match.reach import Reach, is_regular, pattern_matches
from faxp.budget import Budget
from faxp.causes.parts import Part
from faxp.syntax import tree
from faxp.syntax.charset import CharSet
from faxp.syntax.pattern import Pattern, flags_of
from faxp.syntax.tree import with_children
from faxp.syntax.tree_index import TreeIndex


class Claim(NamedTuple):
    """A part, or the class inside one, with the text that it may also read."""

    part: Part
    text: str
    atom: tree.Chars | None = None


class Prover:
    """Checks by matching that the blamed parts alone keep a string out."""

    def __init__(self, index: TreeIndex, reach: Reach, budget: Budget) -> None:
        self._index, self._pattern, self._reach, self._budget = index, index.pattern, reach, budget
        self.is_regular = is_regular(index.pattern.tree)

    def matches(self, claims: Iterable[Claim]) -> bool:
        """Whether the string matches once each claim's part may also read its stretch."""
        return pattern_matches(self.relaxed(claims), self._reach.text, self._budget, self._reach)

    def needed(self, claims: list[Claim]) -> list[Claim] | None:
        """A minimal part of the claims that lets the string match, the first dropped first."""
        if not self.matches(claims):
            return None
        while True:  # A part in an atomic group is not monotone, so one round may not be enough.
            before = len(claims)
            for claim in claims:
                if self.matches(fewer := [other for other in claims if other is not claim]):
                    claims = fewer
            if self.is_regular or len(claims) == before:
                return claims

    def relaxed(
        self, claims: Iterable[Claim], others: Iterable[tuple[tree.Node, tree.Node]] = ()
    ) -> Pattern:
        """The pattern with `(?:part|stretch)` for each claim, and `(?:node|other)` for `others`."""
        atoms: defaultdict[tree.Node, list[tree.Node]] = defaultdict(list)
        for node, other in others:
            atoms[node].append(other)
        parts: defaultdict[tree.Node, dict[Part, list[tree.Node]]] = defaultdict(dict)
        for part, text, atom in claims:
            literal = tree.Sequence(tuple(tree.Chars(self._alike(char)) for char in text))
            (atoms[atom] if atom else parts[part.alternative.holder].setdefault(part, [])).append(
                literal
            )
        changed = {holder for node in (*atoms, *parts) for holder in self._index.around(node)}
        groups = dict(self._pattern.groups)

        def rebuilt(node: tree.Node) -> tree.Node:
            if node not in changed:
                return node
            new = with_children(node, list(map(rebuilt, node.children)))
            if isinstance(new, tree.Group) and new.number and groups[new.number] is node:
                groups[new.number] = new
            new = tree.Choice((new, *atoms[node])) if node in atoms else new
            if node not in parts:
                return new
            items = list(new.children) if isinstance(node, tree.Sequence) else [new]
            for part in sorted(parts[node], key=itemgetter(1, 2), reverse=True):
                first, last = (
                    sum(len(u.items) for u in part.alternative.units[:at]) for at in part[1:]
                )
                own = tree.Sequence(tuple(items[first:last]))
                items[first:last] = [tree.Choice((own, *parts[node][part]))]
            return tree.Sequence(tuple(items))

        return replace(self._pattern, tree=rebuilt(self._pattern.tree), groups=groups)

    def _alike(self, char: str) -> CharSet:
        """What a character takes when it is written in the pattern, which may ignore case."""
        speller = self._index.speller
        is_folded = char.swapcase() != char and "i" in flags_of(self._pattern)
        return (is_folded and speller.read(speller.character(ord(char)), "i")) or CharSet.of(char)

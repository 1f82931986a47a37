"""Single explanations: the paper's ExtractAXp and ExtractCXp, and the singleton CXps.

The paper tests each position with an inclusion check over the whole string. Here one backward pass
records what each suffix can still do, so that each test on the way forward is a single step.
"""

from collections.abc import Callable, Set
from itertools import count
from typing import Any

from faxp.budget import Budget
from faxp.explain.frontiers import frontiers_for
from faxp.explain.question import Positions, Question


class Oracle:
    def __init__(self, question: Question, budget: Budget) -> None:
        self.question = question
        self.budget = budget
        self.frontiers = frontiers_for(question, budget)
        self.positions = frozenset(range(len(question.symbols)))
        self._kept_suffixes = self._extend_back([self.frontiers.end], frozenset())

    def extract_axp(self, kept: Set[int]) -> Positions | None:
        """A minimal part of `kept` that fixes the verdict; None if all of it does not."""
        frontiers = self.frontiers
        suffixes = self.suffixes(self.positions - kept)
        prefixes = frontiers.start
        if frontiers.flips(prefixes, suffixes[0]):
            return None
        axp = []
        for position, symbol in enumerate(self.question.symbols):
            freed = self._fill(prefixes, frontiers.append_any)
            if position in kept and frontiers.flips(freed, suffixes[position + 1]):
                axp.append(position)
                prefixes = frontiers.append(prefixes, symbol)
            else:
                prefixes = freed
        return tuple(axp)

    def extract_cxp(self, freed: Set[int]) -> Positions | None:
        """A minimal part of `freed` that can flip the verdict; None if all of it cannot."""
        frontiers = self.frontiers
        suffixes = self.suffixes(freed)
        prefixes = frontiers.start
        if not frontiers.flips(prefixes, suffixes[0]):
            return None
        cxp = []
        for position in range(max(freed) + 1):
            self.budget.check()
            kept = frontiers.append(prefixes, self.question.symbols[position])
            if position in freed and not frontiers.flips(kept, suffixes[position + 1]):
                cxp.append(position)
                prefixes = self._fill(prefixes, frontiers.append_any)
            else:
                prefixes = kept
        return tuple(cxp)

    def singleton_cxps(self) -> frozenset[int]:
        """The positions that can flip the verdict alone. They lie in every AXp."""
        frontiers = self.frontiers
        prefixes, found = frontiers.start, []
        for position, symbol in enumerate(self.question.symbols):
            freed = self._fill(prefixes, frontiers.append_any)
            if frontiers.flips(freed, self._kept_suffixes[position + 1]):
                found.append(position)
            prefixes = frontiers.append(prefixes, symbol)
        return frozenset(found)

    def suffixes(self, freed: Set[int]) -> list[Any]:
        """For each position and the end, the frontier of the text from there on."""
        return self._extend_back(self._kept_suffixes[max(freed, default=-1) + 1 :], freed)

    def _extend_back(self, tail: list[Any], freed: Set[int]) -> list[Any]:
        frontiers, symbols = self.frontiers, self.question.symbols
        table = tail[::-1]
        for position in range(len(symbols) - len(tail), -1, -1):
            if position in freed:
                table.append(self._fill(table[-1], frontiers.prepend_any))
            else:
                self.budget.check()
                table.append(frontiers.prepend(table[-1], symbols[position]))
        return table[::-1]

    def _fill(self, frontier: Any, add_any: Callable[[Any], Any]) -> Any:
        """Pass a freed position: any string of as many characters as the wildcard allows."""
        fewest, most = self.question.wildcard
        longest = add_any(frontier)
        reached = longest if fewest else self.frontiers.join(frontier, longest)
        for length in count(1):
            self.budget.check()
            if length == most:
                break
            longest = add_any(longest)
            reached, before = self.frontiers.join(reached, longest), reached
            if reached == before:
                break
        return reached

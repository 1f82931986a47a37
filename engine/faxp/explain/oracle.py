"""Single explanations: the paper's ExtractAXp and ExtractCXp, and the singleton CXps.

The paper tests each position with an inclusion check over the whole string. Here one backward pass
records what each suffix can still do, so that each test on the way forward is a single step.
"""

from collections.abc import Set
from typing import Any

from faxp import limits
from faxp.budget import Budget
from faxp.errors import LimitError
from faxp.explain.frontiers import frontiers_for
from faxp.explain.question import Positions, Question
from faxp.explain.single_edits import replaceable
from faxp.memo import cached_property


class Oracle:
    def __init__(self, question: Question, budget: Budget) -> None:
        self.question = question
        self.budget = budget
        self.frontiers = frontiers_for(question, budget)

    @cached_property
    def positions(self) -> frozenset[int]:
        return frozenset(self.budget.watching(range(len(self.question.symbols))))

    @cached_property
    def _kept_suffixes(self) -> list[Any]:
        return self.frontiers.of_each(self.question.accepting(self.budget))

    def extract_axp(self, kept: Set[int], tried: Set[int] | None = None) -> Positions | None:
        """A minimal part of `kept` that fixes the verdict; None if all of it does not.

        With `tried`, only those positions may be dropped, and the rest need not be minimal.
        """
        frontiers = self.frontiers
        suffixes = self.suffixes(self.positions - kept)
        prefixes = frontiers.start
        if frontiers.flips(prefixes, suffixes[0]):
            return None
        axp, untried = [], frozenset() if tried is None else kept - tried
        for position, symbol in enumerate(self.question.symbols):
            self.budget.check()
            if position not in untried:
                freed = frontiers.append_freed(prefixes)
                if position not in kept or not frontiers.flips(freed, suffixes[position + 1]):
                    prefixes = freed
                    continue
            axp.append(position)
            prefixes = frontiers.append(prefixes, symbol)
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
                prefixes = frontiers.append_freed(prefixes)
            else:
                prefixes = kept
        return tuple(cxp)

    def cxp_smaller_than(self, size: int) -> Positions | None:
        """A smallest CXp, if it has fewer than `size` positions."""
        frontiers, symbols = self.frontiers, self.question.symbols
        rows = [self._kept_suffixes]  # What each suffix can do with 0, 1, 2... positions freed.
        while not frontiers.flips(frontiers.start, rows[-1][0]):
            if len(rows) >= size:
                return None
            if len(rows) * len(symbols) * (self.question.nfa.size + 512) > limits.MAX_TABLE_BITS:
                raise LimitError("the smallest CXp is too large to find")
            row = [frontiers.end]
            for position in reversed(range(len(symbols))):
                self.budget.check()
                kept = frontiers.prepend(row[-1], symbols[position])
                row.append(frontiers.join(kept, frontiers.prepend_freed(rows[-1][position + 1])))
            rows.append(row[::-1])

        cxp, prefixes = [], frontiers.start
        for position, symbol in enumerate(symbols):
            self.budget.check()
            kept = frontiers.append(prefixes, symbol)
            if frontiers.flips(kept, rows[-1][position + 1]):
                prefixes = kept
            else:
                cxp.append(position)
                prefixes = frontiers.append_freed(prefixes)
                rows.pop()
        return tuple(cxp)

    @cached_property
    def singleton_cxps(self) -> frozenset[int]:
        """The positions that can flip the verdict alone. They lie in every AXp."""
        question, frontiers = self.question, self.frontiers
        if question.wildcard == (1, 1):
            return frozenset(replaceable(question, self.budget))
        flips_from, prepend_freed = frontiers.flips_from, frontiers.prepend_freed
        reached, suffixes = question.reached(self.budget), self._kept_suffixes
        found: list[int] = []
        for batch in self.budget.batches(range(len(question.symbols))):
            found += [
                at for at in batch if flips_from(reached[at], prepend_freed(suffixes[at + 1]))
            ]
        return frozenset(found)

    @cached_property
    def widest_prefixes(self) -> list[Any]:
        """The frontier up to each position and the end, with all but the singleton CXps freed."""
        frontiers, symbols, kept = self.frontiers, self.question.symbols, self.singleton_cxps
        append, append_freed, prefixes = frontiers.append, frontiers.append_freed, frontiers.start
        table = [prefixes]
        for batch in self.budget.batches(range(len(symbols))):
            table += [
                prefixes := append(prefixes, symbols[at]) if at in kept else append_freed(prefixes)
                for at in batch
            ]
        return table

    def singletons_suffice(self) -> bool:
        """If so they are the only AXp, and there is no other CXp."""
        is_all = len(self.singleton_cxps) == len(self.question.symbols)
        return is_all or not self.frontiers.flips(self.widest_prefixes[-1], self.frontiers.end)

    def suffixes(self, freed: Set[int], start: int = 0) -> list[Any]:
        """For each position from `start` and the end, the frontier of the text from there on."""
        frontiers, symbols = self.frontiers, self.question.symbols
        changed = max(freed, default=-1) + 1
        suffixes = self._kept_suffixes[changed]
        table = []
        for position in reversed(range(start, changed)):
            self.budget.check()
            if position in freed:
                suffixes = frontiers.prepend_freed(suffixes)
            else:
                suffixes = frontiers.prepend(suffixes, symbols[position])
            table.append(suffixes)
        return table[::-1] + self._kept_suffixes[changed:]

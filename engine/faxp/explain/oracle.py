"""The oracle of the paper's algorithms: can freeing these positions flip the verdict?

The paper tests each position with an inclusion check over the whole string. Here one backward pass
records what each suffix can still do, so that each test on the way forward is a single step.
"""

from collections.abc import Set
from typing import Any

from faxp.budget import Budget
from faxp.explain.frontiers import Frontiers, frontiers_for
from faxp.explain.question import Question
from faxp.explain.single_edits import replaceable
from faxp.memo import cached_property


class Oracle:
    def __init__(self, question: Question, budget: Budget) -> None:
        self.question = question
        self.budget = budget
        question.check_size()

    @cached_property
    def frontiers(self) -> Frontiers[Any]:
        return frontiers_for(self.question, self.budget)

    @cached_property
    def positions(self) -> frozenset[int]:
        return frozenset(self.budget.watching(range(len(self.question.symbols))))

    @cached_property
    def kept_suffixes(self) -> list[Any]:
        return self.frontiers.of_each(self.question.accepting(self.budget))

    @cached_property
    def singleton_cxps(self) -> frozenset[int]:
        """The positions that can flip the verdict alone. They lie in every AXp."""
        question = self.question
        if question.wildcard == (1, 1):
            return frozenset(replaceable(question, self.budget))
        flips_from, prepend_freed = self.frontiers.flips_from, self.frontiers.prepend_freed
        reached, suffixes = question.reached(self.budget), self.kept_suffixes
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
        for stop in self.budget.watching([*sorted(kept), len(symbols)]):
            while len(table) <= stop:
                if (wider := append_freed(prefixes)) == prefixes:  # So it stays, up to the stop.
                    table += [prefixes] * (stop + 1 - len(table))
                else:
                    table.append(prefixes := wider)
                    if not len(table) & 63:
                        self.budget.check()
            if stop < len(symbols):
                table.append(prefixes := append(prefixes, symbols[stop]))
        return table

    def singletons_suffice(self) -> bool:
        """Whether the singleton CXps fix the verdict. If so they are the only AXp and CXps."""
        is_all = len(self.singleton_cxps) == len(self.question.symbols)
        return is_all or not self.frontiers.flips(self.widest_prefixes[-1], self.frontiers.end)

    def suffixes(self, freed: Set[int], start: int = 0) -> list[Any]:
        """For each position from `start` and the end, the frontier of the text from there on."""
        frontiers, symbols = self.frontiers, self.question.symbols
        changed = max(freed, default=-1) + 1
        suffixes = self.kept_suffixes[changed]
        table = []
        for position in reversed(range(start, changed)):
            self.budget.check()
            if position in freed:
                suffixes = frontiers.prepend_freed(suffixes)
            else:
                suffixes = frontiers.prepend(suffixes, symbols[position])
            table.append(suffixes)
        return table[::-1] + self.kept_suffixes[changed:]

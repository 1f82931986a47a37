"""Algorithms 1 and 3 of the paper, ExtractAXp and ExtractCXp: one explanation, by deletion.

Each position in turn is dropped if the rest still do. For `ab` against `xb`, freeing `b` leaves the
string rejected and freeing `x` does not, so the AXp is {0}.
"""

from collections.abc import Set

from faxp import limits
from faxp.errors import LimitError
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions


def extract_axp(oracle: Oracle, kept: Set[int], tried: Set[int] | None = None) -> Positions | None:
    """A minimal part of `kept` that fixes the verdict; None if all of it does not.

    With `tried`, only those positions may be dropped, and the rest need not be minimal.
    """
    frontiers = oracle.frontiers
    suffixes = oracle.suffixes(oracle.positions - kept)
    prefixes = frontiers.start
    if frontiers.flips(prefixes, suffixes[0]):
        return None
    axp, untried = [], frozenset() if tried is None else kept - tried
    for position, symbol in enumerate(oracle.question.symbols):
        oracle.budget.check()
        if position not in untried:
            freed = frontiers.append_freed(prefixes)
            if position not in kept or not frontiers.flips(freed, suffixes[position + 1]):
                prefixes = freed
                continue
        axp.append(position)
        prefixes = frontiers.append(prefixes, symbol)
    return tuple(axp)


def extract_cxp(oracle: Oracle, freed: Set[int]) -> Positions | None:
    """A minimal part of `freed` that can flip the verdict; None if all of it cannot."""
    frontiers = oracle.frontiers
    suffixes = oracle.suffixes(freed)
    prefixes = frontiers.start
    if not frontiers.flips(prefixes, suffixes[0]):
        return None
    cxp = []
    for position in range(max(freed) + 1):
        oracle.budget.check()
        kept = frontiers.append(prefixes, oracle.question.symbols[position])
        if position in freed and not frontiers.flips(kept, suffixes[position + 1]):
            cxp.append(position)
            prefixes = frontiers.append_freed(prefixes)
        else:
            prefixes = kept
    return tuple(cxp)


def cxp_smaller_than(oracle: Oracle, size: int) -> Positions | None:
    """A smallest CXp, if it has fewer than `size` positions."""
    frontiers, symbols = oracle.frontiers, oracle.question.symbols
    rows = [oracle.kept_suffixes]  # What each suffix can do with 0, 1, 2... positions freed.
    while not frontiers.flips(frontiers.start, rows[-1][0]):
        if len(rows) >= size:
            return None
        if len(rows) * len(symbols) * (oracle.question.nfa.size + 512) > limits.MAX_TABLE_BITS:
            raise LimitError("the smallest CXp is too large to find")
        row = [frontiers.end]
        for position in reversed(range(len(symbols))):
            oracle.budget.check()
            kept = frontiers.prepend(row[-1], symbols[position])
            row.append(frontiers.join(kept, frontiers.prepend_freed(rows[-1][position + 1])))
        rows.append(row[::-1])

    cxp, prefixes = [], frontiers.start
    for position, symbol in enumerate(symbols):
        oracle.budget.check()
        kept = frontiers.append(prefixes, symbol)
        if frontiers.flips(kept, rows[-1][position + 1]):
            prefixes = kept
        else:
            cxp.append(position)
            prefixes = frontiers.append_freed(prefixes)
            rows.pop()
    return tuple(cxp)

"""The flip function of a matching string: which freed sets let some path of the DFA fail.

DFA states are visited on demand. No prefix can do more than the one that is wholly freed, so that
one's diagram is a ceiling: where keeping a character already reaches it, freeing is not explored.
"""

from collections.abc import Iterable

from faxp.explain.diagrams.bdd import FALSE, TRUE, Bdd
from faxp.explain.diagrams.deep_recursion import TooDeep, solve
from faxp.explain.diagrams.nodes import free
from faxp.explain.oracle import Oracle
from faxp.memo import Memo


def flip_function(oracle: Oracle, bdd: Bdd) -> int:
    """The root of the flip function's diagram, with the singleton CXps kept."""
    nfa, symbols, length = oracle.question.nfa, oracle.question.symbols, bdd.length
    after, readers, is_settled = nfa.after, nfa.readers, nfa.is_settled
    accepting, always_kept = oracle.question.accepting(oracle.budget), oracle.singleton_cxps
    freed: Memo[int, Iterable[int]] = Memo(
        lambda states: oracle.frontiers.append_freed(frozenset({states})), 16 * nfa.size
    )
    memos: list[dict[int, int]] = [{} for _ in range(length + 1)]
    ceilings = [TRUE] * (length + 1)
    # A DFA state is as long as the NFA is large, and counts as that many more entries.
    visits, entries_each = 0, 1 + nfa.size // 800

    def flips(states: int, position: int, room: int) -> int:
        nonlocal visits
        if not states & accepting[position]:
            return TRUE
        memo = memos[position]
        if states in memo:
            return memo[states]
        if position == length or is_settled(states):
            return FALSE
        if not room:
            raise TooDeep(states, position)
        visits += 1
        if not visits & 63:
            bdd.check(visits * entries_each)
        result = kept = flips(after[states & readers[symbols[position]]], position + 1, room - 1)
        if kept != ceilings[position + 1] and position not in always_kept:
            any_way = FALSE
            for successor in freed[states]:
                any_way = bdd.either(any_way, flips(successor, position + 1, room - 1))
                if any_way == ceilings[position + 1]:
                    break
            result = bdd.node(position, kept, any_way)
        memo[states] = result
        return result

    widest, as_it_is = oracle.widest_prefixes, oracle.question.reached(oracle.budget)
    try:
        for position in reversed(range(length + 1)):
            bdd.budget.check()
            ceiling = floor = solve(flips, as_it_is[position], position)
            for states in widest[position]:
                ceiling = bdd.either(ceiling, solve(flips, states, position))
            ceilings[position] = ceiling
            if ceiling == floor:
                break  # Whatever is done before this position makes no difference.
    finally:
        free(memos)  # `flips` refers to itself, so only the collector would.
    return ceiling

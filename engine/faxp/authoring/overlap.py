"""A string that two rules both match."""

from collections import deque

from faxp.automata.fsm import as_fsms
from faxp.automata.nfa import Nfa
from faxp.budget import Budget
from faxp.explain import preference


def shared_string(one: Nfa, other: Nfa, budget: Budget, *, is_bytes: bool) -> list[int] | None:
    """A shortest one, and empty only if there is no other."""
    (first, second), classes = as_fsms([one, other], budget)
    both = first.intersection(second)  # type: ignore[no-untyped-call]
    choices = {
        both.alphabet[chr(symbol)]: preference.insertion(classes.chars[1 << symbol], (), is_bytes)
        for symbol in range(classes.count)
    }
    seen = set()
    pending: deque[tuple[object, list[int]]] = deque([(both.initial, [])])
    while pending:
        budget.check()
        state, codes = pending.popleft()
        if codes and state in both.finals:
            return codes
        for key, after in sorted(
            both.map.get(state, {}).items(), key=lambda move: choices[move[0]]
        ):
            if after not in seen:
                seen.add(after)
                pending.append((after, [*codes, choices[key][1]]))
    return [] if both.initial in both.finals else None
